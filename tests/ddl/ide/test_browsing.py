"""Hover, hints and navigation."""

import pytest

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
def opened(ide, project):
    project.write({"types.ddl": TYPES, "main.ddl": MAIN, "more.ddl": MORE})
    project.write({"other.ddl": "int Floor = 9;\nPoint q = { .x = 5 };\n"})
    for name in ("main.ddl", "types.ddl", "more.ddl"):
        ide.open(name)
    return ide


def test_hover(opened):
    expected = {
        "int s|um": ["int sum = 14"],
        "+ extra|;": ["int extra = 2"],
        "Box *|last": ["Box * last = &boxes[1]", "Points to", '.name = "two"'],
        "{2,|3}": ["`Point.y`", "int boxes[0].corner.y = 3"],
        ", |{2,3}": ["`Box.corner`", "{ .x = 2, .y = 3 }"],
        "{|4}": ["boxes[1].corner.x = 4"],
        "boxes+|1 }": ["`Box.next`", "&boxes[1]"],
        "->corner.|y": ["int Point.y = ?Floor", "int y = 1"],
        "|Byte(": ["type Byte = uint8"],
        "|Point p": ["struct Point {", "int x;"],
        "|A#p": ["scope A"],
    }
    for place, parts in expected.items():
        text = opened.hover("main.ddl", place)
        assert [part for part in parts if part not in text] == [], text
    assert opened.hover("main.ddl", "|int Floor") is None
    assert "int A#Floor = 7" in opened.hover("types.ddl", "?Fl|oor")


def test_hover_trims_a_huge_value(ide):
    ide.open("a.ddl", f'int[1000][1000] big = {{}};\ntext long = "{"x" * 9000}";\nint bad = 1/0;')
    big, long = ide.hover("a.ddl", "|big"), ide.hover("a.ddl", "|long")
    assert "980 more" in big
    assert "9,000 characters" in long
    assert len(big) + len(long) < 1500
    assert ide.hover("a.ddl", "|bad") == "int bad"


def test_hover_shows_every_field_of_a_large_struct(ide):
    ide.open("a.ddl", "struct S { int[99][99] a; int[99][99] b; int c = 7; } s = {};")
    text = ide.hover("a.ddl", "|s = ")
    assert ".b = {" in text
    assert ".c = 7" in text


def test_hints(opened):
    shown = '{ { name:"one" , corner:{x:2,y:3} , next:boxes+1 } , { .name = "two", .corner = {x:4} } };'
    assert shown in opened.hinted("main.ddl")
    start = MAIN.index("2,3")
    assert opened.hinted("main.ddl", start, start + 3) == MAIN.replace("{2,3}", "{x:2,y:3}")


def test_hints_in_defaults_overrides_and_half_typed_lists(ide):
    text = "struct P { int a; int b; }; struct Q { P p = {@1}; } q = {$({@1,%2,3}) {.b = 1}};\nP r = {@1, %2"
    ide.open("a.ddl", text.translate(str.maketrans("", "", "@$%")))
    assert ide.hinted("a.ddl") == text.replace("@", "a:").replace("%", "b:").replace("$", "p:")


def test_definitions(opened):
    expected = {
        "|Box[]": ["types.ddl:2:Box"],
        "+ |extra": ["more.ddl:1:extra"],
        "A#|Floor": ["main.ddl:5:Floor"],
        "|A#p": ["main.ddl:5:A", "more.ddl:2:A"],
        "A#p.|x": ["types.ddl:1:x"],
        "last->|corner": ["types.ddl:2:corner"],
        "(*last).corner.|x": ["types.ddl:1:x"],
        ".|name": ["types.ddl:2:name"],
        "|Byte(": ["types.ddl:3:Byte"],
        "<mo|re.ddl>": ["more.ddl:1:"],
        '"o|ne"': [],
    }
    assert {place: opened.definitions("main.ddl", place) for place in expected} == expected
    assert opened.definitions("more.ddl", "|Floor") == ["main.ddl:2:Floor"]


def test_a_late_name_leads_to_all_that_it_binds_to(opened):
    found = opened.definitions("types.ddl", "?|Floor")
    assert found == ["main.ddl:2:Floor", "main.ddl:5:Floor", "other.ddl:1:Floor"]


def test_a_file_included_in_two_scopes_has_two_meanings(ide, project):
    root = "scope A { int n = 1; include <part.ddl> }\nscope B { int n = 2; include <part.ddl> }\n"
    project.write({"root.ddl": root, "part.ddl": "int m = n+..#A#n;"})
    ide.open("part.ddl")
    assert ide.definitions("part.ddl", "|n+") == ["root.ddl:1:n", "root.ddl:2:n"]
    assert ide.definitions("part.ddl", "A#|n") == ["root.ddl:1:n"]
    assert "int B#m = 3" in ide.hover("part.ddl", "|m =")


def test_references(opened):
    assert opened.references("main.ddl", "int |Floor = 1") == ["more.ddl:1:Floor", "types.ddl:1:?Floor"]
    assert opened.references("main.ddl", "|Point p", declarations=True) == [
        *("main.ddl:5:Point", "other.ddl:2:Point", "types.ddl:1:Point", "types.ddl:2:Point")
    ]
    assert opened.references("types.ddl", "int |x") == ["main.ddl:6:x", "main.ddl:6:x", "other.ddl:2:x"]


def test_go_to_type(opened):
    expected = {
        "Box *|last": ["types.ddl:2:Box"],
        "last->|corner": ["types.ddl:1:Point"],
        "|Byte(": ["types.ddl:3:Byte"],
        ", |{2,3}": ["types.ddl:1:Point"],
        "int |sum": [],
    }
    for place, types in expected.items():
        assert opened.places(opened.at("type_definitions", "main.ddl", place)) == types


def test_contracts_show_in_hover_and_their_names_lead_somewhere(ide):
    contract = "// ddllint: must[1..Most]"
    ide.open("m.ddl", f"int Most = 8;\nstruct S {{\n  int room; {contract}\n}};\nS s = {{ 4 }};")
    assert f"int S.room\n{contract}" in ide.hover("m.ddl", "|room")
    assert f"int s.room = 4\n{contract}" in ide.hover("m.ddl", "|4")
    assert "int Most = 8" in ide.hover("m.ddl", "..M|ost")
    assert ide.definitions("m.ddl", "..M|ost") == ["m.ddl:1:Most"]
    assert ide.references("m.ddl", "int |Most") == ["m.ddl:3:Most"]
