"""A value diff as text and as Markdown. Both summarize the changes that have one cause."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from ddllint.base.data_path import DataPath
from ddllint.base.terminal import counted, first_few, printable
from ddllint.lint.value_diff import Change, Diff, Value

_LISTED = 10
_KINDS_SHOWN = 6
_EXAMPLES = 2
_VALUE_WIDTH = 100
# How much of two long texts is shown before the place where they differ.
_TEXT_CONTEXT = 20
# No further cause is shown once there are this many lines.
_SCREENFULS = 100
# GitHub refuses a comment of more than 65,536 characters.
_MARKDOWN_SIZE = 60_000
_NOTES_SHOWN = 20
_COLORS = {"+": "32", "-": "31", "!": "33"}
_WHOLE_CONSTANTS = {
    "added": "Constants added to ",
    "removed": "Constants removed from ",
    "renamed": "Constants renamed in ",
}


@dataclass
class _Section:
    """The changes with one cause. The parts of `title` at odd indexes are names from the user's files."""

    title: list[str]
    changes: list[Change]


def totals(diff: Diff) -> str:
    if not diff.changes:
        is_partial = diff.unevaluated or diff.unsupported or diff.unseen
        return "No change was found in what could be compared." if is_partial else "No value has changed."
    roots = {change.root for change in diff.changes}
    return f"{counted(_count(diff.changes), 'change')} in {counted(len(roots), 'file')}."


def _count(changes: list[Change]) -> int:
    return sum(change.times for change in changes)


def _not_compared(diff: Diff) -> str:
    values = sum(path is not None for _, path in diff.unevaluated)
    files = len(diff.unevaluated) - values
    parts = []
    if values:
        parts.append(f"{counted(values, 'value')} that neither side can evaluate")
    if files:
        parts.append(f"what cannot be read of {counted(files, 'file')}")
    if diff.unsupported:
        parts.append(f"{counted(len(diff.unsupported), 'changed file')} whose language has no values")
    if diff.unseen:
        parts.append(f"{counted(len(diff.unseen), 'path')} whose changes cannot be seen")
    return f"Not compared: {', and '.join(parts)}." if parts else ""


def _not_compared_lines(diff: Diff, show_all: bool) -> list[str]:
    lines = [f"{root}: {path[1:] if path else 'a part of it'}" for root, path in diff.unevaluated]
    lines += [f"{root}: its language is {language}" for root, language in diff.unsupported]
    lines += [f"{root}: {reason}" for root, reason in diff.unseen]
    if not show_all:
        lines = first_few(lines, _LISTED, ", which --show-all lists")
    return list(map(printable, lines))


def diff_as_text(diff: Diff, show_all: bool, color: bool) -> str:
    shown, rest = _shown_sections(diff.changes, show_all)
    blocks = []
    for section, body in shown:
        title = printable("".join(section.title))
        lines = [f"\x1b[1m{title}\x1b[0m" if color else title]
        for line in body:
            if color and line[0] in _COLORS:
                line = f"\x1b[{_COLORS[line[0]]}m{line}\x1b[0m"
            lines.append(f"  {line}")
        blocks.append("\n".join(lines))
    listed = (f"  {line}" for line in _not_compared_lines(diff, show_all))
    blocks += [_more_causes(rest), "\n".join([_not_compared(diff), *listed])]
    return "".join(f"{block}\n\n" for block in blocks if block)


def diff_as_markdown(diff: Diff, show_all: bool, revision: str) -> str:
    """All that comes from the user's files stands in code spans and blocks, where nothing is markup."""
    parts = [f"### DDL values against {_code(revision)}", f"{totals(diff)} {_not_compared(diff)}".rstrip()]
    notes = [f"- {_code(root)}: {note}." for root, note in diff.notes]
    notes += [
        f"- {_code(root)}: it is not compared, as its language is {name}." for root, name in diff.unsupported
    ]
    notes += [f"- {_code(root)}: it is not compared, as {reason}." for root, reason in diff.unseen]
    if len(notes) > _NOTES_SHOWN and not show_all:
        notes[_NOTES_SHOWN:] = [f"- And {counted(len(notes) - _NOTES_SHOWN, 'more note')}."]
    parts.append("\n".join(notes))
    shown, rest = _shown_sections(diff.changes, show_all)
    size = sum(map(len, parts))
    for at, (section, lines) in enumerate(shown):
        title = "".join(_code(part) if index % 2 else part for index, part in enumerate(section.title))
        body = "\n".join(line if line[0] in _COLORS else f"# {line}" for line in lines)
        fence = _ticks(body, 3)
        block = f"#### {title}\n\n{fence}diff\n{body}\n{fence}"
        size += len(block) + 2
        if size > _MARKDOWN_SIZE and not show_all:
            rest += [section for section, _ in shown[at:]]
            break
        parts.append(block)
    return "\n\n".join(filter(None, [*parts, _more_causes(rest)])) + "\n"


def _shown_sections(
    changes: list[Change], show_all: bool
) -> tuple[list[tuple[_Section, list[str]]], list[_Section]]:
    """The sections that fit on a few screens, with their lines, and the others."""
    sections, shown, length = _sections(changes), [], 0
    for section in sections:
        if length >= _SCREENFULS and not show_all:
            break
        shown.append((section, list(_lines(section.changes, show_all))))
        length += len(shown[-1][1]) + 2
    return shown, sections[len(shown) :]


def _more_causes(sections: list[_Section]) -> str:
    if not sections:
        return ""
    changes = counted(sum(_count(section.changes) for section in sections), "change")
    return (
        f"And {counted(len(sections), 'more cause')} with {changes}, which `ddllint diff --show-all` lists."
    )


def _sections(changes: list[Change]) -> list[_Section]:
    """A section for each cause. Causes that change other definitions come first: no text diff shows that."""
    by_cause: dict[object, list[Change]] = {}
    for change in changes:
        by_cause.setdefault(change.cause, []).append(change)
    sections: dict[object, _Section] = {}
    for own in sorted(
        by_cause.values(), key=lambda own: (all(map(_is_in_its_cause, own)), own[0].cause.event == "changed")
    ):
        cause = own[0].cause
        if cause.event != "changed" and all(change.path == cause.name for change in own):
            title = [_WHOLE_CONSTANTS[cause.event], cause.file]
            sections.setdefault((cause.event, cause.file), _Section(title, [])).changes += own
        else:
            verb = " changed at " if cause.event == "changed" else f" was {cause.event} at "
            title = [f"{cause.kind.capitalize()} ", cause.name[1:], verb, f"{cause.file}:{cause.line}"]
            sections[cause] = _Section(title, own)
    return list(sections.values())


def _is_in_its_cause(change: Change) -> bool:
    return DataPath.root_of(change.path) == change.cause.name


def _lines(changes: list[Change], show_all: bool) -> Iterator[str]:
    """The changes, under their roots' names. Of a long list, only a few examples of each kind and a count."""
    kinds: dict[str, list[Change]] = {}
    if len(changes) > _LISTED and not show_all:
        for change in changes:
            kinds.setdefault(_kind(change), []).append(change)
    common = sorted(kinds, key=lambda kind: -len(kinds[kind]))[:_KINDS_SHOWN]
    examples = {id(change) for kind in common for change in kinds[kind][:_EXAMPLES]}
    root = None
    for change in changes:
        if not kinds or id(change) in examples:
            if change.root != root:
                root = change.root
                yield f"in {printable(root)}"
            yield _line(change)
    if len(changes) > len(examples) > 0:
        counts = [f"{len(kinds[kind]):,} {kind}" for kind in common]
        if len(kinds) > len(common):
            counts.append(f"{sum(len(kinds[kind]) for kind in kinds if kind not in common):,} others")
        files = counted(len({change.root for change in changes}), "file")
        yield f"and {len(changes) - len(examples):,} more, in {files}. In all: {', '.join(counts)}"


def _kind(change: Change) -> str:
    """Like `.file changed`."""
    if change.old_path:
        return "renamed"
    if change.new_target:
        verb = "with another target"
    elif change.old is None:
        verb = "added"
    elif change.new is None:
        verb = "removed"
    else:
        verb = "changed"
    _, dot, last = change.path.rpartition(".")
    field = f".{DataPath.root_of(last)}" if dot else ""
    indexes = "[…]" * last.count("[")
    return f"{field}{indexes} {verb}".lstrip()


def _line(change: Change) -> str:
    path, old, new = printable(change.path[1:]), change.old, change.new
    more = f", and {change.times - 1:,} more like it" if change.times > 1 else ""
    if change.old_path:
        return f"! {printable(change.old_path[1:])} is now {path}"
    if old is None or new is None:
        value = old or new
        assert value is not None
        return f"{'-' if old else '+'} {path} = {_shown(value)}{more}"
    if change.old_target and change.new_target:
        targets = f"{_shown(change.old_target)} -> {_shown(change.new_target)}"
        return f"! {path} = {_shown(new)} has another target: {targets}{more}"
    skipped = 0
    if old.text and new.text and max(len(old.text), len(new.text)) > _VALUE_WIDTH - 2:
        shared = takewhile(lambda pair: pair[0] == pair[1], zip(old.text, new.text, strict=False))
        skipped = max(0, len(list(shared)) - _TEXT_CONTEXT)
    return f"! {path}: {_shown(old, skipped)} -> {_shown(new, skipped)}{more}"


def _shown(value: Value, skipped: int = 0) -> str:
    text = value.shown(skipped)
    return printable(f"{text[:_VALUE_WIDTH]}…" if len(text) > _VALUE_WIDTH else text)


def _code(text: str) -> str:
    text = printable(text)
    ticks, pad = _ticks(text, 1), " " if "`" in text else ""
    return f"{ticks}{pad}{text}{pad}{ticks}"


def _ticks(text: str, least: int) -> str:
    """More backticks than any run in the text has."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
