"""An edit touches only the user's own files, and only the text that it was worked out for."""

import asyncio

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio

FIXABLE = "int row[2] = {};\n"
# While the file `hold` exists, this rule keeps the server busy, and says so with the file `busy`.
SLOW_PLUGIN = """
import pathlib, time
from ddllint.plugin import Rule, hookimpl

HERE = pathlib.Path(__file__).parent

class Slow(Rule):
    "Waits."
    name = "test/slow"

    def check(self, program):
        while program.find_constant("renamed") and (HERE / "hold").exists():
            (HERE / "busy").touch()
            time.sleep(0.01)
        return []

@hookimpl
def ddllint_rules():
    return [Slow]
"""


@pytest.mark.parametrize("typed_in", ["a.ddl", "b.ddl"], ids=["same file", "another file"])
async def test_a_rename_is_dropped_if_the_user_types_meanwhile(unstarted, project, typed_in):
    project.write({"slow.py": SLOW_PLUGIN, "hold": "", "a.ddl": "int x = 1;", "b.ddl": "include <a.ddl>"})
    editor = await unstarted.start("--plugin", project.folder / "slow.py", like=lsp.ClientCapabilities())
    editor.open("a.ddl")
    editor.open("b.ddl")
    renaming = asyncio.ensure_future(editor.rename("a.ddl", "|x", "renamed"))
    await editor.until((project.folder / "busy").exists)
    editor.retype(typed_in, "int y = x;\n" + editor.text(typed_in))
    # The answer to this shows that the server has read the edit.
    with pytest.raises(JsonRpcException):
        await editor.client.workspace_execute_command_async(lsp.ExecuteCommandParams("none"))
    (project.folder / "hold").unlink()
    with pytest.raises(JsonRpcException) as caught:
        await renaming
    assert caught.value.code == lsp.LSPErrorCodes.ContentModified


async def test_edits_carry_the_versions_of_open_documents(editor, project):
    project.write({"a.ddl": "", "b.ddl": "include <a.ddl> int y = row[0];"})
    editor.open("a.ddl")
    editor.retype("a.ddl", FIXABLE)

    def versions(edit):
        return {
            editor.name(one.text_document.uri): one.text_document.version for one in edit.document_changes
        }

    actions = [*await editor.fixes("a.ddl"), *await editor.actions("a.ddl", only="source.fixAll")]
    assert [versions(action.edit) for action in actions] == [{"a.ddl": 2}] * 2
    editor.make(actions[0].edit)
    params = lsp.RenameParams(new_name="line", **editor.at("a.ddl", "|row"))
    assert versions(await editor.client.text_document_rename_async(params)) == {"a.ddl": 3, "b.ddl": None}


async def test_a_command_is_refused_once_its_text_has_changed(unstarted):
    like = lsp.ClientCapabilities(lsp.WorkspaceClientCapabilities(apply_edit=True))
    editor = await unstarted.start(like=like)
    editor.open("a.ddl", FIXABLE)
    [command] = await editor.actions("a.ddl")
    editor.retype("a.ddl", "int first = 1;\n" + FIXABLE)
    params = lsp.ExecuteCommandParams(command.command, command.arguments)
    with pytest.raises(JsonRpcException, match="has changed since"):
        await editor.client.workspace_execute_command_async(params)


async def test_a_read_only_file_gets_findings_but_no_fixes(editor, project):
    project.write({"a.ddl": FIXABLE, "ddllint.toml": ""})
    (project.folder / "a.ddl").chmod(0o444)
    editor.open("a.ddl")
    assert await editor.rules("a.ddl") == ["syntax-error"]
    assert await editor.actions("a.ddl") == await editor.actions("a.ddl", only="source.fixAll") == []


async def test_a_config_is_not_edited_by_what_it_was(unstarted, project):
    project.write(
        {"a/S.ddl": "struct L { int[] at; };", "b/S.ddl": "struct L { int at; };", "ddllint.toml": ""}
    )
    editor = await unstarted.start()
    editor.open("doc/d.ddl", "include <dev:/S.ddl> L l = {0};")

    async def pins():
        return [action for action in await editor.fixes("doc/d.ddl") if "in the config" in action.title]

    assert len(await pins()) == 2
    # The editor says nothing of this change.
    project.write({"ddllint.toml": "int-bits = 16\n"})
    for action in (await pins())[:1]:
        editor.make(action.edit)
    assert project.read("ddllint.toml").startswith("int-bits = 16\n")


async def test_the_findings_of_a_deleted_folder_go(editor, project):
    project.write({"m.ddl": "include <inc/f.ddl>\n", "inc/f.ddl": "int c = nope;\n"})
    editor.open("m.ddl")
    await editor.comes_to("inc/f.ddl", ["unresolved-name"])
    (project.folder / "inc").rename(project.folder / "moved")
    event = lsp.FileEvent(editor.uri("inc"), lsp.FileChangeType.Deleted)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([event]))
    await editor.comes_to("inc/f.ddl", [])
    await editor.comes_to("m.ddl", ["missing-include"])


async def test_a_request_is_answered_for_the_text_as_it_was(unstarted, project):
    project.write({"slow.py": SLOW_PLUGIN, "hold": "", "a.ddl": "int x = 1; int renamed = 0;"})
    editor = await unstarted.start("--plugin", project.folder / "slow.py")
    editor.open("a.ddl")
    await editor.until((project.folder / "busy").exists)
    asked = []
    for number in (2, 3):
        asked += map(asyncio.ensure_future, [editor.hover("a.ddl", "|x"), editor.definitions("a.ddl", "|x")])
        await asyncio.sleep(0)  # Lets the requests go out before the edit.
        editor.retype("a.ddl", f"int x = {number};")
    # The answer to this shows that the server has read the edits.
    with pytest.raises(JsonRpcException):
        await editor.client.workspace_execute_command_async(lsp.ExecuteCommandParams("none"))
    (project.folder / "hold").unlink()
    first, definitions, second, _ = await asyncio.gather(*asked)
    assert ("x = 1" in first, definitions, "x = 2" in second) == (True, ["a.ddl:1:x"], True)
    assert "x = 3" in await editor.hover("a.ddl", "|x")


async def test_no_quick_fix_names_the_fields_of_a_shifted_list(unstarted, repo):
    data = "include <s.ddl> S s = { 1, 2 };"
    config = 'extend-select = ["positional-initializer"]'
    repo.commit({"s.ddl": "struct S { int a; int b; };", "d.ddl": data, "ddllint.toml": config})
    editor = await unstarted.start()
    editor.open("d.ddl")
    assert len(await editor.fixes("d.ddl")) == 1
    editor.open("s.ddl", "struct S { int b; int a; };")
    assert await editor.fixes("d.ddl") == []
