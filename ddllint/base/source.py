"""The text of one file, and spans in it. Shared by every layer and every language."""

from __future__ import annotations

import codecs
import os
import sys
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import accumulate

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Source:
    """A file's bytes and their text.

    `text` has no byte-order mark and keeps its line ends. Bytes that are not UTF-8 stand in it as
    `surrogateescape` characters, one for each byte.
    """

    def __init__(self, path: str, data: bytes) -> None:
        self.path = path
        self.data = data
        self.mark, self.encoding = _byte_order_mark(data)

    def __repr__(self) -> str:
        return f"Source({self.path!r})"

    @cached_property
    def text(self) -> str:
        errors = "surrogateescape" if self.encoding == "utf-8" else "replace"
        return self.data[len(self.mark) :].decode(self.encoding, errors)

    @cached_property
    def line_starts(self) -> list[int]:
        return line_starts(self.text)

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both from 1. Columns count code points."""
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line_span(self, line: int) -> Span:
        """A line without its line end."""
        starts = self.line_starts
        start = starts[line - 1]
        if line == len(starts):
            return Span(self, start, len(self.text))
        end = starts[line]
        return Span(self, start, end - (2 if self.text.endswith("\r\n", start, end) else 1))

    def span(self, start: int, end: int) -> Span:
        return Span(self, start, end)


@dataclass(frozen=True, slots=True)
class Span:
    """The characters `start` to `end` (exclusive) of a source.

    `via` is the include through which the source was reached; it has a `via` of its own.
    """

    source: Source
    start: int
    end: int
    via: Span | None = field(default=None, compare=False, repr=False)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def path(self) -> str:
        """The file's path from the working folder, with forward slashes."""
        return display_path(self.source.path)

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    @property
    def end_line(self) -> int:
        return self.source.position(self.end)[0]

    @property
    def end_column(self) -> int:
        return self.source.position(self.end)[1]

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}"


def line_starts(text: str) -> list[int]:
    """The offset of each line. Lines end in LF, CRLF or CR."""
    # Encode one byte per character: `bytes.splitlines` splits only at those three, `str` at many more.
    lines = (text.encode("ascii", "replace") + b".").splitlines(keepends=True)
    return list(accumulate(map(len, lines[:-1]), initial=0))


def display_path(path: str, start: str | None = None) -> str:
    """`path` as seen from `start` or the working folder, with forward slashes, the same in every locale."""
    with suppress(ValueError, OSError):  # Another drive, or the working folder is gone.
        path = _relative(path, start, os.getcwd())
    return portable_path(path)


@lru_cache(maxsize=4096)
def _relative(path: str, start: str | None, here: str) -> str:
    """Paths have their links resolved, but on Windows the working folder may be a junction or `subst`."""
    return os.path.relpath(path, start or (os.path.realpath(here) if os.name == "nt" else here))


def portable_path(path: str) -> str:
    if os.name == "nt":
        return path.replace(os.sep, "/")
    return os.fsencode(path).decode("utf-8", "surrogateescape")


def system_path(name: str) -> str:
    """A file name written in a source or a config, as this locale's file system calls take it."""
    return name.encode("utf-8", "surrogateescape").decode(sys.getfilesystemencoding(), "surrogateescape")


def written_path(folder: str, name: str) -> str:
    """The path that a config or a comment in `folder` means by `name`, with either kind of slash."""
    return os.path.normpath(os.path.join(folder, system_path(name.replace("\\", "/"))))


def _byte_order_mark(data: bytes) -> tuple[bytes, str]:
    """The mark that the data starts with, if any, and the encoding that it stands for."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return mark, encoding
    return b"", "utf-8"
