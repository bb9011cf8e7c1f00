"""Rename, through the real protocol."""

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio


async def test_such_a_file_must_be_open_in_its_own_encoding(editor, project):
    data = 'int x = 1; text t = "ж";'.encode("cp1251")
    project.write({"a.ddl": data})
    editor.open("a.ddl", data.decode("utf-8", "replace"))
    with pytest.raises(JsonRpcException, match="not UTF-8"):
        await editor.rename("a.ddl", "|x =", "y")
    editor.retype("a.ddl", data.decode("cp1251"))
    await editor.rename("a.ddl", "|x =", "y")
    assert editor.text("a.ddl") == 'int y = 1; text t = "ж";'


async def test_a_warning_names_the_file_whose_schema_is_a_guess(editor, project):
    schema = "struct S { int x; int z; };"
    for own, user in {"a/s.ddl": "S s = { .y = 1 };", "b/s.ddl": "S s = { .x = 1 };"}.items():
        project.write({"a/s.ddl": schema, "b/s.ddl": schema, "c/u.ddl": "S s = { .x = 1 };"})
        editor.client.messages.clear()
        editor.open(own)
        await editor.rename(own, "|z", "unnamed")
        assert editor.messages == []
        await editor.rename(own, "|x", "y")
        assert project.read("c/u.ddl") == user
        [warning] = editor.messages
        assert "assumes that c/u.ddl uses a/s.ddl, though b/s.ddl fits it too" in warning
        editor.close(own)


async def test_in_an_editor(editor, project):
    project.write({"t.ddl": "struct Box { int width = ?Size; };", "b.ddl": "Box b = { .width = 1 };"})
    editor.open("a.ddl", "int Size = 1; Box a = { .width = 2 };")
    editor.open("t.ddl")
    assert editor.capabilities.rename_provider.prepare_provider
    for place, word in {"|?Size": "Size", "width|": "width", "|struct": None}.items():
        params = lsp.PrepareRenameParams(**editor.at("t.ddl", place))
        found = await editor.client.text_document_prepare_rename_async(params)
        assert (found and editor.covered("t.ddl", found)) == word
    with pytest.raises(JsonRpcException, match="Cannot rename `Size` to `a`: the name is taken") as caught:
        await editor.rename("a.ddl", "|Size", "a")
    assert caught.value.code == lsp.LSPErrorCodes.RequestFailed
    # The editor says nothing of this change.
    project.write({"b.ddl": "\nBox other = { .width = 1 };"})
    await editor.rename("a.ddl", ".|width", "span")
    assert [editor.text(name) for name in ("t.ddl", "a.ddl", "b.ddl")] == [
        "struct Box { int span = ?Size; };",
        "int Size = 1; Box a = { .span = 2 };",
        "\nBox other = { .span = 1 };",
    ]
