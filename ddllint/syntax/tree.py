"""What parsing one file gives."""

from __future__ import annotations

from dataclasses import dataclass

from ddllint.source import Source, Span
from ddllint.syntax.nodes import Node
from ddllint.syntax.tokens import Tokens


@dataclass
class Problem:
    """A syntax error.

    `edits` are (start, end, new text). They are `certain` when the slip has only one meaning; the
    tree then is that of the mended text.
    """

    start: int
    end: int
    message: str
    help: str | None = None
    edits: tuple[tuple[int, int, str], ...] = ()
    certain: bool = False
    opener: int | None = None
    is_limit: bool = False


class Tree:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = Tokens(source.text)
        self.members: list[Node] = []
        self.problems: list[Problem] = []
        # Words that text lost to a syntax error may have defined.
        self.doubtful: set[str] = set()
        # Whether the rest of the file was given up, so that it may have defined anything.
        self.cut_short = False
        # Whether braces do not match, so that definitions may have landed in the wrong scope.
        self.misnested = False
        # The strings with a `\c` that is no escape: (token, offsets in it, value).
        self.odd_escapes: list[tuple[int, list[int], str]] = []

    def span(self, first: int, last: int, via: Span | None = None) -> Span:
        return Span(self.source, self.tokens.start(first), self.tokens.end(last), via)
