"""Connects the protocol's messages with the documents and the features."""

import gc
import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

from lsprotocol import types as lsp
from lsprotocol.converters import get_converter
from pygls.exceptions import (
    JsonRpcContentModified,
    JsonRpcException,
    JsonRpcInternalError,
    JsonRpcInvalidParams,
)
from pygls.lsp.server import LanguageServer

from ddllint import __version__
from ddllint.base.errors import UsageError
from ddllint.base.terminal import printable
from ddllint.checking.run.session import Options
from ddllint.lint.registry import Registry, describe
from ddllint.server.backlog import Backlog
from ddllint.server.buffers import Buffer, State
from ddllint.server.client import Client
from ddllint.server.code_actions import APPLY_EDIT, KINDS, code_actions
from ddllint.server.edits import first_changed
from ddllint.server.features import Request, WithWarning, routes, workspace_symbols
from ddllint.server.file_renames import ANY_FILE, will_rename_files
from ddllint.server.languages import editor_supports
from ddllint.server.protocol import Protocol, tolerant_converter
from ddllint.server.publisher import Publisher
from ddllint.server.snapshot import Snapshot
from ddllint.server.watching import Watching
from ddllint.server.worker import Worker

Handler = Callable[[Snapshot, Buffer, Any], object]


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


def _call_feature(
    feature: Callable[[Request], object], snapshot: Snapshot, buffer: Buffer, params: Any
) -> object:
    document = snapshot.document(buffer.path)
    return feature(Request(snapshot, document, params)) if document else None


class App:
    def __init__(self, options: Options, registry: Registry) -> None:
        self.server = LanguageServer(
            "ddllint", __version__, protocol_cls=Protocol, converter_factory=tolerant_converter
        )
        self.worker = Worker(options, registry)
        self.watching = Watching(self.server, registry.suffixes)
        self.publisher = Publisher(self.server, self.worker, self.watching)
        self.state = State()
        self.was_shut_down = False
        self._backlog = Backlog()
        self._add_notifications()
        self._add_requests(registry)

    def _add_notifications(self) -> None:
        def add(method: str, handler: Callable[[Any], None], options: object = None) -> None:
            # pygls sets attributes on a handler, which a bound method does not allow.
            self.server.feature(method, options)(lambda params: handler(params))

        add(lsp.INITIALIZE, self._read_workspace)
        add(lsp.INITIALIZED, lambda _: self.watching.start(self.state))
        add(lsp.SHUTDOWN, self._shut_down)
        add(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, self._folders_changed)
        add(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._files_changed)
        add(lsp.WORKSPACE_DID_RENAME_FILES, lambda _: self._update(self.state.after_disk_change()), ANY_FILE)
        add(lsp.TEXT_DOCUMENT_DID_OPEN, self._opened)
        add(lsp.TEXT_DOCUMENT_DID_CHANGE, self._changed)
        add(lsp.TEXT_DOCUMENT_DID_SAVE, self._saved)
        add(lsp.TEXT_DOCUMENT_DID_CLOSE, self._closed)

    def _add_requests(self, registry: Registry) -> None:
        for method, (feature, options) in routes(editor_supports(registry).values()).items():
            self._add_request(method, partial(self._answer, partial(_call_feature, feature)), options)
        actions = partial(self._answer, code_actions)
        self._add_request(lsp.TEXT_DOCUMENT_CODE_ACTION, actions, lsp.CodeActionOptions(KINDS))
        self._add_request(lsp.WORKSPACE_SYMBOL, self._search)
        self._add_request(lsp.WORKSPACE_WILL_RENAME_FILES, self._will_rename_files, ANY_FILE)
        self.server.command(APPLY_EDIT)(lambda *arguments: self._apply(*arguments))

    def _add_request(
        self, method: str, answer: Callable[[State, Any], object], options: object = None
    ) -> None:
        async def handler(params: Any) -> object:
            asked_in = self.state
            if hasattr(params, "text_document") and (buffer := asked_in.buffer(params.text_document.uri)):
                self._backlog.add(params, buffer)
            try:
                result = await self.worker.run(partial(answer, asked_in, params))
                if self._has_outdated_edits(asked_in, params):
                    raise JsonRpcContentModified()
                return self._show_warning(result)
            except JsonRpcException:
                raise
            except UsageError as error:
                raise JsonRpcException(printable(str(error)), lsp.LSPErrorCodes.RequestFailed) from None
            except Exception as error:
                raise JsonRpcInternalError(f"ddllint: internal error: {describe(error)}") from None

        self.server.feature(method, options)(handler)

    def _has_outdated_edits(self, asked_in: State, params: object) -> bool:
        """Whether the user has typed since a request for edits came. Not every editor checks versions."""
        if isinstance(params, lsp.CodeActionParams):
            return self.state.buffer(params.text_document.uri) is not asked_in.buffer(
                params.text_document.uri
            )
        # Any document may have gained a use of the name.
        is_rename = isinstance(params, lsp.RenameParams | lsp.RenameFilesParams)
        return is_rename and self.state.buffers != asked_in.buffers

    def _show_warning(self, result: object) -> object:
        if not isinstance(result, WithWarning):
            return result
        text = printable(f"ddllint: {result.warning}")
        self.server.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, text))
        return result.response

    def _answer(self, handler: Handler, asked_in: State, params: Any) -> object:
        """Runs on the worker. The answer is for the text as it was, which may have changed by now."""
        uri, state = params.text_document.uri, self.state
        buffer = asked_in.buffer(uri)
        if buffer is None:
            return None
        if state.buffer(uri) is not buffer:
            if self._has_outdated_edits(asked_in, params) or self._backlog.is_overtaken(params, buffer):
                raise JsonRpcContentModified()
            state = asked_in
        snapshot = self.worker.snapshot(state)
        if snapshot.open[snapshot.files.real(buffer.path)] is not buffer:  # It is also open through a link.
            snapshot = snapshot.with_buffer(buffer)
        return handler(snapshot, buffer, params)

    def _search(self, _: State, params: lsp.WorkspaceSymbolParams) -> object:
        return workspace_symbols(self.worker.snapshot(self.state), params.query)

    def _will_rename_files(self, asked_in: State, params: lsp.RenameFilesParams) -> object:
        return will_rename_files(self.worker.snapshot(asked_in), params)

    def _apply(self, *arguments: Any) -> None:
        """Runs a code action that was sent as a command, which may be long after it was worked out."""
        try:
            edit, digests = arguments
            typed = get_converter().structure(edit, lsp.WorkspaceEdit)
            changed = first_changed(self.state, digests)
        except Exception:
            raise JsonRpcInvalidParams(
                f"`{APPLY_EDIT}` takes the arguments that its code action has"
            ) from None
        if changed:
            raise JsonRpcContentModified(f"{printable(changed)} has changed since this fix was offered")
        self.server.workspace_apply_edit(lsp.ApplyWorkspaceEditParams(typed))

    def _read_workspace(self, _: object) -> None:
        workspace = self.server.workspace
        self.state = replace(
            self.state,
            folder_uris=tuple(
                [folder.uri for folder in workspace.folders.values()] or [workspace.root_uri or ""]
            ),
            client=Client(self.server.client_capabilities),
            encoding=lsp.PositionEncodingKind(workspace.position_encoding or "utf-16").value,
        )

    def _files_changed(self, params: lsp.DidChangeWatchedFilesParams) -> None:
        if any(map(self.watching.is_relevant, params.changes)):
            self._update(self.state.after_disk_change())

    def _shut_down(self, _: object) -> None:
        self.was_shut_down = True
        self.publisher.stop()

    def _update(self, state: State, touched: str | None = None) -> None:
        self.state = state
        self.publisher.schedule(state, touched)

    def _folders_changed(self, params: object) -> None:
        self._read_workspace(params)
        self._update(self.state.after_disk_change())

    def _opened(self, params: lsp.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        buffer = Buffer(item.uri, self.state.path_for(item.uri), item.version, item.text, item.language_id)
        self._update(self.state.with_buffer(buffer).after_disk_change(), item.uri)

    def _changed(self, params: lsp.DidChangeTextDocumentParams) -> None:
        item, state = params.text_document, self.state
        if buffer := state.buffer(item.uri):
            buffer = buffer.edited(item.version, params.content_changes, state.encoding)
            self._update(state.with_buffer(buffer), item.uri)

    def _saved(self, params: lsp.DidSaveTextDocumentParams) -> None:
        self._update(self.state.after_disk_change(), params.text_document.uri)

    def _closed(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self._update(self.state.without(params.text_document.uri).after_disk_change())
