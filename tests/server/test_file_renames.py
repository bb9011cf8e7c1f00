"""Files and folders that are renamed in the editor."""

import pytest
from lsprotocol import types as lsp

pytestmark = pytest.mark.asyncio
SCHEMA = "struct S { int x; };\n"
DATA = "S s = { 1 };\n"


async def rename(editor, moves):
    """As an editor does it: the edits first."""
    files = [lsp.FileRename(editor.uri(old), editor.uri(new)) for old, new in moves.items()]
    if edit := await editor.client.workspace_will_rename_files_async(lsp.RenameFilesParams(files)):
        editor.make(edit)
    for old, new in moves.items():
        (editor.project.folder / new).parent.mkdir(parents=True, exist_ok=True)
        (editor.project.folder / old).rename(editor.project.folder / new)
    editor.client.workspace_did_rename_files(lsp.RenameFilesParams(files))


# The files, the renames, and the texts that result.
CASES = {
    "included twice": (
        {
            "a.ddl": "scope A { include <n.ddl> } scope B { include <./n.ddl> } text t = '<n.ddl>';",
            "n.ddl": "",
        },
        {"n.ddl": "lib/m.ddl"},
        {"a.ddl": "scope A { include <lib/m.ddl> } scope B { include <lib/m.ddl> } text t = '<n.ddl>';"},
    ),
    "the includer moves": (
        {"a.ddl": f"include <s.ddl>\r\n{DATA}", "s.ddl": SCHEMA},
        {"a.ddl": "data/a.ddl"},
        {"data/a.ddl": f"include <../s.ddl>\r\n{DATA}"},
    ),
    "both move": (
        {"a.ddl": f"include <./s.ddl> {DATA}", "s.ddl": SCHEMA},
        {"a.ddl": "x/a.ddl", "s.ddl": "x/s.ddl"},
        {"x/a.ddl": f"include <./s.ddl> {DATA}"},
    ),
    "a folder": (
        {
            "a.ddl": "include <lib/b.inc> include <lib2/c.ddl>",
            "lib/b.inc": "include <c.ddl> include <../top.ddl>",
            **dict.fromkeys(["lib/c.ddl", "lib2/c.ddl", "top.ddl"], ""),
        },
        {"lib": "deep/er"},
        {
            "a.ddl": "include <deep/er/b.inc> include <lib2/c.ddl>",
            "deep/er/b.inc": "include <c.ddl> include <../../top.ddl>",
        },
    ),
    "backslashes": (
        {"a.ddl": "include <lib\\n.ddl>", "lib/n.ddl": ""},
        {"lib/n.ddl": "lib/m.ddl"},
        {"a.ddl": "include <lib\\m.ddl>"},
    ),
    "only case": (
        {"a.ddl": "include <n.ddl>", "n.ddl": ""},
        {"n.ddl": "N.ddl"},
        {"a.ddl": "include <N.ddl>"},
    ),
    "prelude comment": (
        {"a.ddl": f"// ddllint: prelude=s.ddl, types.ddl\n{DATA}", "s.ddl": SCHEMA, "types.ddl": ""},
        {"s.ddl": "lib/схема.ddl"},
        {"a.ddl": f"// ddllint: prelude=lib/схема.ddl, types.ddl\n{DATA}"},
    ),
    "hints": (
        {
            "a.ddl": f"//include <lib/s.ddl>\n{DATA}",
            "b.ddl": f"/* include <s.ddl> */\n{DATA}",
            "lib/s.ddl": SCHEMA,
        },
        {"lib/s.ddl": "new/t.ddl"},
        {"a.ddl": f"//include <new/t.ddl>\n{DATA}", "b.ddl": f"/* include <t.ddl> */\n{DATA}"},
    ),
    "virtual include": (
        {"a.ddl": f"include <pretext:/s.ddl> {DATA}", "lib/s.ddl": SCHEMA},
        {"lib/s.ddl": "lib/t.ddl"},
        {"a.ddl": f"include <pretext:/t.ddl> {DATA}"},
    ),
    "an inferred folder follows": (
        {"a.ddl": f"include <pretext:/s.ddl> {DATA}", "lib/s.ddl": SCHEMA},
        {"lib/s.ddl": "other/s.ddl"},
        {"a.ddl": f"include <pretext:/s.ddl> {DATA}"},
    ),
    "an inferred prelude follows": (
        {"a.ddl": DATA, "s.ddl": SCHEMA},
        {"s.ddl": "lib/t.ddl"},
        {"a.ddl": DATA},
    ),
    "another prelude would be inferred": (
        {"x/a.ddl": DATA, "x/s.ddl": SCHEMA, "y/s.ddl": "struct S { int x; int y = 2; };"},
        {"x/a.ddl": "y/a.ddl"},
        {"y/a.ddl": f"// ddllint: prelude=../x/s.ddl\n{DATA}"},
    ),
    "no prelude would be inferred": (
        {"a.ddl": DATA, "s.ddl": SCHEMA},
        {"s.ddl": "my types.inc"},
        {"a.ddl": f"// ddllint: prelude=my types.inc\n{DATA}"},
    ),
    "the rename mends an include": (
        {"a.ddl": "include <lib/n.ddl>", "x/lib/n.ddl": ""},
        {"a.ddl": "x/a.ddl"},
        {"x/a.ddl": "include <lib/n.ddl>"},
    ),
}


@pytest.mark.parametrize(("files", "moves", "expected"), CASES.values(), ids=CASES)
async def test_the_names_of_files_follow(editor, project, files, moves, expected):
    project.write(files)
    await rename(editor, moves)
    assert {name: project.read(name) for name in expected} == expected
    assert editor.messages == []
    assert [one for one in project.findings() if one["severity"] == "error"] == []


async def test_unsaved_text_is_edited(editor, project):
    assert editor.capabilities.workspace.file_operations.will_rename.filters
    project.write({"a.ddl": "", "n.ddl": ""})
    editor.open("a.ddl", "/* 😀 */ include <n.ddl>")
    await rename(editor, {"n.ddl": "m.ddl"})
    assert editor.text("a.ddl") == "/* 😀 */ include <m.ddl>"
    assert await editor.rules("a.ddl") == []


CONTEXT = '[[context]]\nfiles = ["b.ddl"]\nprelude = ["n.ddl"]'
# Other files, the new name of `n.ddl`, and words of the warning.
LEFT = {
    "excluded": ({"b.ddl": "include <n.ddl>", "ddllint.toml": 'exclude = ["b.ddl"]'}, "m.ddl", "excludes it"),
    "not UTF-8": (
        {"b.ddl": b"include <n.ddl> // \xcf\xf0"},
        "m.ddl",
        "b.ddl names `n.ddl`, but is not UTF-8",
    ),
    "out of a stated folder": (
        {"b.ddl": "include <dev:/n.ddl>", "ddllint.toml": 'include-map = { "dev:/" = "." }'},
        "../n.ddl",
        "b.ddl will be read without n.ddl",
    ),
    "comma": ({"b.ddl": "// ddllint: prelude=n.ddl"}, "m,1.ddl", "cannot be written in b.ddl"),
    "config": ({"b.ddl": "", "ddllint.toml": CONTEXT}, "m.ddl", "ddllint.toml still names n.ddl"),
}


@pytest.mark.parametrize(("files", "new", "words"), LEFT.values(), ids=LEFT)
async def test_what_cannot_follow_is_left_and_named(editor, project, files, new, words):
    project.write({"a.ddl": "include <n.ddl>", "n.ddl": "", **files})
    before = (project.folder / "b.ddl").read_bytes()
    await rename(editor, {"n.ddl": new})
    assert (project.read("a.ddl"), (project.folder / "b.ddl").read_bytes()) == (f"include <{new}>", before)
    (message,) = editor.messages
    assert words in message


async def test_two_files_swap_their_names(editor, project):
    project.write({"a.ddl": "scope X { include <x.ddl> } include <y.ddl>", "x.ddl": "", "y.ddl": ""})
    files = [lsp.FileRename(*map(editor.uri, pair)) for pair in [("x.ddl", "y.ddl"), ("y.ddl", "x.ddl")]]
    editor.make(await editor.client.workspace_will_rename_files_async(lsp.RenameFilesParams(files)))
    assert (project.read("a.ddl"), editor.messages) == ("scope X { include <y.ddl> } include <x.ddl>", [])


async def test_a_move_to_another_target_is_warned_of(editor, project):
    project.write({"a.ddl": "int a = 1;", "ddllint.toml": "", "small/ddllint.toml": "int-bits = 16"})
    await rename(editor, {"a.ddl": "small/a.ddl"})
    (message,) = editor.messages
    assert "a.ddl will be read with other integer widths" in message
