"""Inlay hints, which name the fields in positional lists."""

from ddllint.base.source import Span
from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.semantics.token_resolver import TokenResolver
from ddllint.lint.editor.records import InlayHint


def inlay_hints(document: DdlDocument, span: Span) -> list[InlayHint]:
    if document.inclusion is None:
        return []
    first, stop = document.tokens_in(span)
    return [
        InlayHint(start, f"{field.short_name}:")
        for index, field in TokenResolver(document.inclusion, first, stop).filled.items()
        if span.start <= (start := document.tokens.start(index)) <= span.end
    ]
