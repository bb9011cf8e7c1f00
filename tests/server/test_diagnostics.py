"""Findings while typing, and their quick fixes."""

import pytest
from lsprotocol import types as lsp

pytestmark = pytest.mark.asyncio

BOX = "struct Box { int width; int height; };\n"


async def test_findings_come_from_the_buffer_and_clear(editor, project):
    project.write({"a.ddl": "int a = 1;\n"})
    editor.open("a.ddl", "int a = 1;\nint a = 2;\n")
    [found] = await editor.diagnostics("a.ddl")
    assert (found.code, found.source) == ("duplicate-definition", "ddllint")
    assert found.severity == lsp.DiagnosticSeverity.Error
    assert [editor.place(item.location) for item in found.related_information] == ["a.ddl:1:a"]
    editor.edit("a.ddl", "a = 2", "b = 2")
    assert await editor.rules("a.ddl") == []


async def test_buffers_that_have_no_file(editor):
    for name in ("new/folder/a.ddl", "untitled:Untitled-1"):
        editor.open(name, "uint8 a = 1000;")
        assert await editor.rules(name) == ["literal-overflow"]


@pytest.mark.parametrize(
    "head",
    ["include <types.ddl>\n", "// ddllint: prelude=types.ddl\n", "include <pre:/types.ddl>\n", ""],
    ids=["include", "prelude comment", "virtual include", "inferred prelude"],
)
async def test_editing_a_schema_refreshes_its_users(editor, project, head):
    project.write({"types.ddl": BOX, "a.ddl": head + "Box box = { .width = 1 };\n"})
    editor.open("a.ddl")
    editor.open("types.ddl")
    assert await editor.rules("a.ddl") == []
    editor.edit("types.ddl", "width", "breadth")
    await editor.comes_to("a.ddl", ["ignored-initializer"])
    await editor.until(lambda: lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH in editor.requests)
    editor.close("types.ddl")
    await editor.comes_to("a.ddl", [])


async def test_a_fragment_is_checked_through_its_root(editor, project):
    project.write({"root.ddl": "int base = 0;\ninclude <part.ddl>\n", "part.ddl": "int a = base;\n"})
    editor.open("part.ddl")
    assert await editor.rules("part.ddl") == []
    editor.edit("part.ddl", "base", "1/base")
    [found] = await editor.diagnostics("part.ddl")
    assert found.code == "division-by-zero"
    assert "root.ddl:2:include <part.ddl>" in [
        editor.place(item.location) for item in found.related_information
    ]


async def test_a_prelude_is_never_judged_alone(editor, project):
    project.write({"types.ddl": "type Row = int[Size];\n", "a.ddl": "ulen Size = 2;\nRow row = {};\n"})
    editor.open("types.ddl")
    assert await editor.rules("types.ddl") == []
    assert not any(item.diagnostics for item in editor.published)


async def test_closed_files_are_reported_while_an_open_one_reaches_them(editor, project):
    project.write({"a.ddl": "include <b.ddl>\n", "b.ddl": "int b = c;\n"})
    editor.open("a.ddl")
    await editor.comes_to("b.ddl", ["unresolved-name"])
    editor.close("a.ddl")
    await editor.comes_to("b.ddl", [])


async def test_changes_on_disk(editor, project):
    editor.open("a.ddl", "Box box = {1, 2};\n")
    assert await editor.rules("a.ddl") == ["unresolved-name"]
    assert lsp.CLIENT_REGISTER_CAPABILITY in editor.requests
    project.write({"schemas/types.ddl": BOX})
    event = lsp.FileEvent(editor.uri("schemas/types.ddl"), lsp.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([event]))
    await editor.comes_to("a.ddl", [])


async def test_config_suppressions_and_baseline_count_as_in_check(editor, project):
    config = 'baseline = "known.json"\nexclude = ["sql"]\n[severity]\nleading-zero = "note"\n'
    project.write({"sub/ddllint.toml": config, "sub/a.ddl": "uint8 old = 1000;\n"})
    project.run("check", "--update-baseline", cwd="sub")
    added = "int a = 010;\nint b = 011; // ddllint: ignore[leading-zero]\n"
    editor.open("sub/a.ddl", added + project.read("sub/a.ddl"))
    [found] = await editor.diagnostics("sub/a.ddl")
    assert (found.code, found.severity) == ("leading-zero", lsp.DiagnosticSeverity.Information)
    editor.open("sub/sql/b.ddl", "CREATE TABLE t (a int);")
    assert await editor.rules("sub/sql/b.ddl") == []


async def test_a_misspelt_option_is_shown(editor, project):
    project.write({"ddllint.toml": "options.expl.os_compiler = true"})
    editor.open("a.ddl", "uint8 a = 1000;")
    assert await editor.rules("a.ddl") == ["literal-overflow"]
    [message] = editor.messages
    assert "did you mean `os-compiler`?" in message


async def test_context_options(unstarted, project):
    project.write({"base.ddl": "int base = 1;\n"})
    editor = await unstarted.start("--prelude", project.folder / "base.ddl", "--int-bits", 8)
    editor.open("a.ddl", "int a = base; int b = 300;")
    assert await editor.rules("a.ddl") == ["literal-overflow"]


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ("exclude = [", "not valid TOML"),
        ('ignore = ["no-such-rule"]', "no-such-rule"),
        ('[[context]]\nfiles = ["*.ddl"]\nprelude = ["gone.ddl"]', "gone.ddl"),
        ('baseline = "gone.json"', "gone.json"),
    ],
    ids=["not TOML", "unknown rule", "missing prelude", "missing baseline"],
)
async def test_a_broken_config_is_shown_once(editor, project, config, cause):
    project.write({"ddllint.toml": config})
    editor.open("a.ddl", "uint8 a = 1000;")
    for _ in range(2):
        editor.edit("a.ddl", "1000", "10000")
        assert await editor.rules("a.ddl") == ["literal-overflow"]
    [message] = editor.messages
    assert cause in message
    project.write({"ddllint.toml": 'ignore = ["literal-overflow"]'})
    editor.saved("a.ddl")
    await editor.comes_to("a.ddl", [])


PLUGIN = '''
import os, sys
from ddllint.plugin import *

print("loading")

class Noisy(Rule):
    """Fails loudly."""
    name = "test/noisy"
    def check(self, program):
        print("Content-Length: 5\\r\\n\\r\\n", flush=True)
        os.write(1, b"Content-Length: 7\\r\\n\\r\\n")
        sys.stdin.read()
        sys.exit(3)

class Notes(Language):
    name, suffixes = "notes", (".notes",)
    def analyze(self, source):
        if "crash" in source.text:
            raise ValueError("cannot read this")
        return BaseProgram(source)

class Typo(LanguageRule):
    """A typo."""
    name, language = "test/typo", "notes"
    def check(self, program):
        if (at := program.source.text.find("teh")) >= 0:
            span = program.source.span(at, at + 3)
            yield self.finding(span, "a typo", fix=Fix.replace(span, "the"))

@hookimpl
def ddllint_rules():
    return [Noisy, Typo]

@hookimpl
def ddllint_languages():
    return [Notes()]
'''


@pytest.mark.slow
async def test_plugins_that_print_and_fail(unstarted, project):
    project.write({"plugin.py": PLUGIN, "broken.py": "import no_such_module\n"})
    editor = await unstarted.start(
        "--plugin", "project/plugin.py", "--plugin", "project/broken.py", new_process=True
    )
    editor.open("a.ddl", "uint8 a = 1000;")
    assert await editor.rules("a.ddl") == ["literal-overflow"]
    editor.edit("a.ddl", "1000", "1")
    assert await editor.rules("a.ddl") == []
    loading, running = editor.messages
    assert "no_such_module" in loading
    assert "test/noisy" in running


async def test_another_language_gets_findings_and_fixes(unstarted, project):
    project.write({"plugin.py": PLUGIN})
    editor = await unstarted.start("--plugin", "project/plugin.py")
    editor.open("a.notes", "teh end")
    assert await editor.rules("a.notes") == ["test/typo"]
    assert await editor.hover("a.notes", "|teh") is None
    [fix] = await editor.actions("a.notes")
    editor.make(fix.edit)
    assert (editor.text("a.notes"), await editor.rules("a.notes")) == ("the end", [])
    editor.retype("a.notes", "crash")
    assert await editor.rules("a.notes") == []
    assert "cannot read this" in editor.messages[0]


async def test_quick_fixes(editor):
    editor.open("a.ddl", BOX + "Box box = { .widht = 3 };\nint row[2] = {};\n")
    guess, safe = await editor.fixes("a.ddl")
    assert (guess.is_preferred, safe.is_preferred) == (False, True)
    cursor = editor.at("a.ddl", "wi|dht")["position"]
    assert await editor.fixes("a.ddl", lsp.Range(cursor, cursor)) == [guess]
    editor.make(safe.edit)
    editor.make(guess.edit)
    assert editor.text("a.ddl") == BOX + "Box box = { .width = 3 };\nint[2] row = {};\n"
    assert await editor.rules("a.ddl") == []


async def test_no_fix_that_is_wrong_for_another_root(editor, project):
    roots = {f"{name}.ddl": f"int {name} = 1; include <part.ddl>" for name in ("width", "widht")}
    project.write({**roots, "part.ddl": "int a = widht;"})
    editor.open("part.ddl")
    assert await editor.rules("part.ddl") == ["unresolved-name"]
    assert await editor.fixes("part.ddl") == []


async def test_a_mark_that_the_editor_hides_is_still_reported(editor, project):
    project.write({"a.ddl": "\ufeffint a = b;"})
    editor.open("a.ddl", "int a = b;")
    mark, name = await editor.diagnostics("a.ddl")
    assert (mark.code, editor.covered("a.ddl", name.range)) == ("file-encoding", "b")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"], ids=["UTF-8", "UTF-16", "UTF-32"])
async def test_positions_in_each_encoding(unstarted, encoding):
    editor = await unstarted.start(encoding=encoding)
    assert editor.capabilities.position_encoding == encoding
    name, wide = "моя папка/a.ddl", '"Привет 😀𝒳"'
    for end in ("\r\n", "\r", "\n"):
        editor.open(name, f"\ufeff/* 😀\u2028\x0c */ text t = {wide};{end}text u = {wide}+t+oops;{end}")
        editor.published.clear()
        editor.edit(name, "oops", "missing")
        _, found = await editor.diagnostics(name)
        assert (found.range.start.line, editor.covered(name, found.range)) == (1, "missing")
        assert await editor.definitions(name, "+|t+") == [f"{name}:1:t"]
        assert wide in await editor.hover(name, "text |t")
        assert (await editor.colours(name)).count((wide, "string")) == 2
        editor.make((await editor.fixes(name))[0].edit)
        assert editor.text(name).startswith("/*")
        editor.close(name)


async def faded(editor, name):
    found = await editor.diagnostics(name)
    tagged = [item for item in found if lsp.DiagnosticTag.Unnecessary in (item.tags or ())]
    return [(editor.covered(name, item.range), item.severity.name) for item in tagged]


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        ("", [("Spare", "Hint")]),
        ('entry-points = ["main"]', [("Spare", "Hint"), ("extra", "Hint")]),
        ('extend-select = ["unused-definition"]', [("Spare", "Warning")]),
        ('ignore = ["unused-definition"]', []),
    ],
    ids=["default", "entry points", "selected", "ignored"],
)
async def test_unused_definitions_are_faded(editor, project, config, expected):
    project.write({"ddllint.toml": config})
    kept = "type Kept = int; // ddllint: ignore[unused-definition]\n"
    editor.open("a.ddl", f"{BOX}type Spare = int;\n{kept}Box main = {{}}; int extra = 1;")
    assert await faded(editor, "a.ddl") == expected


async def test_what_any_root_uses_is_not_faded(editor, project):
    users = {f"{name}.ddl": f"include <t.ddl> {name} x = 1;" for name in "AB"}
    project.write({**users, "t.ddl": "type A = int; type B = int; type C = int;"})
    editor.open("t.ddl")
    assert await faded(editor, "t.ddl") == [("C", "Hint")]
