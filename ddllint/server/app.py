"""Connects the protocol's messages with the documents and the features."""

import gc
import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any, BinaryIO

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcContentModified, JsonRpcException, JsonRpcInternalError
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from ddllint import __version__
from ddllint.checking.session import Options
from ddllint.lint.registry import Registry, describe
from ddllint.server.buffers import Buffer, State, file_path
from ddllint.server.completion import complete
from ddllint.server.document import Document
from ddllint.server.findings import quick_fixes
from ddllint.server.hover import hover
from ddllint.server.inlay_hints import inlay_hints
from ddllint.server.navigation import definition, references
from ddllint.server.outline import outline
from ddllint.server.publisher import Publisher
from ddllint.server.semantic_tokens import LEGEND, semantic_tokens
from ddllint.server.snapshot import Snapshot
from ddllint.server.worker import Worker

Feature = Callable[[Snapshot, Buffer, Any], object]


def serve(options: Options, registry: Registry, incoming: BinaryIO, outgoing: BinaryIO) -> int:
    """The status is 0 only if the editor asked for a shutdown first, as the protocol has it."""
    # pygls logs a traceback for each dropped request, and editors show that as an error.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    gc.enable()
    app = App(options, registry)
    try:
        app.server.start_io(incoming, outgoing)
    finally:
        app.worker.stop()
    return 0 if app.was_shut_down else 1


class _Protocol(LanguageServerProtocol):
    @lsp_method(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: lsp.DidChangeTextDocumentParams) -> Any:
        """Leave edits to `Buffer`: pygls also ends lines at form feeds and U+2028, unlike editors."""
        yield self.fm.features[lsp.TEXT_DOCUMENT_DID_CHANGE], (params,), None


class App:
    def __init__(self, options: Options, registry: Registry) -> None:
        self.server = LanguageServer("ddllint", __version__, protocol_cls=_Protocol)
        self.worker = Worker(options, registry)
        self.publisher = Publisher(self.server, self.worker)
        self.state = State()
        self.was_shut_down = False
        self._suffixes = [suffix for language in registry.languages.values() for suffix in language.suffixes]
        self._last_completion: object = None
        self._add_notifications()
        self._add_requests()

    def _add_notifications(self) -> None:
        def add(method: str, handler: Callable[[Any], None]) -> None:
            # pygls sets attributes on a handler, which a bound method does not allow.
            self.server.feature(method)(lambda params: handler(params))

        add(lsp.INITIALIZE, self._take_workspace)
        add(lsp.INITIALIZED, self._watch_files)
        add(lsp.SHUTDOWN, self._shut_down)
        add(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, self._folders_changed)
        add(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, lambda _: self._update(self.state.after_disk_change()))
        add(lsp.TEXT_DOCUMENT_DID_OPEN, self._opened)
        add(lsp.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        add(lsp.TEXT_DOCUMENT_DID_SAVE, self._saved)
        add(lsp.TEXT_DOCUMENT_DID_CLOSE, self._closed)

    def _add_requests(self) -> None:
        add = self._add_request
        fixes = lsp.CodeActionOptions(code_action_kinds=[lsp.CodeActionKind.QuickFix])
        add(lsp.TEXT_DOCUMENT_CODE_ACTION, quick_fixes, fixes)
        add(lsp.TEXT_DOCUMENT_HOVER, _for_ddl(self._hover))
        add(lsp.TEXT_DOCUMENT_DEFINITION, _for_ddl(definition))
        add(lsp.TEXT_DOCUMENT_REFERENCES, _for_ddl(references))
        add(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, _for_ddl(self._outline))
        add(lsp.TEXT_DOCUMENT_INLAY_HINT, _for_ddl(inlay_hints))
        triggers = lsp.CompletionOptions(trigger_characters=[".", "#", ">"])
        add(lsp.TEXT_DOCUMENT_COMPLETION, _for_ddl(complete), triggers)
        add(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _for_ddl(semantic_tokens), LEGEND)
        add(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _for_ddl(semantic_tokens), LEGEND)

    def _add_request(self, method: str, feature: Feature, options: object = None) -> None:
        async def handler(params: Any) -> object:
            state = self.state
            if isinstance(params, lsp.CompletionParams):
                self._last_completion = params
            try:
                return await self.worker.run(lambda: self._answer(feature, state, params))
            except JsonRpcException:
                raise
            except Exception as error:
                raise JsonRpcInternalError(f"ddllint: internal error: {describe(error)}") from None

        self.server.feature(method, options)(handler)

    def _answer(self, feature: Feature, asked_in: State, params: Any) -> object:
        """Runs on the worker, by which time the text may have moved on."""
        uri, state = params.text_document.uri, self.state
        buffer = asked_in.buffers.get(uri)
        if buffer is None:
            return None
        if state.buffers.get(uri) is not buffer:
            # Editors filter a list of completions as typing goes on, and do not ask again.
            if params is not self._last_completion:
                raise JsonRpcContentModified()
            state = asked_in
        return feature(self.worker.snapshot(state), buffer, params)

    def _client_has(self, capability: str) -> Any:
        found: object = self.server.client_capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return found

    def _hover(self, document: Document, params: lsp.HoverParams) -> object:
        formats = self._client_has("text_document.hover.content_format")
        return hover(document, params, markdown=not formats or lsp.MarkupKind.Markdown in formats)

    def _outline(self, document: Document, params: lsp.DocumentSymbolParams) -> object:
        nested = self._client_has("text_document.document_symbol.hierarchical_document_symbol_support")
        return outline(document, params, bool(nested))

    def _take_workspace(self, _: object) -> None:
        workspace = self.server.workspace
        uris = [folder.uri for folder in workspace.folders.values()] or [workspace.root_uri or ""]
        encoding = workspace.position_encoding or lsp.PositionEncodingKind.Utf16
        folders = tuple(filter(None, map(file_path, uris)))
        self.state = replace(self.state, folders=folders, encoding=lsp.PositionEncodingKind(encoding).value)

    def _watch_files(self, _: object) -> None:
        if not self._client_has("workspace.did_change_watched_files.dynamic_registration"):
            return
        suffixes = [form for suffix in self._suffixes for form in (suffix, suffix.upper())]
        # Any JSON file may be a baseline.
        names = [*(f"*{suffix}" for suffix in suffixes), "*.toml", "*.json", ".gitignore"]
        watchers = [lsp.FileSystemWatcher(f"**/{name}") for name in names]
        options = lsp.DidChangeWatchedFilesRegistrationOptions(watchers)
        registration = lsp.Registration("files", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        self.server.client_register_capability(lsp.RegistrationParams([registration]))

    def _shut_down(self, _: object) -> None:
        self.was_shut_down = True
        self.publisher.stop()

    def _update(self, state: State, touched: str | None = None) -> None:
        self.state = state
        self.publisher.schedule(state, touched)

    def _folders_changed(self, params: object) -> None:
        self._take_workspace(params)
        self._update(self.state)

    def _opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        buffer = Buffer(item.uri, self.state.path_for(item.uri), item.version, item.text)
        self._update(self.state.having(buffer).after_disk_change(), item.uri)

    def _changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        item, state = params.text_document, self.state
        if item.uri in state.buffers:
            buffer = state.buffers[item.uri].edited(item.version, params.content_changes, state.encoding)
            self._update(state.having(buffer), item.uri)

    def _saved(self, params: lsp.DidSaveTextDocumentParams) -> None:
        self._update(self.state.after_disk_change(), params.text_document.uri)

    def _closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self._update(self.state.without(params.text_document.uri).after_disk_change())


def _for_ddl(feature: Callable[[Document, Any], object]) -> Feature:
    def answer(snapshot: Snapshot, buffer: Buffer, params: Any) -> object:
        document = Document.open(snapshot, buffer)
        return feature(document, params) if document else None

    return answer
