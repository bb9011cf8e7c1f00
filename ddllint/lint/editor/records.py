"""The results of editor features, as plain data. Every location is a span or an offset."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from ddllint.base.source import Span
from ddllint.lint.finding import Edit


class SymbolKind(StrEnum):
    SCOPE = auto()
    STRUCT = auto()
    CLASS = auto()
    ALIAS = auto()
    CONSTANT = auto()
    FIELD = auto()
    FUNCTION = auto()
    METHOD = auto()
    VARIABLE = auto()
    KEYWORD = auto()


class Symbol(NamedTuple):
    """A definition. `span` is its name, `extent` its whole text, and `detail` its type or signature."""

    span: Span
    kind: SymbolKind
    extent: Span | None = None
    detail: str | None = None
    children: Sequence[Symbol] = ()
    # What a hover shows: code, which is by default the kind, the name and the detail; and a line of Markdown.
    declaration: str | None = None
    documentation: str | None = None
    # Its name in other declarations of it, such as a function's prototype.
    other_declarations: Sequence[Span] = ()

    @property
    def name(self) -> str:
        return self.span.text


class Reference(NamedTuple):
    """An occurrence of a symbol's name."""

    span: Span
    is_declaration: bool


class HoverSection(NamedTuple):
    """A line of Markdown and the code that it introduces. Either may be empty."""

    title: str
    code: str


class Hover(NamedTuple):
    sections: Sequence[HoverSection]
    span: Span | None


class Completion(NamedTuple):
    label: str
    kind: SymbolKind
    detail: str | None = None


class Signature(NamedTuple):
    """Each parameter is a start and an end in `label`, and `active` is the index of the one at the cursor."""

    label: str
    parameters: Sequence[tuple[int, int]] = ()
    active: int | None = None
    note: str | None = None


class InlayHint(NamedTuple):
    offset: int
    label: str


class Link(NamedTuple):
    span: Span
    path: str


class Fold(NamedTuple):
    """The lines that `span` touches can be folded. `kind` is `comment`, `imports` or None."""

    span: Span
    kind: str | None


TOKEN_TYPES = (
    *("keyword", "type", "struct", "namespace", "variable", "property"),
    *("number", "string", "comment", "operator"),
)
TOKEN_MODIFIERS = ("declaration", "readonly", "defaultLibrary")
DECLARATION, READONLY, BUILT_IN = 1, 2, 4
# One of `TOKEN_TYPES`, and a bit for each of `TOKEN_MODIFIERS`.
TokenStyle = tuple[str, int]
# The start, end and style of a token within one line. It is a bare tuple because a file has very many.
SemanticToken = tuple[int, int, TokenStyle]


class Renaming(NamedTuple):
    """The edits of a rename, and a warning to show when they are applied."""

    edits: Sequence[Edit]
    warning: str | None = None


class QuickFix(NamedTuple):
    """Unlike a rule's fix, it may edit any file. The `new_files` must be created first."""

    title: str
    edits: Sequence[Edit]
    new_files: Sequence[str] = ()
