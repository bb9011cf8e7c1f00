"""Answers each request by calling the language's `EditorSupport` and translating the result."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from lsprotocol import types as lsp

from ddllint.base.source import Span
from ddllint.lint.editor.document import Document
from ddllint.lint.editor.records import TOKEN_MODIFIERS, TOKEN_TYPES, HoverSection, Symbol, SymbolKind
from ddllint.lint.editor.support import EditorSupport
from ddllint.server.client import Client
from ddllint.server.edits import to_change
from ddllint.server.positions import Positions
from ddllint.server.snapshot import Snapshot
from ddllint.server.translation import to_location, to_range
from ddllint.server.workspace_symbols import search

Kind = TypeVar("Kind", lsp.SymbolKind, lsp.CompletionItemKind)
# The protocol's name for a kind, where it is not ours with a capital letter.
_SYMBOL_KINDS = {"scope": "Namespace", "alias": "TypeParameter", "keyword": "Constant"}
_COMPLETION_KINDS = {"scope": "Module", "alias": "TypeParameter"}
# The first version of the protocol had this many kinds of symbol, and as many of completion.
_ORIGINAL_KINDS = 18
_FALLBACK_KINDS = {"Struct": "Class", "TypeParameter": "Class", "Constant": "Variable"}
# JSON encoders and decoders recurse, so deeper symbols are sent without their children.
_MAX_OUTLINE_DEPTH = 30
_LABEL_OFFSETS = (
    "text_document.signature_help.signature_information.parameter_information.label_offset_support"
)


@dataclass(frozen=True)
class WithWarning:
    """A response, and a warning to show with it."""

    response: object
    warning: str


class Request:
    """A request about one document. Each public method answers the requests that `routes` gives it."""

    def __init__(self, snapshot: Snapshot, document: Document, params: Any) -> None:
        self._snapshot, self._document, self._params = snapshot, document, params
        self._support, self._client = snapshot.editor_support(document.path), snapshot.state.client
        self._positions = snapshot.positions(document.source)

    @property
    def _cursor(self) -> tuple[Document, int]:
        return self._document, self._positions.offset(self._params.position)

    @property
    def _span(self) -> Span:
        range, offset = self._params.range, self._positions.offset
        return self._document.source.span(offset(range.start), offset(range.end))

    def _range(self, span: Span) -> lsp.Range:
        return to_range(self._snapshot, span)

    def _locations(self, spans: Iterable[Span]) -> list[lsp.Location] | None:
        distinct = {(span.source.path, span.start): span for span in spans}
        return [to_location(self._snapshot, distinct[key]) for key in sorted(distinct)] or None

    def definition(self) -> list[lsp.Location] | None:
        return self._locations(self._support.definitions(*self._cursor))

    def type_definition(self) -> list[lsp.Location] | None:
        return self._locations(self._support.type_definitions(*self._cursor))

    def references(self) -> list[lsp.Location] | None:
        found, wants_all = self._support.references(*self._cursor), self._params.context.include_declaration
        return self._locations(span for span, is_declaration in found if wants_all or not is_declaration)

    def highlights(self) -> list[lsp.DocumentHighlight] | None:
        declares, kinds = dict(self._support.highlights(*self._cursor)), lsp.DocumentHighlightKind
        return [
            lsp.DocumentHighlight(self._range(span), kinds.Write if declares[span] else kinds.Read)
            for span in sorted(declares, key=lambda span: span.start)
        ] or None

    def hover(self) -> lsp.Hover | None:
        hover = self._support.hover(*self._cursor)
        if hover is None:
            return None
        is_markdown = self._client.lists("text_document.hover.content_format", lsp.MarkupKind.Markdown)
        tag = self._support.code_block_tag if is_markdown else None
        text = "\n\n".join(_render(section, tag) for section in hover.sections)
        content = lsp.MarkupContent(
            lsp.MarkupKind.Markdown if is_markdown else lsp.MarkupKind.PlainText, text
        )
        return lsp.Hover(content, self._range(hover.span) if hover.span else None)

    def completion(self) -> list[lsp.CompletionItem]:
        support, trigger = self._support, self._params.context and self._params.context.trigger_character
        if trigger and not (trigger in support.completion_triggers and support.is_trigger(*self._cursor)):
            return []
        items = []
        for position, (label, kind, detail) in enumerate(support.completions(*self._cursor)):
            icon = lsp.CompletionItemKind[_COMPLETION_KINDS.get(kind, kind.title())]
            icon = _supported(self._client, "text_document.completion.completion_item_kind", icon)
            # Without `sort_text`, editors sort by the label.
            items.append(lsp.CompletionItem(label, kind=icon, detail=detail, sort_text=f"{position:06}"))
        return items

    def signature_help(self) -> lsp.SignatureHelp | None:
        signature = self._support.signature(*self._cursor)
        if signature is None:
            return None
        label, has_offsets = signature.label, self._client.has(_LABEL_OFFSETS)
        locate = Positions(label, self._snapshot.state.encoding).locate
        parameters = [
            lsp.ParameterInformation((locate(start)[1], locate(end)[1]) if has_offsets else label[start:end])
            for start, end in signature.parameters
        ]
        return lsp.SignatureHelp(
            [lsp.SignatureInformation(label, signature.note, parameters)], 0, signature.active
        )

    def outline(self) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
        symbols = self._document_symbols(self._support.outline(self._document), 0)
        if self._client.has("text_document.document_symbol.hierarchical_document_symbol_support"):
            return symbols
        return list(_flatten(self._snapshot.uri(self._document.source.path), symbols, None))

    def _document_symbols(self, symbols: Sequence[Symbol], depth: int) -> list[lsp.DocumentSymbol]:
        if depth > _MAX_OUTLINE_DEPTH:
            return []
        translated = []
        for symbol in symbols:
            kind = _symbol_kind(self._client, "text_document.document_symbol.symbol_kind", symbol.kind)
            whole, name = self._range(symbol.extent or symbol.span), self._range(symbol.span)
            children = self._document_symbols(symbol.children, depth + 1) or None
            translated.append(
                lsp.DocumentSymbol(symbol.name, kind, whole, name, symbol.detail, children=children)
            )
        return translated

    def inlay_hints(self) -> list[lsp.InlayHint]:
        locate, kind = self._positions.locate, lsp.InlayHintKind.Parameter
        return [
            lsp.InlayHint(lsp.Position(*locate(offset)), label, kind, padding_right=True)
            for offset, label in self._support.inlay_hints(self._document, self._span)
        ]

    def semantic_tokens(self) -> lsp.SemanticTokens | None:
        span = self._span if isinstance(self._params, lsp.SemanticTokensRangeParams) else None
        tokens = self._support.semantic_tokens(self._document, span)
        if tokens is None:
            return None
        numbers = {name: number for number, name in enumerate(TOKEN_TYPES)}
        data: list[int] = []
        locate, last_line, last_character = self._positions.locate, 0, 0
        for start, end, (type, modifiers) in tokens:
            line, character = locate(start)
            step = character - last_character if line == last_line else character
            data += line - last_line, step, locate(end)[1] - character, numbers[type], modifiers
            last_line, last_character = line, character
        return lsp.SemanticTokens(data)

    def folding_ranges(self) -> list[lsp.FoldingRange] | None:
        folds = self._support.folds(self._document)
        if folds is None:
            return None
        kept = list(folds)[: self._client.has("text_document.folding_range.range_limit")]
        ranges = [lsp.FoldingRange(span.line - 1, span.end_line - 1, kind=kind) for span, kind in kept]
        return sorted(ranges, key=lambda fold: fold.start_line)

    def links(self) -> list[lsp.DocumentLink]:
        links = self._support.links(self._document)
        return [lsp.DocumentLink(self._range(span), self._snapshot.uri(path)) for span, path in links]

    def prepare_rename(self) -> lsp.Range | None:
        span = self._support.renamable_name(*self._cursor)
        return self._range(span) if span else None

    def rename(self) -> lsp.WorkspaceEdit | WithWarning:
        edits, warning = self._support.rename(*self._cursor, self._params.new_name)
        edit = to_change(self._snapshot, self._document, edits).edit
        return WithWarning(edit, warning) if warning else edit


def routes(supports: Collection[EditorSupport]) -> dict[str, tuple[Callable[[Request], object], object]]:
    """For each request, the method that answers it and the options that are announced to the editor."""

    def characters(attribute: str) -> list[str]:
        return list(dict.fromkeys(char for support in supports for char in getattr(support, attribute)))

    legend = lsp.SemanticTokensLegend(list(TOKEN_TYPES), list(TOKEN_MODIFIERS))
    completion = lsp.CompletionOptions(characters("completion_triggers"))
    signature = lsp.SignatureHelpOptions(characters("signature_triggers"), characters("signature_retriggers"))
    return {
        lsp.TEXT_DOCUMENT_COMPLETION: (Request.completion, completion),
        lsp.TEXT_DOCUMENT_DEFINITION: (Request.definition, None),
        lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: (Request.highlights, None),
        lsp.TEXT_DOCUMENT_DOCUMENT_LINK: (Request.links, lsp.DocumentLinkOptions()),
        lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: (Request.outline, None),
        lsp.TEXT_DOCUMENT_FOLDING_RANGE: (Request.folding_ranges, None),
        lsp.TEXT_DOCUMENT_HOVER: (Request.hover, None),
        lsp.TEXT_DOCUMENT_INLAY_HINT: (Request.inlay_hints, None),
        lsp.TEXT_DOCUMENT_PREPARE_RENAME: (Request.prepare_rename, None),
        lsp.TEXT_DOCUMENT_REFERENCES: (Request.references, None),
        lsp.TEXT_DOCUMENT_RENAME: (Request.rename, None),
        lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: (Request.semantic_tokens, legend),
        lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: (Request.semantic_tokens, legend),
        lsp.TEXT_DOCUMENT_SIGNATURE_HELP: (Request.signature_help, signature),
        lsp.TEXT_DOCUMENT_TYPE_DEFINITION: (Request.type_definition, None),
    }


def workspace_symbols(snapshot: Snapshot, query: str) -> list[lsp.SymbolInformation]:
    return [
        lsp.SymbolInformation(
            to_location(snapshot, symbol.span),
            symbol.name,
            _symbol_kind(snapshot.state.client, "workspace.symbol.symbol_kind", symbol.kind),
            container_name=container or None,
        )
        for container, symbol in search(snapshot, query)
    ]


def _symbol_kind(client: Client, capability: str, kind: SymbolKind) -> lsp.SymbolKind:
    return _supported(client, capability, lsp.SymbolKind[_SYMBOL_KINDS.get(kind, kind.title())])


def _supported(client: Client, capability: str, kind: Kind) -> Kind:
    """A kind of symbol or completion, or an older one if the editor does not know it."""
    is_known = kind <= _ORIGINAL_KINDS or client.lists(f"{capability}.value_set", kind)
    return kind if is_known else type(kind)[_FALLBACK_KINDS[kind.name]]


def _render(section: HoverSection, tag: str | None) -> str:
    """A hover as Markdown, or as plain text if there is no language tag for its code blocks."""
    title, code = section
    if tag is not None and code:
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall(r"^ *(`+)", code, re.MULTILINE))])
        code = f"{fence}{tag}\n{code}\n{fence}"
    return "\n".join(filter(None, [title, code]))


def _flatten(
    uri: str, symbols: Sequence[lsp.DocumentSymbol], container: str | None
) -> Iterator[lsp.SymbolInformation]:
    for symbol in symbols:
        location = lsp.Location(uri, symbol.range)
        yield lsp.SymbolInformation(location, symbol.name, symbol.kind, container_name=container)
        yield from _flatten(uri, symbol.children or (), symbol.name)
