"""Converts between offsets in a text and the protocol's positions, in the negotiated encoding."""

import re
from bisect import bisect_left, bisect_right
from itertools import accumulate
from typing import Protocol

from ddllint.base.source import line_starts

_LINE_END = re.compile(r"\r\n?|\n")
# The characters that take more than one code unit. A byte that is not UTF-8 counts as one.
_WIDE = {
    "utf-8": re.compile(r"[^\x00-\x7f\ud800-\udfff]"),
    "utf-16": re.compile(r"[^\x00-\uffff]"),
}


class Position(Protocol):
    line: int
    character: int


class Positions:
    """`skipped` characters at the start of `text` come before offset 0: a byte-order mark in a buffer."""

    def __init__(self, text: str, encoding: str, skipped: int = 0) -> None:
        self._text = text
        self._skipped = skipped
        self._starts = line_starts(text)
        pattern = None if text.isascii() else _WIDE.get(encoding)
        self._wide = [match.start() for match in pattern.finditer(text)] if pattern else []
        extras = (len(text[at].encode()) - 1 if encoding == "utf-8" else 1 for at in self._wide)
        self._extra = list(accumulate(extras, initial=0))

    def _units(self, index: int) -> int:
        return index + self._extra[bisect_left(self._wide, index)]

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and character of an offset."""
        index = offset + self._skipped
        line = bisect_right(self._starts, index) - 1
        start = self._starts[line]
        return line, self._units(index) - self._units(start) if self._wide else index - start

    def offset(self, position: Position) -> int:
        """A position past the end of its line, or of the text, means that end."""
        if position.line >= len(self._starts):
            return len(self._text) - self._skipped
        start = self._starts[position.line]
        line_end = _LINE_END.search(self._text, start)
        indexes = range(start, (line_end.start() if line_end else len(self._text)) + 1)
        count = bisect_right(indexes, self._units(start) + position.character, key=self._units)
        return max(0, indexes[count - 1] - self._skipped)
