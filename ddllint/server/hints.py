"""Inlay hints, which name the fields in positional lists."""

from lsprotocol import types as lsp

from ddllint.server.page import Page
from ddllint.server.reader import Reader


def inlay_hints(page: Page, params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
    if page.inclusion is None:
        return []
    first, stop = page.tokens_in(params.range)
    low, high = page.positions.offset(params.range.start), page.positions.offset(params.range.end)
    return [
        lsp.InlayHint(
            position=page.positions.position(start),
            label=f"{field.short_name}:",
            kind=lsp.InlayHintKind.Parameter,
            padding_right=True,
        )
        for index, field in Reader(page.inclusion, first, stop).filled.items()
        if low <= (start := page.tokens.start(index)) <= high
    ]
