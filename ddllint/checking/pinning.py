"""Writes inferred contexts down as a short config."""

import json
import re
from collections.abc import Iterator, Sequence

from ddllint.checking.results import RootResult
from ddllint.source import display_path

# (preludes, include map)
_Setting = tuple[tuple[str, ...], tuple[tuple[str, str], ...]]
_HEADER = "# Which files each DDL file is read with. Written by `ddllint init`; edit freely.\n"


def pinned_config(results: Sequence[RootResult], roots: Sequence[str], folder: str) -> str:
    """`roots` are all the files that a pattern could match by mistake."""
    shared = _shared_map(results)
    groups: dict[_Setting, set[str]] = {}
    for result in results:
        own_map = tuple(item for item in result.inferred_map.items() if item[0] not in shared)
        if result.inferred_preludes or own_map:
            setting = (
                tuple(display_path(path, folder) for path in result.inferred_preludes),
                own_map,
            )
            groups.setdefault(setting, set()).add(display_path(result.path, folder))
    matches: dict[str, set[str]] = {}
    for root in roots:
        for pattern in _patterns_for(display_path(root, folder)):
            matches.setdefault(pattern, set()).add(display_path(root, folder))
    parts = [_HEADER]
    if shared:
        parts.append(
            "[include-map]\n" + "".join(f"{_entry(item, folder)}\n" for item in sorted(shared.items()))
        )
    for (preludes, own_map), paths in sorted(groups.items()):
        text = f"[[context]]\nfiles = {_list(_cover(paths, set(preludes[:1]), matches))}\n"
        if preludes:
            text += f"prelude = {_list(preludes)}\n"
        if own_map:
            text += f"include-map = {{ {', '.join(_entry(item, folder) for item in own_map)} }}\n"
        parts.append(text)
    return "\n".join(parts)


def _shared_map(results: Sequence[RootResult]) -> dict[str, str]:
    """The devices that mean one folder everywhere."""
    folders: dict[str, set[str]] = {}
    for result in results:
        for device, folder in result.inferred_map.items():
            folders.setdefault(device, set()).add(folder)
    return {device: min(found) for device, found in folders.items() if len(found) == 1}


def _patterns_for(path: str) -> Iterator[str]:
    """Patterns that match a path, by its ending (`*.vm.ddl`) and by its folders."""
    *folders, name = (_escaped(part) for part in path.split("/"))
    endings = ["*" + name[match.start() :] for match in re.finditer(r"\.", name)]
    yield from endings[:-1]
    for ending in endings:
        yield f"{'/'.join(folders)}/{ending}"
        for depth in range(1, len(folders) + 1):
            yield f"{'/'.join(folders[:depth])}/**/{ending}"


def _cover(paths: set[str], harmless: set[str], matches: dict[str, set[str]]) -> list[str]:
    """Few patterns that match `paths` and no other root. A prelude is not put before itself."""
    fitting = [
        p for p in {p for path in paths for p in _patterns_for(path)} if matches[p] <= paths | harmless
    ]
    left, chosen = set(paths), []
    # Of patterns that cover as much, take one for the ending alone, then the narrowest.
    for pattern in sorted(fitting, key=lambda p: (-len(matches[p] & paths), "/" in p, "**" in p, -len(p), p)):
        if len(matches[pattern] & left) > 1:
            chosen.append(pattern)
            left -= matches[pattern]
    return sorted(chosen + [_escaped(path if "/" in path else f"/{path}") for path in left])


def _escaped(name: str) -> str:
    escaped = re.sub(r"([\\*?\[]|^[#!])", r"\\\1", name)
    # TOML cannot hold bytes that are not UTF-8.
    return re.sub("[\udc80-\udcff]", "?", escaped)


def _entry(item: tuple[str, str], folder: str) -> str:
    return f"{_text(item[0])} = {_text(display_path(item[1], folder))}"


def _text(value: str) -> str:
    return json.dumps(value, ensure_ascii=False)


def _list(values: Sequence[str]) -> str:
    line = f"[{', '.join(map(_text, values))}]"
    return line if len(line) <= 88 else "[\n" + "".join(f"    {_text(value)},\n" for value in values) + "]"
