"""Semantic tokens. They cover keywords, literals and comments too, for editors with no grammar for DDL."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from ddllint.base.source import Span
from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.semantics.scope_index import Target, kind_of
from ddllint.ddl.semantics.token_resolver import TokenResolver, is_name
from ddllint.ddl.syntax.tokens import BASE_TYPES, COMMENT, KEYWORDS
from ddllint.lint.editor.records import BUILT_IN, DECLARATION, READONLY, SemanticToken, TokenStyle

_BY_KIND: dict[str, TokenStyle] = {
    "scope": ("namespace", 0),
    "struct": ("struct", 0),
    "alias": ("type", 0),
    "constant": ("variable", READONLY),
    "field": ("property", 0),
}
_OPERATORS = frozenset([*"+-*/%&=", "->"])
_COMMENT = re.compile(COMMENT, re.DOTALL)
_LINE = re.compile(r"[^\r\n]+")


def semantic_tokens(document: DdlDocument, span: Span | None) -> Iterator[SemanticToken]:
    """No token spans lines, which many editors cannot show."""
    first, stop = document.tokens_in(span)
    text, words, ends = document.source.text, document.words, document.tokens.ends()
    targets = TokenResolver(document.inclusion, first, stop).targets if document.inclusion else {}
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
        elif style := _semantic_style(index, targets, declared) or _lexical_style(word):
            yield start, end, style


def _comment(text: str, start: int, end: int) -> Iterator[SemanticToken]:
    for line in _LINE.finditer(text, start, end):
        yield line.start(), line.end(), ("comment", 0)


def _semantic_style(
    index: int, targets: Mapping[int, Sequence[Target]], declared: Mapping[int, Target]
) -> TokenStyle | None:
    if not targets.get(index):
        return None
    type, modifiers = _BY_KIND[kind_of(targets[index][0])]
    if index in declared:
        modifiers |= DECLARATION
    return type, modifiers


@lru_cache(maxsize=4096)
def _lexical_style(word: str) -> TokenStyle | None:
    if word in KEYWORDS:
        return ("type", BUILT_IN) if word in BASE_TYPES else ("keyword", 0)
    if word[0].isdigit():
        return "number", 0
    if word[0] in "\"'" or (word[0] == "<" and len(word) > 1):
        return "string", 0
    if word in _OPERATORS:
        return "operator", 0
    return ("variable", 0) if is_name(word) else None
