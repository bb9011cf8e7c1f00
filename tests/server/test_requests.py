"""Each request through the real protocol. tests/ddl/ide tests the features themselves."""

import pytest
from lsprotocol import types as lsp

pytestmark = pytest.mark.asyncio

TYPES = """\
struct Point { int x; int y = ?Floor; };
struct Box { text name; Point corner; Box *next; };
type Byte = uint8;
"""
MAIN = """\
include <more.ddl>
int Floor = 1;
Box[] boxes = { { "one" , {2,3} , boxes+1 } , { .name = "two", .corner = {4} } };
Box *last = boxes+1;
scope A { int Floor = 7;  Point p = {}; }
int sum = A#p.x + last->corner.y + (*last).corner.x + Byte(A#Floor) + extra;
"""
MORE = "int extra = Floor*2;\nscope A { int more = 0; }\n"


@pytest.fixture
def opened(editor, project):
    project.write({"types.ddl": TYPES, "main.ddl": MAIN, "more.ddl": MORE})
    project.write({"other.ddl": "int Floor = 9;\nPoint q = { .x = 5 };\n"})
    for name in ("main.ddl", "types.ddl", "more.ddl"):
        editor.open(name)
    return editor


async def test_a_request_answers_for_the_text_just_typed(opened):
    opened.edit("more.ddl", "Floor*2", "Floor*30")
    assert "int sum = 42" in await opened.hover("main.ddl", "int |sum")


async def test_hints(opened):
    shown = '{ { name:"one" , corner:{x:2,y:3} , next:boxes+1 } , { .name = "two", .corner = {x:4} } };'
    assert shown in await opened.hinted("main.ddl")
    start, end = (opened.at("main.ddl", place)["position"] for place in ("{|2,3", "2,3|}"))
    assert await opened.hinted("main.ddl", lsp.Range(start, end)) == MAIN.replace("{2,3}", "{x:2,y:3}")


async def test_outline(editor):
    editor.open(
        "a.ddl", "scope A {\n struct S { int a; const int k = 1; };\n type T = S *;\n}\nint[2] half = {1,"
    )
    scope, half = await editor.client.text_document_document_symbol_async(
        lsp.DocumentSymbolParams(editor.id("a.ddl"))
    )
    struct, alias = scope.children
    assert [(item.name, item.kind.name) for item in (scope, struct, *struct.children, half)] == [
        *(("A", "Namespace"), ("S", "Struct"), ("a", "Field"), ("k", "Constant"), ("half", "Constant"))
    ]
    assert (editor.covered("a.ddl", alias.range), alias.detail) == ("type T = S *;", "S *")


async def test_a_client_with_few_capabilities(unstarted):
    hover = lsp.HoverClientCapabilities(content_format=[lsp.MarkupKind.PlainText])
    editor = await unstarted.start(
        like=lsp.ClientCapabilities(text_document=lsp.TextDocumentClientCapabilities(hover=hover))
    )
    editor.open("a.ddl", "scope A { int a = 1; }")
    symbols = await editor.client.text_document_document_symbol_async(
        lsp.DocumentSymbolParams(editor.id("a.ddl"))
    )
    assert [(item.name, item.container_name) for item in symbols] == [("A", None), ("a", "A")]
    assert await editor.hover("a.ddl", "|a =") == "int A#a = 1"
    assert editor.requests == []


async def test_colours(editor):
    editor.open(
        "a.ddl", "/* one\r\ntwo */ scope A { struct S { ip f; }; }\nA#S s = {.f = 0FFh}; // 'end'\n/* open"
    )
    assert await editor.colours("a.ddl") == [
        *(("/* one", "comment"), ("two */", "comment"), ("scope", "keyword"), ("A", "namespace")),
        *(("struct", "keyword"), ("S", "struct"), ("ip", "type"), ("f", "property")),
        *(("A", "namespace"), ("S", "struct"), ("s", "variable"), ("=", "operator"), ("f", "property")),
        *(("=", "operator"), ("0FFh", "number"), ("// 'end'", "comment"), ("/* open", "comment")),
    ]
    part = await editor.colours("a.ddl", lsp.Range(lsp.Position(2, 0), lsp.Position(2, 3)))
    assert part == [("A", "namespace"), ("S", "struct")]


async def test_highlights_go_by_meaning(opened):
    params = lsp.DocumentHighlightParams(**opened.at("main.ddl", "A#|Floor"))
    found = await opened.client.text_document_document_highlight_async(params)
    assert [(item.range.start.line + 1, item.kind.name) for item in found] == [(5, "Write"), (6, "Read")]


async def test_includes_are_links(editor, project):
    project.write({"inc/a b.ddl": "", "schema/S.ddl": "struct S {};"})
    project.write({"p.ddl": ""})
    includes = "include <inc\\a b.ddl>\ninclude <gone.ddl>\ninclude <pretext:/S.ddl>\n"
    editor.open("m.ddl", f"// ddllint: prelude=p.ddl\n{includes}S s = {{}};")
    links = await editor.client.text_document_document_link_async(lsp.DocumentLinkParams(editor.id("m.ddl")))
    assert [(editor.covered("m.ddl", link.range), editor.name(link.target)) for link in links] == [
        ("p.ddl", "p.ddl"),
        ("inc\\a b.ddl", "inc/a b.ddl"),
        ("pretext:/S.ddl", "schema/S.ddl"),
    ]


async def test_workspace_symbols_need_no_open_file(editor, project):
    project.write({"types.ddl": TYPES, "main.ddl": MAIN, "sql/t.ddl": "int Floor = 0;"})
    project.write({"ddllint.toml": 'exclude = ["sql"]'})

    async def search(query):
        found = await editor.client.workspace_symbol_async(lsp.WorkspaceSymbolParams(query))
        return [(editor.place(item.location), item.container_name) for item in found]

    assert await search("flr") == [("main.ddl:2:Floor", None), ("main.ddl:5:Floor", "A")]
    assert await search("a#floor") == [("main.ddl:5:Floor", "A")]
    assert await search("Point.x") == [("types.ddl:1:x", "Point")]
    assert await search("box") == [("types.ddl:2:Box", None), ("main.ddl:3:boxes", None)]
    assert await search("[^\\") == []
    editor.open("types.ddl", "struct Crate {};")
    assert await search("box") == [("main.ddl:3:boxes", None)]


FOLDED = """\
// One,
// two.
include <a.ddl>
include <b.ddl>
/* Three,
   four. */
scope A
 {
  int[][] a = { {
    1 // }
  }, { 2,
    3
  } };
 }
int b = {
"""


async def test_folding(editor):
    editor.open("m.ddl", FOLDED)
    found = await editor.client.text_document_folding_range_async(lsp.FoldingRangeParams(editor.id("m.ddl")))
    assert [(fold.start_line + 1, fold.end_line + 1, fold.kind) for fold in found] == [
        (1, 2, "comment"),
        (3, 4, "imports"),
        (5, 6, "comment"),
        (7, 13, None),
        (9, 12, None),
        (11, 12, None),
    ]


async def test_signature_help_follows_a_list_that_is_being_typed(editor):
    expected = {
        "Box b = {|": "text name",
        'Box b = { "a,😀" , |\nint next = 1;': "Point corner",
        'Box b = { "a" , { 1 ,| } };': "int y = ?Floor",
        'Box b = { "a" , { 1 , 2 }| };': "Point corner",
        'Box[] b = { {} , { "a" , {} , b+(1|) } };': "Box * next",
        "Box b = { .next = |": "Box * next",
        "Point p = { 1 , 2 , |": "`Point` has no more fields.",
        "Point p = { 1 , 2 };|": None,
        "int[] a = { 1 , |": None,
    }
    editor.open("m.ddl", "")
    for place, reached in expected.items():
        editor.retype("m.ddl", TYPES + place.replace("|", ""))
        params = lsp.SignatureHelpParams(**editor.at("m.ddl", place))
        found = await editor.client.text_document_signature_help_async(params)
        signature = found and found.signatures[0]
        if signature and signature.parameters:
            assert signature.label[slice(*signature.parameters[found.active_parameter].label)] == reached
        else:
            assert (signature and signature.documentation) == reached


async def test_navigation_hover_and_completion(opened):
    assert await opened.definitions("main.ddl", "|A#p") == ["main.ddl:5:A", "more.ddl:2:A"]
    assert await opened.references("main.ddl", "int |Floor = 1") == ["more.ddl:1:Floor", "types.ddl:1:?Floor"]
    assert "main.ddl:2:Floor" in await opened.references("main.ddl", "int |Floor = 1", declarations=True)
    assert (await opened.hover("main.ddl", "int s|um")).startswith("```ddl\nint sum = 14\n```\n\nOrigin\n")
    assert await opened.hover("main.ddl", "|int Floor") is None
    assert await opened.completions("main.ddl", "A#p.|x") == ["x", "y"]
    params = lsp.TypeDefinitionParams(**opened.at("main.ddl", "Box *|last"))
    found = await opened.client.text_document_type_definition_async(params)
    assert [opened.place(item) for item in found] == ["types.ddl:2:Box"]
