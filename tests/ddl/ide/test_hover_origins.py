"""Hover shows where a value comes from, and the comment above a definition."""

import pytest

PROGRAM = """\
struct Style { int size = 12; int color = ?Ink; };
int Ink = 0Fh;
Style plain = {};
Style heading = plain { .size = plain.size * 2 };
int shade = heading.color;
"""


def test_a_constant_has_the_chain_that_produced_it(ide):
    assert ide.open("a.ddl", PROGRAM).hover("a.ddl", "|shade").splitlines() == [
        "int shade = 15",
        "Origin",
        "copied from #heading.color  // a.ddl:5",
        "copied from #plain.color  // a.ddl:4",
        "the default of Style.color, `?Ink`  // a.ddl:1",
        "bound to #Ink = 0Fh  // a.ddl:2",
    ]


@pytest.mark.parametrize(
    ("cursor", "step"),
    [
        pytest.param("heading.|color", "copied from #plain.color", id="a field that is read"),
        pytest.param("* |2", "reads #plain.size = 12", id="an item"),
        pytest.param("Style |plain", "bound to #Ink", id="the fields that a list leaves out"),
    ],
)
def test_a_part_has_its_origin(ide, cursor, step):
    assert step in ide.open("a.ddl", PROGRAM).hover("a.ddl", cursor)


def test_a_literal_needs_no_origin(ide):
    assert ide.open("a.ddl", PROGRAM).hover("a.ddl", "int |Ink") == "int Ink = 15"


def test_a_long_chain_is_cut(ide):
    ide.open("a.ddl", "int c0 = 0;" + "".join(f"int c{i + 1} = c{i};" for i in range(50)))
    lines = ide.hover("a.ddl", "|c50").splitlines()
    assert (len(lines), lines[-1]) == (11, "…")


@pytest.mark.parametrize("newline", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize(
    ("above", "shown"),
    [
        pytest.param("// In metres.\n// Never 0.\n", ["// In metres.", "// Never 0."], id="lines"),
        pytest.param("  /* In\n   * metres. */\n", ["/* In", " * metres. */"], id="block"),
        pytest.param("// A heading\n\n// In metres.\n", ["// In metres."], id="after a heading"),
        pytest.param("// A heading\n\n", [], id="only a heading"),
        pytest.param("int b = 2; // About b.\n", [], id="about the line before"),
        pytest.param("// In metres.\n// ddllint: ignore[leading-zero]\n", ["// In metres."], id="directive"),
        pytest.param("/*\n" + "x\n" * 30 + "*/\n", ["/*", *["x"] * 9, "…", "*/"], id="long"),
    ],
)
def test_the_comment_above_a_definition(ide, above, shown, newline):
    ide.open("a.ddl", f"{above}int width = 1;\nint use = width + 1;".replace("\n", newline))
    assert ide.hover("a.ddl", "|width + 1").splitlines() == [*shown, "int width = 1"]


def test_a_struct_and_a_field_have_their_comments_where_they_are_used(ide):
    ide.open("a.ddl", "// A room.\nstruct S {\n  // In metres.\n  int width;\n};\nS s = { 4 };")
    assert ide.hover("a.ddl", "|S s").startswith("// A room.\nstruct S {")
    assert "// In metres.\nint s.width = 4" in ide.hover("a.ddl", "|4")
