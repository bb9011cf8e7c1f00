"""The language of a document, and a second language through the real protocol."""

import pytest
from lsprotocol import types as lsp

EXPL, EITHER = "int main() { begin return 0; end }", "int a = 1;"
TEXT = """class
A { decl int run(); enddecl int run() { begin return 1; end } }
B extends A { decl int size; enddecl }
endclass
decl B b; enddecl
int main() { begin initialize(); return b.run(); end }
"""


@pytest.mark.asyncio
async def test_expl_under_any_name(editor):
    editor.open("notes.ddl", TEXT, language="expl")
    await editor.comes_to("notes.ddl", ["expl/unassigned-object"])
    assert await editor.completions("notes.ddl", "b.|run") == ["run"]
    assert "```expl\nint run()\n```" in await editor.hover("notes.ddl", "b.|run")
    assert await editor.definitions("notes.ddl", "b.|run") == ["notes.ddl:2:run"]
    parent, *_ = await editor.client.text_document_document_symbol_async(
        lsp.DocumentSymbolParams(editor.id("notes.ddl"))
    )
    assert (parent.kind.name, parent.children[0].kind.name) == ("Class", "Method")


@pytest.mark.parametrize(
    ("name", "language", "text", "chosen"),
    [
        ("a.txt", "expl", EITHER, "expl"),
        ("a.ddl", "expl", EITHER, "expl"),
        ("a.txt", "ddl", EXPL, "ddl"),
        ("a.expl", "ddl", EITHER, "expl"),
        ("a.txt", "plaintext", EXPL, "expl"),
        ("mapped.ddl", "ddl", EITHER, "expl"),
    ],
    ids=[
        "ExpL in .txt",
        "ExpL in .ddl",
        "DDL in .txt",
        "the suffix outranks DDL",
        "by its text",
        "the config outranks it",
    ],
)
def test_the_editor_names_the_language(ide, project, name, language, text, chosen):
    project.write({"ddllint.toml": 'languages.expl = ["mapped.*"]'})
    document = ide.open(name, text, language).document(name)
    assert document.project.session.language_of(document.path).name == chosen


def test_the_editor_follows_a_change_of_language(ide):
    for language, names in ("ddl", ["a"]), ("expl", []), ("ddl", ["a"]):
        outline = ide.open("a.txt", EITHER, language).ask("outline", "a.txt")
        assert [symbol.name for symbol in outline] == names
