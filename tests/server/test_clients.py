"""Editors differ in how they spell a file, and in what they understand."""

import os

import pytest
from lsprotocol import types as lsp

pytestmark = pytest.mark.asyncio

FILES = {"m.ddl": "include <f.ddl>\nint twice = c;\n", "f.ddl": "int c = nope;\n"}


def shown(editor, same=lambda uri: uri):
    """The findings that an editor has at the end, if it takes URIs for one where `same` does."""
    latest = {same(item.uri): item for item in editor.published}
    return {
        item.uri: [found.code for found in item.diagnostics] for item in latest.values() if item.diagnostics
    }


async def settle(editor, name):
    """A check ends by clearing what is stale, and then asks for a refresh."""
    editor.requests.clear()
    await editor.diagnostics(name)
    await editor.until(lambda: lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH in editor.requests)


@pytest.mark.parametrize(
    "folder", ["c++", "c%2B%2B", "c%2b%2b"], ids=["unescaped", "upper-case escapes", "lower-case escapes"]
)
async def test_opening_a_file_keeps_its_findings(editor, project, folder):
    project.write({f"c++/{name}": text for name, text in FILES.items()})
    editor.quote = lambda name: name.replace("c++", folder)
    editor.open("c++/m.ddl")
    await editor.comes_to("c++/f.ddl", ["unresolved-name"])
    editor.open("c++/f.ddl")
    await settle(editor, "c++/f.ddl")
    assert {item.uri for item in editor.published} == {editor.uri("c++/m.ddl"), editor.uri("c++/f.ddl")}
    assert shown(editor) == {editor.uri("c++/f.ddl"): ["unresolved-name"]}


async def test_a_spelling_that_could_not_be_foreseen(editor, project):
    project.write({"m.ddl": "include <f+.ddl>\n", "f+.ddl": FILES["f.ddl"]})
    editor.open("m.ddl")
    await editor.comes_to("f+.ddl", ["unresolved-name"])
    editor.quote = str
    editor.open("f+.ddl")
    await settle(editor, "f+.ddl")
    expected = {editor.uri("f+.ddl"): ["unresolved-name"]}
    assert shown(editor) == shown(editor, lambda uri: uri.replace("%2B", "+")) == expected
    editor.quote = lambda name: name.replace("+", "%2b")
    assert "int c" in await editor.hover("f+.ddl", "int |c")


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")
async def test_a_workspace_behind_a_link(unstarted, project):
    project.write({"m.ddl": "include <inc/f.ddl>\nint twice = c;\n", "inc/f.ddl": FILES["f.ddl"]})
    link = project.folder.parent / "link"
    link.symlink_to(project.folder)
    unstarted.root = link.as_uri()
    editor = await unstarted.start("--stdio", new_process=True)
    editor.open("m.ddl")
    await editor.comes_to("inc/f.ddl", ["unresolved-name"])
    assert await editor.definitions("m.ddl", "= |c") == ["inc/f.ddl:1:c"]


async def test_a_client_that_announces_nothing(unstarted):
    editor = await unstarted.start(like=lsp.ClientCapabilities())
    text = "struct S { int a; int a; };\nS s = {}; int row[2] = {}; // ddllint: ignore[leading-zero]\n"
    editor.open("a.ddl", text)
    found = await editor.diagnostics("a.ddl")
    assert found and not any(item.related_information or item.tags for item in found)
    assert await editor.actions("a.ddl") == []
    assert (await editor.hover("a.ddl", "|row")).startswith("int[2] row = { 0, 0 }\n\nOrigin\n")
    client = editor.client
    symbols = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(editor.id("a.ddl")))
    everywhere = await client.workspace_symbol_async(lsp.WorkspaceSymbolParams("S"))
    items = await client.text_document_completion_async(lsp.CompletionParams(**editor.at("a.ddl", "|S s")))
    assert symbols[0].kind == everywhere[0].kind == lsp.SymbolKind.Class
    assert max(item.kind for item in items) <= lsp.CompletionItemKind.Reference
    assert editor.requests == []


async def test_a_client_that_takes_only_commands(unstarted):
    editor = await unstarted.start(
        like=lsp.ClientCapabilities(lsp.WorkspaceClientCapabilities(apply_edit=True))
    )
    editor.open("a.ddl", "int row[2] = {};\n")
    [command] = await editor.actions("a.ddl")
    await editor.client.workspace_execute_command_async(
        lsp.ExecuteCommandParams(command.command, command.arguments)
    )
    await editor.until(lambda: editor.text("a.ddl") == "int[2] row = {};\n")
