"""A value diff as text and as Markdown. Both summarize the changes that have one cause."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ddllint.base.terminal import counted, printable
from ddllint.lint.comparison import ABSENT, Change, Diff

_LISTED = 10
_KINDS_SHOWN = 6
_EXAMPLES = 2
_VALUE_WIDTH = 100
# GitHub refuses a comment of more than 65,536 characters.
_MARKDOWN_SIZE = 60_000
_NOTES_SHOWN = 20
_COLORS = {"+": "32", "-": "31", "!": "33"}


@dataclass
class _Section:
    """The changes with one cause. The title's odd parts are names from the user's files."""

    title: list[str]
    changes: list[Change]


def as_text(diff: Diff, show_all: bool, color: bool) -> str:
    blocks = []
    for section in _sections(diff.changes):
        title = printable("".join(section.title))
        lines = [f"\x1b[1m{title}\x1b[0m" if color else title]
        for line in _lines(section.changes, show_all):
            lines.append(
                f"  \x1b[{_COLORS[line[0]]}m{line}\x1b[0m" if color and line[0] in _COLORS else f"  {line}"
            )
        blocks.append("\n".join(lines) + "\n\n")
    return "".join(blocks)


def as_markdown(diff: Diff, show_all: bool, revision: str) -> str:
    """All that comes from the user's files stands in code spans and blocks, where nothing is markup."""
    parts = [f"### DDL values against {_code(revision)}", diff.totals()]
    notes = [f"- {_code(root)}: {note}." for root, note in diff.notes]
    if len(notes) > _NOTES_SHOWN and not show_all:
        notes[_NOTES_SHOWN:] = [f"- And {counted(len(notes) - _NOTES_SHOWN, 'more note')}."]
    parts += ["\n".join(notes)] if notes else []
    sections, size = _sections(diff.changes), sum(map(len, parts))
    for at, section in enumerate(sections):
        title = "".join(_code(part) if index % 2 else part for index, part in enumerate(section.title))
        body = "\n".join(
            line if line[0] in _COLORS else f"# {line}" for line in _lines(section.changes, show_all)
        )
        fence = _ticks(body, 3)
        block = f"#### {title}\n\n{fence}diff\n{body}\n{fence}"
        size += len(block) + 2
        if size > _MARKDOWN_SIZE and not show_all:
            parts.append(f"And {counted(len(sections) - at, 'more cause')}, which `ddllint diff` lists.")
            break
        parts.append(block)
    return "\n\n".join(parts) + "\n"


def _sections(changes: list[Change]) -> list[_Section]:
    """Those that reach beyond their own definition come first: no text diff shows them."""
    by_cause: dict[object, list[Change]] = {}
    for change in changes:
        by_cause.setdefault(change.cause, []).append(change)
    sections: dict[object, _Section] = {}
    for own in sorted(by_cause.values(), key=lambda own: all(map(_is_in_its_cause, own))):
        cause = own[0].cause
        if cause.event != "changed" and all(change.path == cause.name for change in own):
            file = cause.place.rpartition(":")[0]
            title = ["Constants added to " if cause.event == "added" else "Constants removed from ", file]
            sections.setdefault((cause.event, file), _Section(title, [])).changes += own
        else:
            verb = " changed at " if cause.event == "changed" else f" was {cause.event} at "
            sections[cause] = _Section(
                [f"{cause.kind.capitalize()} ", cause.name[1:], verb, cause.place], own
            )
    return list(sections.values())


def _is_in_its_cause(change: Change) -> bool:
    return re.split(r"[.\[]", change.path)[0] == change.cause.name


def _lines(changes: list[Change], show_all: bool) -> Iterator[str]:
    """Each root's name and its changes; of many, a few of each kind, and then the count of the rest."""
    kinds: dict[str, list[Change]] = {}
    for change in changes if len(changes) > _LISTED and not show_all else ():
        kinds.setdefault(_kind(change), []).append(change)
    common = sorted(kinds, key=lambda kind: -len(kinds[kind]))[:_KINDS_SHOWN]
    examples = {id(change) for kind in common for change in kinds[kind][:_EXAMPLES]}
    root = None
    for change in changes:
        if not kinds or id(change) in examples:
            if change.root != root:
                yield f"in {printable(root := change.root)}"
            yield _line(change)
    if len(changes) > len(examples) > 0:
        counts = [f"{len(kinds[kind]):,} {kind}" for kind in common]
        if len(kinds) > len(common):
            counts.append(f"{sum(len(kinds[kind]) for kind in kinds if kind not in common):,} others")
        files = counted(len({change.root for change in changes}), "file")
        yield f"and {len(changes) - len(examples):,} more, in {files}. In all: {', '.join(counts)}"


def _kind(change: Change) -> str:
    """Like `.file changed`."""
    verb = "added" if change.old is ABSENT else "removed" if change.new is ABSENT else "changed"
    last = re.search(r"(\.\w+)?((?:\[\d+\])*)$", change.path)
    assert last is not None
    return f"{last[1] or ''}{'[…]' * last[2].count('[')} {verb}".lstrip()


def _line(change: Change) -> str:
    path = change.path[1:]
    if change.old is ABSENT or change.new is ABSENT:
        sign, value = ("+", change.new) if change.old is ABSENT else ("-", change.old)
        return f"{sign} {path} = {_shown(value)}"
    old, new = change.old, change.new
    if isinstance(old, str) and isinstance(new, str) and max(len(old), len(new)) > _VALUE_WIDTH - 2:
        # Long texts are shown from shortly before the place where they part.
        same = next(
            (at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new))
        )
        old, new = (f"…{text[same - 20 :]}" if same > 20 else text for text in (old, new))
    return f"! {path}: {_shown(old)} -> {_shown(new)}"


def _shown(value: object) -> str:
    text = ""
    for piece in _spelt(value):
        text += piece
        if len(text) > _VALUE_WIDTH:
            return printable(text[:_VALUE_WIDTH]) + "…"
    return printable(text)


def _spelt(value: object) -> Iterator[str]:
    """A value as DDL would write it, piece by piece, since only the start of a large one is shown."""
    if isinstance(value, dict) and ("$ref" in value or "$error" in value):
        yield f"&{value['$ref'][1:]}" if "$ref" in value else "?"
    elif isinstance(value, dict | list):
        parts = (
            ((f".{k} = ", v) for k, v in value.items())
            if isinstance(value, dict)
            else (("", v) for v in value)
        )
        yield "{"
        for at, (label, part) in enumerate(parts):
            yield f"{',' * bool(at)} {label}"
            yield from _spelt(part)
        yield " }" if value else "}"
    else:
        yield json.dumps(value, ensure_ascii=False)


def _code(text: str) -> str:
    text = printable(text)
    ticks, pad = _ticks(text, 1), " " * ("`" in text)
    return f"{ticks}{pad}{text}{pad}{ticks}"


def _ticks(text: str, least: int) -> str:
    """More backticks than any run in the text has."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
