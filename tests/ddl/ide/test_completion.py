"""Completion, on text that is half typed."""

import pytest

KNOWN = """
Box box = {};
struct Point { int x; int y; };
struct Box { Point corner; Box *next; const int Sides = 4; };
Box[] boxes = { box };
Box *p = &box;
{Point,Box} *any = &box;
scope A { int one = 1; type Byte = uint8; scope B { int two = 2; } }
"""
POINT, BOX = ["x", "y"], ["corner", "next"]


def offered(ide, typed, before="", after=""):
    ide.open("a.ddl", before + typed.replace("|", "") + after)
    return ide.completions("a.ddl", typed)


@pytest.mark.parametrize("around", [{"before": KNOWN}, {"after": KNOWN}], ids=["at the end", "at the start"])
def test_fields_and_members(ide, around):
    expected = {
        "int v = box.|": BOX,
        "v = box.|": BOX,
        "int v = box.cor|;": BOX,
        "int v = 1 + box.corner.|": POINT,
        "int v = p->|": BOX,
        "int v = p->next->corner.|;": POINT,
        "int v = (*p).|": BOX,
        "int v = (boxes+1)->|": BOX,
        "int v = boxes[A#one].|": BOX,
        "int v = any->|": BOX,
        "int[box.|] v = {};": BOX,
        "Box v = { .|": BOX,
        "Box v = { .| };": BOX,
        "Box v = { .next = p, .|": ["corner"],
        "Box v = { .corner = { .|": POINT,
        "Box[] v = { {}, { { .| } } };": POINT,
        "Box v = box { .|": BOX,
        "struct T { Point at = { .| }; };": POINT,
        "int v = A#|": ["one", "Byte", "B"],
        "int v = #A#B#t|;": ["two"],
        "int v = Box#|": ["Sides"],
        "scope A { scope B { int v = ..#|; } }": ["one", "Byte", "B"],
        "A#|": ["Byte", "B"],
        "int v = A#one.|": [],
        "ip v = 10.|": [],
        "int w|": [],
        'text v = "box.|";': [],
        "// box.|": [],
        "/* box.| */": [],
    }
    assert {typed: offered(ide, typed, **around) for typed in expected} == expected


def test_names_suit_the_place(ide):
    values = set(offered(ide, "scope A { int v = |", before=KNOWN))
    assert {"one", "box", "A", "B", "null"} <= values
    assert values.isdisjoint({"two", "Point", "struct", "corner"})
    types = set(offered(ide, "  Poi|", before=KNOWN))
    assert {"Point", "A", "struct", "uint8"} <= types
    assert types.isdisjoint({"box", "Byte", "null"})
    assert "two" in offered(ide, "struct T { int f = ?t|; };", before=KNOWN)


def test_the_prelude_is_found_for_the_only_definition_while_it_is_typed(ide, project):
    project.write({"types.ddl": "struct Point { int x; int y; };\n"})
    assert offered(ide, "Point[] v = { { .|") == POINT
