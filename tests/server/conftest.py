"""An editor that talks to the server: to a thread, or with `new_process` to the real command."""

import asyncio
import contextlib
import functools
import re
import sys
from unittest import mock
from urllib.parse import quote

import pytest

pytest_lsp = pytest.importorskip("pytest_lsp", reason="pytest-lsp is not installed")

import pytest_asyncio  # noqa: E402
from lsprotocol import types as lsp  # noqa: E402
from server_thread import ServerThread  # noqa: E402

from ddllint.server import app  # noqa: E402

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
# Only so that a test fails instead of hanging.
PATIENCE = 120


@functools.lru_cache(maxsize=1)
def line_starts(text):
    return [0, *(match.end() for match in re.finditer(r"\r\n|\r|\n", text))]


class Editor:
    """Places are given as text with `|` for the cursor, like `box.|width`."""

    def __init__(self, project):
        self.project = project
        self.client = None
        # How it spells the workspace folder, and the names in it.
        self.root, self.quote = project.folder.as_uri(), quote
        self.texts, self.versions, self.published = {}, {}, []

    async def start(self, *arguments, encoding="utf-16", like=None, cwd="..", new_process=False):
        self.client = client = pytest_lsp.make_test_lsp_client()
        self.encoding, self.requests, self.watchers = encoding, [], []
        client.protocol.fm.features[lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = self._receive
        for method in (
            lsp.WORKSPACE_INLAY_HINT_REFRESH,
            lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
        ):
            client.protocol.fm.features[method] = lambda _, method=method: self.requests.append(method)
        client.protocol.fm.features[lsp.CLIENT_REGISTER_CAPABILITY] = self._register
        client.protocol.fm.features[lsp.WORKSPACE_APPLY_EDIT] = self._take_edit
        # The working folder is not the project's, as with many editors.
        command = [sys.executable, "-m", "ddllint", "server", *map(str, arguments)]
        launch = asyncio.create_subprocess_exec if new_process else ServerThread.start
        with mock.patch("asyncio.create_subprocess_exec", launch):
            await client.start_io(*command, cwd=self.project.folder / cwd)
        capabilities = like or pytest_lsp.client_capabilities("visual-studio-code")
        capabilities.general = lsp.GeneralClientCapabilities(position_encodings=[encoding])
        params = lsp.InitializeParams(capabilities, root_uri=self.root)
        self.capabilities = (await client.initialize_session(params)).capabilities
        return self

    def _receive(self, params):
        self.published.append(params)

    def _register(self, params):
        self.requests.append(lsp.CLIENT_REGISTER_CAPABILITY)
        self.watchers += [one for item in params.registrations for one in item.register_options["watchers"]]

    def _take_edit(self, params):
        self.make(params.edit)
        return lsp.ApplyWorkspaceEditResult(True)

    def uri(self, name):
        return name if name.startswith("untitled:") else f"{self.root}/{self.quote(name)}"

    def name(self, uri):
        return next(name for name in self._names() if self.uri(name) == uri)

    def _names(self):
        folder = self.project.folder
        return [*self.texts, *(path.relative_to(folder).as_posix() for path in folder.rglob("*"))]

    def text(self, name):
        return self.texts[name] if name in self.texts else self.project.read(name)

    def open(self, name, text=None, language="ddl"):
        self.texts[name], self.versions[name] = self.project.read(name) if text is None else text, 1
        item = lsp.TextDocumentItem(self.uri(name), language, 1, self.texts[name])
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))

    def close(self, name):
        del self.texts[name]
        self.client.text_document_did_close(lsp.DidCloseTextDocumentParams(self.id(name)))

    def saved(self, name):
        self.client.text_document_did_save(lsp.DidSaveTextDocumentParams(self.id(name)))

    def edit(self, name, old, new):
        text = self.texts[name]
        start = text.index(old)
        range = lsp.Range(self.position(text, start), self.position(text, start + len(old)))
        self.texts[name] = text.replace(old, new, 1)
        self._send(name, lsp.TextDocumentContentChangePartial(range, new))

    def retype(self, name, text):
        self.texts[name] = text
        self._send(name, lsp.TextDocumentContentChangeWholeDocument(text))

    def _send(self, name, change):
        self.versions[name] += 1
        document = lsp.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))

    def id(self, name):
        return lsp.TextDocumentIdentifier(self.uri(name))

    def position(self, text, offset):
        codec, size = CODECS[self.encoding]
        lines = re.split(r"\r\n|\r|\n", text[:offset])
        return lsp.Position(len(lines) - 1, len(lines[-1].encode(codec)) // size)

    def offset(self, text, position):
        codec, size = CODECS[self.encoding]
        start = line_starts(text)[position.line]
        enough = text[start : start + position.character]
        return start + len(enough.encode(codec)[: position.character * size].decode(codec))

    def at(self, name, place):
        text = self.texts[name]
        offset = text.index(place.replace("|", "")) + place.index("|")
        return {"text_document": self.id(name), "position": self.position(text, offset)}

    def whole(self, name):
        text = self.texts[name]
        return lsp.Range(lsp.Position(0, 0), self.position(text, len(text)))

    def covered(self, name, range):
        text = self.text(name)
        return text[self.offset(text, range.start) : self.offset(text, range.end)]

    def place(self, location):
        name = self.name(location.uri)
        return f"{name}:{location.range.start.line + 1}:{self.covered(name, location.range)}"

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                await asyncio.sleep(0.01)

    def _latest(self, name):
        return next((item for item in reversed(self.published) if item.uri == self.uri(name)), None)

    async def diagnostics(self, name):
        """Those for the present text of an open file."""
        await self.until(lambda: self._latest(name) and self._latest(name).version == self.versions[name])
        return list(self._latest(name).diagnostics)

    async def rules(self, name):
        return [item.code for item in await self.diagnostics(name)]

    async def comes_to(self, name, rules):
        """Wait until a file that was not itself edited has exactly these findings."""
        await self.until(
            lambda: self._latest(name) and [d.code for d in self._latest(name).diagnostics] == rules
        )

    async def hover(self, name, place):
        result = await self.client.text_document_hover_async(lsp.HoverParams(**self.at(name, place)))
        return result and result.contents.value

    async def definitions(self, name, place):
        params = lsp.DefinitionParams(**self.at(name, place))
        return [self.place(item) for item in await self.client.text_document_definition_async(params) or ()]

    async def references(self, name, place, declarations=False):
        params = lsp.ReferenceParams(context=lsp.ReferenceContext(declarations), **self.at(name, place))
        return [self.place(item) for item in await self.client.text_document_references_async(params) or ()]

    async def completions(self, name, place):
        params = lsp.CompletionParams(**self.at(name, place))
        items = await self.client.text_document_completion_async(params)
        return [item.label for item in sorted(items, key=lambda item: item.sort_text or item.label)]

    async def hinted(self, name, range=None):
        """The text as the editor would show it."""
        params = lsp.InlayHintParams(self.id(name), range or self.whole(name))
        text = self.texts[name]
        for hint in reversed(await self.client.text_document_inlay_hint_async(params)):
            at = self.offset(text, hint.position)
            text = text[:at] + hint.label + text[at:]
        return text

    async def colours(self, name, range=None):
        if range is None:
            request = self.client.text_document_semantic_tokens_full_async(
                lsp.SemanticTokensParams(self.id(name))
            )
        else:
            params = lsp.SemanticTokensRangeParams(self.id(name), range)
            request = self.client.text_document_semantic_tokens_range_async(params)
        data, types = (
            list((await request).data),
            self.capabilities.semantic_tokens_provider.legend.token_types,
        )
        found, line, character = [], 0, 0
        for down, right, length, type, _ in zip(*[iter(data)] * 5, strict=True):
            line, character = line + down, right + (0 if down else character)
            span = lsp.Range(lsp.Position(line, character), lsp.Position(line, character + length))
            found.append((self.covered(name, span), types[type]))
        return found

    async def actions(self, name, range=None, only=None):
        context = lsp.CodeActionContext([], only and [only], lsp.CodeActionTriggerKind.Automatic)
        params = lsp.CodeActionParams(self.id(name), range or self.whole(name), context)
        return list(await self.client.text_document_code_action_async(params))

    async def fixes(self, name, range=None):
        return [item for item in await self.actions(name, range) if not item.title.startswith("Ignore")]

    async def rename(self, name, place, new):
        params = lsp.RenameParams(new_name=new, **self.at(name, place))
        self.make(await self.client.text_document_rename_async(params))

    def make(self, change):
        """Files that are not open are saved."""
        changes = change.changes or {}
        for step in change.document_changes or ():
            if isinstance(step, lsp.CreateFile):
                self.project.write({step.uri.removeprefix(f"{self.root}/"): ""})
            else:
                changes[step.text_document.uri] = step.edits
        for uri, edits in changes.items():
            name = self.name(uri)
            text = self.text(name)
            for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
                start, end = self.offset(text, edit.range.start), self.offset(text, edit.range.end)
                text = text[:start] + edit.new_text + text[end:]
            self.retype(name, text) if name in self.texts else self.project.write({name: text})

    @property
    def messages(self):
        return [item.message for item in self.client.messages]


@pytest.fixture(scope="session")
def shared_converters():
    """A converter generates code for each kind of message, which takes longer than most tests take."""
    with contextlib.ExitStack() as patches:
        for module, name in [
            (pytest_lsp.client, "default_converter"),
            (pytest_lsp.client, "get_converter"),
            (app, "tolerant_converter"),
        ]:
            patches.enter_context(mock.patch.object(module, name, functools.cache(getattr(module, name))))
        yield


@pytest_asyncio.fixture
async def editor_in(monkeypatch, shared_converters):
    editors = []
    # A server in a thread need not wait for more typing. One in a process does.
    monkeypatch.setattr("ddllint.server.publisher._DEBOUNCE_SECONDS", 0.02)

    def make(project):
        monkeypatch.chdir(project.folder.parent)
        editors.append(Editor(project))
        return editors[-1]

    yield make
    for editor in editors:
        if editor.client is not None:
            await asyncio.wait_for(editor.client.shutdown_session(), PATIENCE)
            await editor.client.stop()
            assert editor.client._server.returncode == 0
            assert not [message for message in editor.messages if "internal error" in message]


@pytest.fixture
def unstarted(editor_in, project):
    return editor_in(project)


@pytest_asyncio.fixture
async def editor(unstarted):
    return await unstarted.start()
