"""Checks the open documents once typing pauses, and tells the editor what changed."""

import asyncio
from collections.abc import Iterable, Iterator
from functools import partial

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from ddllint.base.errors import UsageError
from ddllint.base.terminal import printable
from ddllint.lint.registry import describe
from ddllint.server.buffers import State
from ddllint.server.findings import reports
from ddllint.server.snapshot import Snapshot
from ddllint.server.translation import to_diagnostics
from ddllint.server.uris import identity
from ddllint.server.watching import Watching
from ddllint.server.worker import Worker

_DEBOUNCE_SECONDS = 0.15
# Freeing a large program takes as long as checking it, so it waits until typing has stopped.
_IDLE_SECONDS = 2

# Diagnostics by URI.
Report = dict[str, list[lsp.Diagnostic]]


def _translated_reports(snapshot: Snapshot) -> Iterator[tuple[Report, set[str]]]:
    """Each report as LSP diagnostics, with the files that were read to make it."""
    for report in reports(snapshot):
        translated = {uri: to_diagnostics(snapshot, file_report) for uri, file_report in report.items()}
        yield translated, snapshot.files_read() if report else set()


class Publisher:
    def __init__(self, server: LanguageServer, worker: Worker, watching: Watching) -> None:
        self._server, self._worker, self._watching = server, worker, watching
        self._task: asyncio.Task[None] | None = None
        # What the editor has for each document, by its identity.
        self._sent: dict[str, lsp.PublishDiagnosticsParams] = {}
        self._shown: set[str] = set()
        self._disk_version = 0

    def schedule(self, state: State, touched: str | None = None) -> None:
        """Start a new check in place of any running one. `touched` gets its findings even if unchanged."""
        self.stop()
        buffer = state.buffer(touched or "")
        if buffer and (sent := self._sent.get(identity(buffer.uri))):
            sent.version = None
        self._task = asyncio.ensure_future(self._check(state))

    def stop(self) -> None:
        if self._task is not None:
            self._task.cancel()

    async def _check(self, state: State) -> None:
        await asyncio.sleep(_DEBOUNCE_SECONDS)
        try:
            snapshot = await self._worker.run(partial(self._worker.snapshot, state))
            steps = _translated_reports(snapshot)
            last: Report = {}
            while (step := await self._worker.run(lambda: next(steps, None))) is not None:
                last, files = step
                self._watching.add(state, files)
                self._show(list(snapshot.errors))
                self._show(list(snapshot.warnings), lsp.MessageType.Warning)
                self._publish(state, last)
        except Exception as error:
            self._show(
                [str(error) if isinstance(error, UsageError) else f"internal error: {describe(error)}"]
            )
            return
        for gone in self._sent.keys() - map(identity, last):
            self._clear(self._sent.pop(gone))
        # An error that was fixed is shown again if it comes back.
        self._shown.intersection_update([*snapshot.errors, *snapshot.warnings])
        self._refresh_others(state)
        await asyncio.sleep(_IDLE_SECONDS)
        await self._worker.run(self._worker.collect)

    def _publish(self, state: State, report: Report) -> None:
        for uri, diagnostics in report.items():
            buffer, sent = state.buffer(uri), self._sent.get(identity(uri))
            params = lsp.PublishDiagnosticsParams(uri, diagnostics, buffer.version if buffer else None)
            if sent and sent.uri != uri:
                self._clear(sent)  # It goes first, since most editors take both spellings for one.
            if sent != params:
                self._sent[identity(uri)] = params
                self._server.text_document_publish_diagnostics(params)

    def _clear(self, sent: lsp.PublishDiagnosticsParams) -> None:
        if sent.diagnostics:
            self._server.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(sent.uri, []))

    def _show(self, messages: Iterable[str], kind: lsp.MessageType = lsp.MessageType.Error) -> None:
        for message in messages:
            if message not in self._shown:
                self._shown.add(message)
                text = "\n".join(map(printable, f"ddllint: {message}".split("\n")))
                self._server.window_show_message(lsp.ShowMessageParams(kind, text))

    def _refresh_others(self, state: State) -> None:
        """Editors ask again only about the document that was edited, but its users may have changed too."""
        if len(state.buffers) < 2 and state.disk_version == self._disk_version:
            return
        self._disk_version = state.disk_version
        if state.client.has("workspace.inlay_hint.refresh_support"):
            self._server.workspace_inlay_hint_refresh(None)
        if state.client.has("workspace.semantic_tokens.refresh_support"):
            self._server.workspace_semantic_tokens_refresh(None)
