"""The result of parsing one file."""

from __future__ import annotations

from ddllint.base.source import Source, Span
from ddllint.ddl.syntax.nodes import Node
from ddllint.ddl.syntax.tokens import Tokens


class Problem:
    """A syntax error.

    `edits` are (start, end, new text). They are `certain` when the error has only one possible fix; the tree
    is then that of the fixed text. `opener` is the offset of the unmatched bracket.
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
        # For the repair search: the token at which the parser stopped, the first token of its definition, and
        # whether the grammar allowed no way to continue.
        self.token = 0
        self.head = 0
        self.is_unexpected = False


class Tree:
    def __init__(self, source: Source, tokens: Tokens | None = None) -> None:
        self.source = source
        self.tokens = tokens or Tokens(source.text)
        self.members: list[Node] = []
        self.problems: list[Problem] = []
        # Names that may be defined in text that was skipped after a syntax error.
        self.uncertain_names: set[str] = set()
        # How many definitions lack a name. Each accounts for one unresolved name.
        self.nameless = 0
        # Whether the rest of the file was skipped, so that it may have defined anything.
        self.cut_short = False
        # Whether braces do not match, so that definitions may be in the wrong scope.
        self.misnested = False
        # The strings with a `\c` that is no escape: (token, offsets in it, value).
        self.odd_escapes: list[tuple[int, list[int], str]] = []

    def span(self, first: int, last: int, via: Span | None = None) -> Span:
        return Span(self.source, self.tokens.start(first), self.tokens.end(last), via)
