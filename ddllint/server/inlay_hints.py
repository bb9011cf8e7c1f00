"""Inlay hints, which name the fields in positional lists."""

from lsprotocol import types as lsp

from ddllint.ddl.ide.token_resolver import Reader
from ddllint.server.document import Document


def inlay_hints(document: Document, params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
    if document.inclusion is None:
        return []
    first, stop = document.tokens_in(params.range)
    low, high = document.positions.offset(params.range.start), document.positions.offset(params.range.end)
    return [
        lsp.InlayHint(
            position=document.positions.position(start),
            label=f"{field.short_name}:",
            kind=lsp.InlayHintKind.Parameter,
            padding_right=True,
        )
        for index, field in Reader(document.inclusion, first, stop).filled.items()
        if low <= (start := document.tokens.start(index)) <= high
    ]
