"""`Program.references`, and the record of includes that it shares with `Program.includes`."""

import re

from titles import cases

from ddllint.plugin import Rule
from ddllint.plugin.testing import findings_of


def program_of(text, **files):
    programs = []

    class Capture(Rule):
        """Keeps the program."""

        name = "test/capture"

        def check(self, program):
            programs.append(program)
            return iter(())

    findings_of(text, Capture, files={f"{name}.ddl": content for name, content in files.items()})
    return programs[0]


TWO_STRUCTS = "struct S { int a; }; struct U { int a; }; "


# A `$` stands before each reference.
@cases(
    ("name", "marked"),
    {
        "a constant, by any path": (
            "#x",
            "int x = 1; int y = $x + #$x; int[$x] a = {}; scope A { int x = 2; int z = x + ..#$x; } // x",
        ),
        "not fields, strings or comments": (
            "#x",
            "int x = 1; struct S { int x; }; S s = { .x = $x }; text t = 'x'; int y = s.x;",
        ),
        "an alias": (
            "#T",
            "type T = int; $T a = $T(1); $T * [] p = {}; scope A { type T = text; T b = 'b'; }",
        ),
        "a struct": ("#S", "struct S { const int k = 1; $S * next; }; $S s = {}; int n = $S#k;"),
        "a field, not its namesake": (
            "#S.a",
            TWO_STRUCTS + "S s = { .$a = 1 }; U u = { .a = s.$a }; int n = u.a;",
        ),
        "a field, through pointers": (
            "#S.a",
            TWO_STRUCTS + "S[] s = { { 1 }, { .$a = 2 } }; int n = (s + 1)->$a + (*s).$a + 1[s].$a;",
        ),
        "a field, through a pointer to two structs": (
            "#S.a",
            TWO_STRUCTS + "S s = {}; U u = {}; {S,U} * [] p = { &s, &u }; int n = p[0]->$a + p[1]->a;",
        ),
        "a ? name": (
            "#A#k",
            "struct S { int a = $?k; }; scope A { int k = 1; S s = {}; } scope B { int k = 2; }",
        ),
        "beside errors": ("#x", "int x = 1; int y = $x + ; int z = missing + $x;"),
        "none": ("#unused", "int unused = 1;"),
    },
)
def test_references_are_the_names_that_mean_the_definition(name, marked):
    program = program_of(marked.replace("$", ""))
    marks = re.finditer(r"\$(\??\w+)", marked)
    expected = [(mark.start() - before, mark[1]) for before, mark in enumerate(marks)]
    assert [(span.start, span.text) for span in program.references(program.definitions[name])] == expected


def test_a_file_in_two_scopes_refers_to_the_definitions_of_each():
    program = program_of(
        "int g = 1; scope A { int k = 1; include <part.ddl> } scope B { int k = 2; include <part.ddl> }",
        part="int n = k + g;",
    )
    [in_a], [in_b], [shared] = (program.references(program.definitions[n]) for n in ("#A#k", "#B#k", "#g"))
    assert (in_a.text, shared.text) == ("k", "g")
    assert in_a == in_b
    assert in_a.via.start < in_b.via.start


def test_includes_are_listed_in_order_with_repeats_and_failures():
    program = program_of(
        "scope A { include <a.ddl> } include <absent.ddl> scope B { include <a.ddl> }",
        a="include <b.ddl>",
        b="include <a.ddl>",
    )
    names = [re.search(r"<(\w+)", span.text)[1] for span in program.includes()]
    assert names == ["a", "b", "a", "absent", "a", "b", "a"]
    assert sorted(map(program.inclusions, program.sources)) == [1, 2, 2]
