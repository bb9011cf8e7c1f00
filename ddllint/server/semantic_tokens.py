"""Semantic tokens. They cover keywords, literals and comments too, for editors with no grammar for DDL."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from lsprotocol import types as lsp

from ddllint.ddl.ide.scope_index import Target, kind_of
from ddllint.ddl.ide.token_resolver import Reader, is_name
from ddllint.ddl.syntax.tokens import BASE_TYPES, COMMENT, KEYWORDS
from ddllint.server.document import Document

_TYPES = [
    *("keyword", "type", "struct", "namespace", "variable", "property"),
    *("number", "string", "comment", "operator"),
]
LEGEND = lsp.SemanticTokensLegend(_TYPES, ["declaration", "readonly", "defaultLibrary"])
_DECLARATION, _READONLY, _BUILT_IN = 1, 2, 4

# A type from the legend, and modifiers.
Colour = tuple[str, int]
_BY_KIND: dict[str, Colour] = {
    "scope": ("namespace", 0),
    "struct": ("struct", 0),
    "alias": ("type", 0),
    "constant": ("variable", _READONLY),
    "field": ("property", 0),
}
_OPERATORS = frozenset([*"+-*/%&=", "->"])
_COMMENT = re.compile(COMMENT, re.DOTALL)
_LINE = re.compile(r"[^\r\n]+")


def semantic_tokens(
    document: Document, params: lsp.SemanticTokensParams | lsp.SemanticTokensRangeParams
) -> lsp.SemanticTokens:
    first, stop = document.tokens_in(
        params.range if isinstance(params, lsp.SemanticTokensRangeParams) else None
    )
    numbers = {name: number for number, name in enumerate(_TYPES)}
    data: list[int] = []
    locate, last_line, last_character = document.positions.locate, 0, 0
    for start, end, (type, modifiers) in _pieces(document, first, stop):
        line, character = locate(start)
        step = character - last_character if line == last_line else character
        data += line - last_line, step, locate(end)[1] - character, numbers[type], modifiers
        last_line, last_character = line, character
    return lsp.SemanticTokens(data)


def _pieces(document: Document, first: int, stop: int) -> Iterator[tuple[int, int, Colour]]:
    """The coloured stretches in order. None spans lines, which many editors cannot show."""
    text, words, ends = document.source.text, document.words, document.tokens.ends()
    targets = Reader(document.inclusion, first, stop).targets if document.inclusion else {}
    declared = document.inclusion.declared if document.inclusion else {}
    previous = ends[first - 1] if first else 0
    for index in range(first, stop + 1):
        word, end = words[index], ends[index]
        start = end - len(word)
        if start - previous > 1 and text.find("/", previous, start) >= 0:
            for comment in _COMMENT.finditer(text, previous, start):
                yield from _comment(text, *comment.span())
        previous = end
        if index == stop:
            return
        if word.startswith("/*"):
            yield from _comment(text, start, end)
        elif colour := _by_meaning(index, targets, declared) or _by_spelling(word):
            yield start, end, colour


def _comment(text: str, start: int, end: int) -> Iterator[tuple[int, int, Colour]]:
    for line in _LINE.finditer(text, start, end):
        yield line.start(), line.end(), ("comment", 0)


def _by_meaning(
    index: int, targets: Mapping[int, Sequence[Target]], declared: Mapping[int, Target]
) -> Colour | None:
    if not targets.get(index):
        return None
    type, modifiers = _BY_KIND[kind_of(targets[index][0])]
    return type, modifiers | _DECLARATION * (index in declared)


@lru_cache(maxsize=4096)
def _by_spelling(word: str) -> Colour | None:
    if word in KEYWORDS:
        return ("type", _BUILT_IN) if word in BASE_TYPES else ("keyword", 0)
    if word[0].isdigit():
        return "number", 0
    if word[0] in "\"'" or (word[0] == "<" and len(word) > 1):
        return "string", 0
    if word in _OPERATORS:
        return "operator", 0
    return ("variable", 0) if is_name(word) else None
