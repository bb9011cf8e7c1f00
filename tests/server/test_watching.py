"""The editor reports only the changes that the server has registered a watcher for."""

from fnmatch import fnmatchcase

import pytest
import pytest_lsp
from lsprotocol import types as lsp

from ddllint.server.uris import to_path
from ddllint.server.watching import Watching

pytestmark = pytest.mark.asyncio
WATCH_KINDS = {
    lsp.FileChangeType.Created: lsp.WatchKind.Create,
    lsp.FileChangeType.Changed: lsp.WatchKind.Change,
}


def is_watched(editor, path, change):
    for watcher in editor.watchers:
        pattern = watcher["globPattern"]
        if isinstance(pattern, dict):
            matches = path.parent.samefile(to_path(pattern["baseUri"])) and pattern["pattern"] == "*"
        else:
            matches = path.is_relative_to(editor.project.folder) and fnmatchcase(path.as_posix(), pattern)
        if matches and watcher.get("kind", 7) & WATCH_KINDS[change]:
            return True
    return False


def write_behind_its_back(editor, name, text):
    path = (editor.project.folder / name).resolve()
    change = lsp.FileChangeType.Changed if path.exists() else lsp.FileChangeType.Created
    assert is_watched(editor, path, change)
    path.write_text(text)
    event = lsp.FileEvent(path.as_uri(), change)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([event]))


# Files that give `a.ddl` a finding, and the file and text that put an end to it.
CASES = {
    "include": ({"a.ddl": "include <defs.inc> int a = n;", "defs.inc": ""}, "defs.inc", "int n = 1;"),
    "absent include": ({"a.ddl": "include <defs.inc>"}, "defs.inc", ""),
    "odd name": ({"a.ddl": "include <d[1]> int a = n;", "d[1]": ""}, "d[1]", "int n = 1;"),
    "outside the folder": (
        {"a.ddl": "include <../lib/d.ddl> int a = n;", "../lib/d.ddl": ""},
        "../lib/d.ddl",
        "int n = 1;",
    ),
    "extended config": (
        {"a.ddl": "uint8 a = 300;", "ddllint.toml": 'extend = "base.cfg"', "base.cfg": ""},
        "base.cfg",
        'ignore = ["literal-overflow"]',
    ),
    "absent extended config": (
        {"a.ddl": "uint8 a = 300;", "ddllint.toml": 'extend = "base.cfg"'},
        "base.cfg",
        'ignore = ["literal-overflow"]',
    ),
}


async def start(editor):
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    capabilities.workspace.did_change_watched_files.relative_pattern_support = True
    await editor.start(like=capabilities)
    editor.open("a.ddl")


@pytest.mark.parametrize(("files", "name", "text"), CASES.values(), ids=CASES)
async def test_every_file_that_was_read_is_watched(unstarted, project, files, name, text):
    project.write(files)
    await start(unstarted)
    assert await unstarted.rules("a.ddl")
    write_behind_its_back(unstarted, name, text)
    await unstarted.comes_to("a.ddl", [])


async def test_a_baseline_of_any_name_is_watched(unstarted, project):
    project.write({"a.ddl": "int a = 1;", "ddllint.toml": 'baseline = "accepted.txt"'})
    project.run("check", "--update-baseline")
    empty = project.read("accepted.txt")
    project.write({"a.ddl": "uint8 a = 300;"}).run("check", "--update-baseline")
    await start(unstarted)
    assert await unstarted.rules("a.ddl") == []
    write_behind_its_back(unstarted, "accepted.txt", empty)
    await unstarted.comes_to("a.ddl", ["literal-overflow"])


async def test_the_files_of_a_build_start_no_check(project):
    names = ["obj", "obj/a.DDL", "obj/a.o", ".git/a.json"]
    project.write(dict.fromkeys(names[1:], ""))
    events = [lsp.FileEvent((project.folder / name).as_uri(), lsp.FileChangeType.Created) for name in names]
    assert list(map(Watching(None, [".ddl"]).is_relevant, events)) == [True, True, False, False]
