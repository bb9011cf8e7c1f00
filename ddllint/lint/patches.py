"""Writes the change of a file as a unified diff that `patch` and `git apply` take."""

import re
from collections.abc import Iterator

from ddllint.base.sequences import gaps, matches
from ddllint.base.source import Source, display_path

_ESCAPES = dict(zip(b'\a\b\t\n\v\f\r"\\', b'abtnvfr"\\', strict=True))
_CONTEXT = 3


def diff(original: Source, data: bytes) -> bytes:
    """`difflib` would take minutes on a table in which every row changes."""
    name = display_path(original.path).encode("utf-8", "surrogateescape")
    old, new = _lines(original.data), _lines(data)
    hunks: list[list[tuple[range, range]]] = []
    previous_end = 0
    for olds, news in gaps(matches(old, new), len(old), len(new)):
        if not hunks or olds.start - previous_end > 2 * _CONTEXT:
            hunks.append([])
        hunks[-1].append((olds, news))
        previous_end = olds.stop
    if not hunks:
        return b""
    lines = [b"--- %s\n" % _quoted(b"a/" + name), b"+++ %s\n" % _quoted(b"b/" + name)]
    lines += (line for hunk in hunks for line in _hunk(old, new, hunk))
    return b"".join(
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n" for line in lines
    )


def _hunk(old: list[bytes], new: list[bytes], changes: list[tuple[range, range]]) -> Iterator[bytes]:
    first, last = changes[0], changes[-1]
    before, after = min(_CONTEXT, first[0].start), min(_CONTEXT, len(old) - last[0].stop)
    extents = (_extent(first[side].start - before, last[side].stop + after) for side in (0, 1))
    yield b"@@ -%s +%s @@\n" % tuple(extents)
    at = first[0].start - before
    for olds, news in changes:
        yield from (b" " + line for line in old[at : olds.start])
        yield from (b"-" + old[index] for index in olds)
        yield from (b"+" + new[index] for index in news)
        at = olds.stop
    yield from (b" " + line for line in old[at : at + after])


def _extent(start: int, stop: int) -> bytes:
    count = stop - start
    if count == 0:
        return b"%d,0" % start
    return b"%d" % stop if count == 1 else b"%d,%d" % (start + 1, count)


def _quoted(name: bytes) -> bytes:
    """A file name as git writes it in a patch. A tab after one with a space tells `patch` where it ends."""
    escaped = re.sub(rb'[\x00-\x1f\x7f"\\]', lambda match: _escape(match[0][0]), name)
    quoted = name if escaped == name else b'"%s"' % escaped
    return quoted + b"\t" if b" " in name else quoted


def _escape(byte: int) -> bytes:
    return b"\\%c" % _ESCAPES[byte] if byte in _ESCAPES else b"\\%03o" % byte


def _lines(data: bytes) -> list[bytes]:
    *whole, rest = data.split(b"\n")
    lines = [line + b"\n" for line in whole]
    if rest:
        lines.append(rest)
    return lines
