"""Writes the map's choices down as entries of a config."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence

from ddllint.base.source import display_path
from ddllint.ddl.contexts.context import PRELUDE
from ddllint.ddl.contexts.explicit import rule_for
from ddllint.workspace.config import Config
from ddllint.workspace.roots import Root


def config_entries(roots: Sequence[Root], config: Config) -> str:
    """TOML that pins what was guessed for `roots`, which are all those of the config.

    For a config that exists, it can be appended as it is.
    """
    folder, is_new = config.root, config.path is None
    shared = _shared_devices(roots) if is_new else {}
    groups: dict[str, list[Root]] = {}
    for root in roots:
        if any(choice.role not in shared for choice in root.choices):
            groups.setdefault(_settings(root, config, shared), []).append(root)
    parts = [_generated(roots, folder, is_new)]
    if shared:
        lines = ["[include-map]\n"]
        for device, place in sorted(shared.items()):
            lines += [_alternatives(roots, [device], folder), _entry(device, place, folder), "\n"]
        parts.append("".join(lines))
    table = "tool.ddllint.context" if os.path.basename(config.path or "") == "pyproject.toml" else "context"
    matches = _matches(roots, folder)
    for settings, own in sorted(groups.items()):
        files = _cover({display_path(root.path, folder) for root in own}, matches)
        roles = {choice.role for root in own for choice in root.choices} - shared.keys()
        parts.append(f"[[{table}]]\nfiles = {_list(files)}\n{_alternatives(own, roles, folder)}{settings}")
    return "\n".join(filter(None, parts))


def _generated(roots: Sequence[Root], folder: str, is_new: bool) -> str:
    paths = sorted({_exactly(display_path(path, folder)) for root in roots for path in root.generated})
    if not paths:
        return ""
    line = f"generated = {_list(paths)}\n"
    return line if is_new else "# This key goes above the tables:\n" + re.sub(r"(?m)^(?=.)", "# ", line)


def _shared_devices(roots: Sequence[Root]) -> dict[str, str]:
    """The devices that mean one folder everywhere."""
    folders: dict[str, set[str]] = {}
    for root in roots:
        for choice in root.choices:
            if choice.role != PRELUDE:
                folders.setdefault(choice.role, set()).add(choice.folder)
    return {device: min(found) for device, found in folders.items() if len(found) == 1}


def _settings(root: Root, config: Config, shared: dict[str, str]) -> str:
    """The keys of a root's new `[[context]]`, apart from `files`.

    Only the last entry that matches a file counts, so they repeat the keys of the entry that matches now.
    """
    rule, folder = rule_for(config, root.path), config.root
    inferred = [choice.path for choice in root.choices if choice.role == PRELUDE]
    stated = rule.preludes if rule else None
    preludes = inferred or stated
    devices = dict(rule.include_map if rule else {})
    devices |= {role: place for role, _, place in root.choices if role != PRELUDE and role not in shared}
    entries = ", ".join(_entry(device, place, folder) for device, place in devices.items())
    settings = {
        "prelude": None if preludes is None else _list([display_path(path, folder) for path in preludes]),
        "include-map": entries and f"{{ {entries} }}",
        "int-bits": rule and rule.int_bits,
        "ulen-bits": rule and rule.ulen_bits,
    }
    return "".join(f"{key} = {value}\n" for key, value in settings.items() if value)


def _alternatives(roots: Sequence[Root], roles: Iterable[str], folder: str) -> str:
    """Comments that name the alternatives to the roots' choices in these roles."""
    roles = set(roles)
    others = {
        alternative.other
        for root in roots
        for alternative in root.alternatives
        if alternative.taken.role in roles
    }
    lines = set()
    for other in others:
        line = f"# alternative: {_text(display_path(other.path, folder))}"
        if other.folder:
            line += f", in {_text(display_path(other.folder, folder))}"
        lines.add(line)
    return "".join(f"{line}\n" for line in sorted(lines))


def _matches(roots: Sequence[Root], folder: str) -> dict[str, set[str]]:
    """The roots that each pattern would match."""
    matches: dict[str, set[str]] = {}
    for path in (display_path(root.path, folder) for root in roots):
        for pattern in _patterns_for(path):
            matches.setdefault(pattern, set()).add(path)
    return matches


def _patterns_for(path: str) -> Iterator[str]:
    """Patterns that match a path, by its ending (`*.vm.ddl`) and by its folders."""
    *folders, name = (_escaped(part) for part in path.split("/"))
    endings = ["*" + name[match.start() :] for match in re.finditer(r"\.", name)]
    yield from endings[:-1]
    for ending in endings:
        yield f"{'/'.join(folders)}/{ending}"
        for depth in range(1, len(folders) + 1):
            yield f"{'/'.join(folders[:depth])}/**/{ending}"


def _cover(paths: set[str], matches: dict[str, set[str]]) -> list[str]:
    """Few patterns that match `paths` and no other root. They may match a prelude, which is no root."""
    patterns = {pattern for path in paths for pattern in _patterns_for(path)}
    fitting = [pattern for pattern in patterns if matches[pattern] <= paths]

    def order(pattern: str) -> tuple[object, ...]:
        """Of patterns that match as many, one for the ending alone comes first, and then the narrowest."""
        return -len(matches[pattern]), "/" in pattern, "**" in pattern, -len(pattern), pattern

    left, chosen = set(paths), []
    for pattern in sorted(fitting, key=order):
        if len(matches[pattern] & left) > 1:
            chosen.append(pattern)
            left -= matches[pattern]
    return sorted(chosen + list(map(_exactly, left)))


def _exactly(path: str) -> str:
    return _escaped(path if "/" in path else f"/{path}")


def _escaped(name: str) -> str:
    escaped = re.sub(r"([\\*?\[]|^[#!])", r"\\\1", name)
    # TOML cannot hold bytes that are not UTF-8.
    return re.sub("[\udc80-\udcff]", "?", escaped)


def _entry(device: str, place: str, folder: str) -> str:
    return f"{_text(device)} = {_text(display_path(place, folder))}"


def _text(value: str) -> str:
    """A TOML string. It is written as in JSON, except that DEL must be escaped too."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _list(values: Sequence[str]) -> str:
    line = f"[{', '.join(map(_text, values))}]"
    return line if len(line) <= 88 else "[\n" + "".join(f"    {_text(value)},\n" for value in values) + "]"
