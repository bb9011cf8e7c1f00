"""The text of each file, once for all programs, less what the page leaves out."""

from __future__ import annotations

import re
from collections.abc import Container

from ddllint.base.source import Source, Span, display_path, line_starts
from ddllint.picture.explorer.selection import KeptText


class Sources:
    """The files at the real paths `private` have no text, and no places either, as those tell lengths."""

    def __init__(self, private: Container[str], kept: KeptText | None) -> None:
        self.rows: list[dict[str, str]] = []
        self._private, self._kept = private, kept
        self._numbers: dict[Source, int] = {}
        self._by_path: dict[str, int] = {}
        # For a file of which only some text is kept: where each line starts in what is left, and the end.
        self._line_starts: dict[str, list[int]] = {}

    def has(self, span: Span) -> bool:
        return span.source.path not in self._private and (self._kept is None or self._kept.has(span))

    def place(self, span: Span) -> tuple[int, int, int]:
        source = span.source
        if source not in self._numbers:
            self._add(source)
        number = self._numbers[source]
        if "omitted" not in self.rows[number]:
            return number, span.start, span.end
        if not self.has(span):
            return number, self.offset(source, span.start), self.offset(source, span.start)
        return number, self.offset(source, span.start), self.offset(source, span.end)

    def offset(self, source: Source, offset: int) -> int:
        """The same line and column in the page's text. The source is one that `place` has seen."""
        if source.path in self._private:
            return 0
        if source.path not in self._line_starts:
            return offset
        starts = self._line_starts[source.path]
        line, column = source.position(offset)
        return min(starts[line - 1] + column - 1, starts[line] - 1)

    def _add(self, source: Source) -> None:
        number = self._numbers[source] = self._by_path.setdefault(source.path, len(self.rows))
        if number == len(self.rows):
            self.rows.append({"path": display_path(source.path), "text": ""})
        row, kept = self.rows[number], self._kept
        if source.path in self._private:
            row["omitted"] = "all"
        elif kept is None or source.path in kept.whole_files:
            # A folder's graph knows its files without their text.
            row["text"] = source.text or row["text"]
        elif source.text or "omitted" not in row:
            text = _masked(source, kept.mask_of(source)) if source.text else ""
            row.update(text=text, omitted="some")
            self._line_starts[source.path] = [*line_starts(text), len(text) + 1]


def _masked(source: Source, mask: bytearray) -> str:
    """The kept text at its own lines and columns, with nothing but white space before it."""
    pieces: list[str] = []
    line, column = 1, 1
    for stretch in re.finditer(b"\1+", mask):
        first_line, first_column = source.position(stretch.start())
        if first_line > line:
            column = 1
        pieces += (
            "\n" * (first_line - line),
            " " * (first_column - column),
            source.text[slice(*stretch.span())],
        )
        line, column = source.position(stretch.end())
    return "".join(pieces) + "\n" * (len(source.line_starts) - line)
