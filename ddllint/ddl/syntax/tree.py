"""What parsing one file gives."""

from __future__ import annotations

from ddllint.base.source import Source, Span
from ddllint.ddl.syntax.nodes import Node
from ddllint.ddl.syntax.tokens import Tokens


class Problem:
    """A syntax error.

    `edits` are (start, end, new text). They are `certain` when the slip has only one meaning; the
    tree then is that of the mended text. `opener` is the offset of the bracket that lacks its partner.
    """

    def __init__(self, start: int, end: int, message: str, help: str | None = None) -> None:
        self.start = start
        self.end = end
        self.message = message
        self.help = help
        self.edits: list[tuple[int, int, str]] = []
        self.certain = False
        self.opener: int | None = None
        self.is_limit = False
        # For the search for slips: the token at which the parser stood, the first of its definition,
        # and whether the grammar had no way on from there.
        self.token = 0
        self.head = 0
        self.is_stuck = False


class Tree:
    def __init__(self, source: Source, tokens: Tokens | None = None) -> None:
        self.source = source
        self.tokens = tokens or Tokens(source.text)
        self.members: list[Node] = []
        self.problems: list[Problem] = []
        # Words that text lost to a syntax error may have defined.
        self.doubtful: set[str] = set()
        # How many definitions have lost their name. Each explains one name that is not found.
        self.nameless = 0
        # Whether the rest of the file was given up, so that it may have defined anything.
        self.cut_short = False
        # Whether braces do not match, so that definitions may have landed in the wrong scope.
        self.misnested = False
        # The strings with a `\c` that is no escape: (token, offsets in it, value).
        self.odd_escapes: list[tuple[int, list[int], str]] = []

    def span(self, first: int, last: int, via: Span | None = None) -> Span:
        return Span(self.source, self.tokens.start(first), self.tokens.end(last), via)
