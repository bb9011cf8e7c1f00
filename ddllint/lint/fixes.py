"""Applies fixes to the bytes of a file, and writes them back safely."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate

from ddllint.base.atomic import write_atomically
from ddllint.base.source import Source, Span
from ddllint.lint.finding import Edit, Fix
from ddllint.workspace.paths import is_read_only


def apply_fixes(source: Source, fixes: Iterable[Fix]) -> tuple[bytes, int]:
    """The new bytes and the number of fixes in them."""
    chosen = compatible(fixes)
    data = edited_data(source, edits_of(chosen), any(fix.to_utf8 for fix in chosen))
    count = len(chosen) if _is_lossless(source) else 0
    return data, count


def compatible(fixes: Iterable[Fix]) -> list[Fix]:
    """Those that can be made together, in source order. One that touches another waits for a next pass."""
    chosen: list[Fix] = []
    last: Edit | None = None
    # The offsets that the latest fixes edit, if all of them have `interleave`. Another may go between those.
    taken: set[int] = set()
    for fix in sorted(fixes, key=lambda fix: min(edit.span.start for edit in fix.edits)):
        own = edits_of([fix])
        offsets = _offsets(own) if fix.interleave else set()
        if last is None or _follows(own[0], last):
            last, taken = own[-1], offsets
        elif offsets and taken and taken.isdisjoint(offsets):
            last = max(last, own[-1], key=lambda edit: edit.span.end)
            taken |= offsets
        else:
            continue
        chosen.append(fix)
    return chosen


def _follows(edit: Edit, last: Edit) -> bool:
    """Whether an edit comes after `last` without touching it. Two deletions may touch."""
    gap = edit.span.start - last.span.end
    return gap > 0 or (gap == 0 and not (edit.text or last.text))


def _offsets(edits: Iterable[Edit]) -> set[int]:
    return {offset for edit in edits for offset in range(edit.span.start, edit.span.end + 1)}


def edits_of(fixes: Iterable[Fix]) -> list[Edit]:
    """The edits of compatible fixes, in source order."""
    return sorted((edit for fix in fixes for edit in fix.edits), key=lambda e: (e.span.start, e.span.end))


def edited_text(source: Source, edits: Iterable[Edit]) -> str:
    return edited_span(source.span(0, len(source.text)), edits)


def edited_span(span: Span, edits: Iterable[Edit]) -> str:
    """The text of a span, with edits that lie inside it and do not overlap."""
    text, pieces, at = span.source.text, [], span.start
    for edit in sorted(edits, key=lambda edit: edit.span.start):
        pieces += [text[at : edit.span.start], edit.text]
        at = edit.span.end
    return "".join([*pieces, text[at : span.end]])


def edited_data(source: Source, edits: Iterable[Edit], to_utf8: bool = False) -> bytes:
    if not _is_lossless(source):
        return source.data
    text = edited_text(source, edits)
    return text.encode("utf-8", "surrogateescape") if to_utf8 else _encode(source, text)


def offset_mapping(edits: Sequence[Edit]) -> Callable[[int], int]:
    """Gives the offset that a character has after the edits, which are in source order."""
    ends = [edit.span.end for edit in edits]
    shifts = [0, *accumulate(len(edit.text) - (edit.span.end - edit.span.start) for edit in edits)]
    return lambda offset: offset + shifts[bisect_right(ends, offset)]


def _is_lossless(source: Source) -> bool:
    """False for damaged UTF-16, where saving the text would lose bytes."""
    return _encode(source, source.text) == source.data


def _encode(source: Source, text: str) -> bytes:
    return source.mark + text.encode(source.encoding, "surrogateescape")


def why_unwritable(original: Source, data: bytes) -> str | None:
    """Why `data` may not be written to a file, if there is a reason.

    The file may hold `data` already, if it is a hard link to one that has just been fixed.
    """
    try:
        with open(original.path, "rb") as file:
            if file.read() not in (original.data, data):
                return "it changed while it was being checked"
    except OSError as error:
        return error.strerror or str(error)
    return "it is read-only" if is_read_only(original.path) else None


def save(original: Source, data: bytes) -> str | None:
    """Write a fixed file. The result is why it was left alone, if it was."""
    if why := why_unwritable(original, data):
        return why
    try:
        write_atomically(original.path, data)
    except OSError as error:
        return error.strerror or str(error)
    return None
