"""The requests about a document: the function that answers each, and what the editor is told of it."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types as lsp

from ddllint.server import navigation
from ddllint.server.buffers import Buffer
from ddllint.server.code_actions import KINDS, code_actions
from ddllint.server.completion import complete
from ddllint.server.document import Document
from ddllint.server.folding import folding_ranges
from ddllint.server.hover import hover
from ddllint.server.inlay_hints import inlay_hints
from ddllint.server.outline import outline
from ddllint.server.rename.requests import prepare_rename, rename
from ddllint.server.semantic_tokens import LEGEND, semantic_tokens
from ddllint.server.signature_help import signature_help
from ddllint.server.snapshot import Snapshot

Feature = Callable[[Snapshot, Buffer, Any], object]


def _for_ddl(feature: Callable[[Document, Any], object], options: object = None) -> tuple[Feature, object]:
    def answer(snapshot: Snapshot, buffer: Buffer, params: Any) -> object:
        document = Document.open(snapshot, buffer)
        return feature(document, params) if document else None

    return answer, options


FEATURES: dict[str, tuple[Feature, object]] = {
    lsp.TEXT_DOCUMENT_CODE_ACTION: (code_actions, lsp.CodeActionOptions(KINDS)),
    lsp.TEXT_DOCUMENT_COMPLETION: _for_ddl(complete, lsp.CompletionOptions([".", "#", ">"])),
    lsp.TEXT_DOCUMENT_DEFINITION: _for_ddl(navigation.definition),
    lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: _for_ddl(navigation.highlights),
    lsp.TEXT_DOCUMENT_DOCUMENT_LINK: _for_ddl(navigation.links, lsp.DocumentLinkOptions()),
    lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL: _for_ddl(outline),
    lsp.TEXT_DOCUMENT_FOLDING_RANGE: _for_ddl(folding_ranges),
    lsp.TEXT_DOCUMENT_HOVER: _for_ddl(hover),
    lsp.TEXT_DOCUMENT_INLAY_HINT: _for_ddl(inlay_hints),
    lsp.TEXT_DOCUMENT_PREPARE_RENAME: _for_ddl(prepare_rename),
    lsp.TEXT_DOCUMENT_REFERENCES: _for_ddl(navigation.references),
    lsp.TEXT_DOCUMENT_RENAME: _for_ddl(rename),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: _for_ddl(semantic_tokens, LEGEND),
    lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: _for_ddl(semantic_tokens, LEGEND),
    lsp.TEXT_DOCUMENT_SIGNATURE_HELP: _for_ddl(signature_help, lsp.SignatureHelpOptions(["{", ","], ["}"])),
    lsp.TEXT_DOCUMENT_TYPE_DEFINITION: _for_ddl(navigation.type_definition),
}
