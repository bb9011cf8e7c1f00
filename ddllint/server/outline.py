"""The outline of a document, from its tree alone."""

from collections.abc import Iterator, Sequence

from lsprotocol import types as lsp

from ddllint.base.terminal import printable
from ddllint.ddl.syntax.nodes import Block, Node, Typed
from ddllint.server.document import Document

_KINDS = {
    "scope": lsp.SymbolKind.Namespace,
    "struct": lsp.SymbolKind.Struct,
    "alias": lsp.SymbolKind.TypeParameter,
    "constant": lsp.SymbolKind.Constant,
    "field": lsp.SymbolKind.Field,
}
# JSON encoders and decoders recurse, so deeper blocks are shown without their members.
_DEPTH = 30
_DETAIL_CHARACTERS = 60


def outline(
    document: Document, params: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    symbols = _symbols(document, document.tree.members, 0)
    nested = document.client.has("text_document.document_symbol.hierarchical_document_symbol_support")
    return symbols if nested else list(_flat(document.buffer.uri, symbols, None))


def symbol_kind(member: Typed | Block) -> lsp.SymbolKind:
    return _KINDS[member.kind if isinstance(member, Typed) else "struct" if member.is_struct else "scope"]


def _symbols(document: Document, members: list[Node], depth: int) -> list[lsp.DocumentSymbol]:
    symbols = []
    for member in members:
        if isinstance(member, Typed):
            detail, children = _written_type(document, member), None
        elif isinstance(member, Block):
            detail, children = None, _symbols(document, member.members, depth + 1) if depth < _DEPTH else None
        else:
            continue
        kind = document.client.kind("text_document.document_symbol.symbol_kind", symbol_kind(member))
        whole, name = document.range_of(member.first, member.last), document.range_of(member.at, member.at)
        symbols.append(lsp.DocumentSymbol(member.name, kind, whole, name, detail, children=children))
    return symbols


def _written_type(document: Document, member: Typed) -> str:
    if isinstance(member.type, Block):
        return member.type.name
    text = document.tree.span(member.type.first, member.type.last).text
    return printable(" ".join(text.split())[:_DETAIL_CHARACTERS])


def _flat(
    uri: str, symbols: Sequence[lsp.DocumentSymbol], container: str | None
) -> Iterator[lsp.SymbolInformation]:
    for symbol in symbols:
        location = lsp.Location(uri, symbol.range)
        yield lsp.SymbolInformation(location, symbol.name, symbol.kind, container_name=container)
        yield from _flat(uri, symbol.children or (), symbol.name)
