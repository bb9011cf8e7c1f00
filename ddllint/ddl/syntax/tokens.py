"""Splits text into tokens.

A token is just its text, and the tree refers to tokens by index. Offsets are computed only when a position
is needed, which never happens for a clean file. The pattern accepts anything; the parser validates each
distinct token the first time that it meets it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Final

INTEGER_TYPES: Final = frozenset(
    ["int", "sint", "uint", "ulen"] + [f"{sign}int{bits}" for sign in "su" for bits in (8, 16, 32, 64)]
)
BASE_TYPES: Final = INTEGER_TYPES | {"text", "ip"}
KEYWORDS: Final = BASE_TYPES | {"struct", "type", "null", "scope", "include", "const"}
END: Final = ""
_BRACE_DEPTH: Final = {"{": 1, "}": -1}

SPACE: Final = r"[ \t\r\n\v\f]*"
COMMENT: Final = r"//[^\r\n]*|/\*.*?\*/"
STRING: Final = r""""[^"\\\r\n]*(?:\\[^\r\n][^"\\\r\n]*)*"|'[^'\r\n]*'"""
FILE_NAME: Final = r"<[^<>\r\n]*>"
# Everything beyond ASCII counts as a letter here, so that a foreign word is one bad token.
_WORD: Final = r"[^\x00-/:-@\[-^`{-\x7f]++"
_UNCLOSED: Final = r"""["'][^\r\n]*|/\*.*"""

# Written for speed: nothing backtracks, the loop over comments is entered only at a `/`, and each
# kind of token can be ruled out by its first character.
_TOKEN: Final = re.compile(
    rf"{SPACE}+(?:(?!/)|(?:(?:{COMMENT}){SPACE}+)*+)"
    rf"([,{{}};=+]|{_WORD}|\.++|{STRING}|\?{_WORD}|{FILE_NAME}|->|{_UNCLOSED}|.|\Z)",
    re.DOTALL,
)
_LOOK_AHEAD: Final = 4
# Beyond this many characters, tokens are stored in less memory, at some cost in time.
_LARGE_TEXT: Final = 1_000_000
# The offsets of so many tokens are found without the rest. The name of a large table is among them.
_HEAD: Final = 200


class Tokens:
    """The tokens of a text, followed by a few END tokens so that looking ahead is always safe."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.words: list[str] = _TOKEN.findall(text)
        if len(text) > _LARGE_TEXT:
            shared: dict[str, str] = {}
            self.words = list(map(shared.setdefault, self.words, self.words))
        self.words += [END] * _LOOK_AHEAD
        self._ends: Sequence[int] = ()
        self._head_ends: list[int] = []
        # Set only in a copy made by `spliced`, where a token's start does not follow from its length.
        self._starts: list[int] = []
        self._open_braces: int | None = None

    def ends(self) -> Sequence[int]:
        """The offset just after each token."""
        if not self._ends:
            ends = chain(map(re.Match.end, _TOKEN.finditer(self.text)), [len(self.text)] * _LOOK_AHEAD)
            self._ends = _compact(ends) if len(self.text) > _LARGE_TEXT else list(ends)
        return self._ends

    def start(self, index: int) -> int:
        return self._starts[index] if self._starts else self.end(index) - len(self.words[index])

    def end(self, index: int) -> int:
        if self._ends:
            return self._ends[index]
        if not self._head_ends:
            self._head_ends = list(map(re.Match.end, islice(_TOKEN.finditer(self.text), _HEAD)))
        return self._head_ends[index] if 0 <= index < len(self._head_ends) else self.ends()[index]

    def open_braces(self) -> int:
        """How many more `{` there are than `}`."""
        if self._open_braces is None:
            self._open_braces = self.words.count("{") - self.words.count("}")
        return self._open_braces

    def gap_before(self, index: int) -> str:
        """The space and comments between a token and the one before it."""
        return self.text[self.end(index - 1) if index else 0 : self.start(index)]

    def starts_line(self, index: int) -> bool:
        gap = self.gap_before(index)
        return index == 0 or "\n" in gap or "\r" in gap

    def spliced(self, first: int, stop: int, words: tuple[str, ...]) -> Tokens:
        """A copy with other words in a range. Words that are only added take no room in the text."""
        ends = self.ends()
        starts = self._starts or [end - len(word) for end, word in zip(ends, self.words, strict=True)]
        end = ends[stop - 1] if stop else 0
        copy = Tokens("")
        copy.text = self.text
        copy.words = [*self.words[:first], *words, *self.words[stop:]]
        copy._starts = starts[:first] + [min(starts[first], end)] * len(words) + starts[stop:]
        copy._ends = [*ends[:first], *[end] * len(words), *ends[stop:]]
        return copy


def _compact(offsets: Iterable[int]) -> Sequence[int]:
    from array import array

    return array("I", offsets)


def depth_change(token: str) -> int:
    """How a token changes the depth of braces."""
    return _BRACE_DEPTH.get(token, 0)


def is_word(token: str) -> bool:
    """Whether a token has the shape of a name and is no keyword."""
    return token.isidentifier() and token not in KEYWORDS
