"""One mistake is reported once, and before its effects."""

import json

import pytest
from titles import cases

from ddllint.plugin import Rule, group_findings
from ddllint.plugin.testing import findings_of, fixed

SCHEMA = "struct Row { int id; text name; };\nstruct Table { Row[] rows; };\n"


def table(name, rows, schema="z.ddl"):
    return f"include <{schema}>\nTable {name} = {{ {{\n" + ",\n".join(rows) + "\n} };\n"


def sizes(source, *rules, **options):
    return [1 + len(group.others) for group in group_findings(findings_of(source, *rules, **options))]


@pytest.fixture
def stale(project):
    row = '{ 1, "x", 0 }'
    return project.write({"z.ddl": SCHEMA, "a.ddl": table("a", [row] * 5), "b.ddl": table("b", [row] * 2)})


@pytest.mark.parametrize(("format", "heading"), [("text", "error["), ("github", "::error ")])
def test_people_get_the_first_and_a_count(stale, format, heading):
    result = stale.run("check", "--output-format", format)
    assert result.stdout.count(heading) == 1
    assert "4 more like it in `a.rows[…]`, and 2 in b.ddl; --show-all lists them" in result.stdout
    assert "7 errors in 1 group" in result.stderr
    listed = stale.run("check", "--output-format", format, "--show-all").stdout
    assert (listed.count(heading), "more like it" in listed) == (7, False)


def test_programs_get_every_finding(stale):
    stale.write({"c.ddl": "int a = 1 +;\nint b = 2 +;"})
    groups = [finding["group"] for finding in stale.findings()]
    assert [groups.count(group) for group in dict.fromkeys(groups)] == [7, 1, 1]
    assert stale.run("check", "--output-format", "concise").stdout.count("\n") == 9
    assert len(json.loads(stale.run("check", "--output-format", "sarif").stdout)["runs"][0]["results"]) == 9


def test_many_files_are_counted(project):
    project.write({f"f{index:02}.ddl": "int a = nothing;" for index in range(20)})
    assert "1 in f06.ddl, and 13 in 13 other files;" in project.run("check").stdout


@cases(
    ("source", "expected"),
    {
        "names in included files": (
            "scope A { include <x.ddl> } scope B { include <x.ddl> include <y.ddl> }",
            [2, 1],
        ),
        "one name by two paths": ("scope A { int a = x; } int b = A#x;", [2]),
        "two names": ("int a = x; int b = y; int c = x;", [2, 1]),
        "a missing scope and missing members": (
            "int a = Gone#x; int b = Gone#y; scope A {} int c = A#x; int d = A#y;",
            [2, 1, 1],
        ),
        "mismatches by field": (SCHEMA + 'Row a = { "x" }; Row[] b = { { "y" }, { 1, {1} } };', [2, 1]),
        "fields in lists and in reads": (
            SCHEMA + "Row a = { .p = 1, .q = 2 }; Row b = { .p = 1 }; int c = a.p; int d = b.p;",
            [2, 1, 2],
        ),
        "overflows by constant": ("uint8[][] a = { { 300, 301 }, { 302 } }; uint8[] b = { 303 };", [3, 1]),
        "one ? name in two scopes": (
            "struct S { int a = ?X; }; scope A { S s = {}; } scope B { S t = {}; }",
            [2],
        ),
    },
)
def test_what_makes_one_cause(source, expected):
    assert sizes(source) == expected


def test_a_shifted_list_is_one_cause():
    wide = "struct Wide {" + "".join(f"int n{i}; int[] a{i};" for i in range(4)) + "};"
    assert sizes(wide + "Wide w = { {1}, 2, {3}, 4, {5}, 6, {7} };") == [7]
    assert sizes(wide + "Wide w = { {1}, 2, {3}, 4, {5}, {6}, 7, {8} };") == [1] * 5
    assert sizes(wide + "Wide w = { {1}, 2, {3} };") == [1] * 3


def test_two_schemas_with_one_struct_name_are_two_causes():
    files = {"y.ddl": SCHEMA, "z.ddl": SCHEMA, "other.ddl": table("t", ['{ "x" }'], "y.ddl")}
    assert sizes(table("t", ['{ "x" }']), files=files) == [1, 1]


def test_all_that_an_emptied_file_had_is_one_cause():
    assert sizes(
        "// ddllint: prelude=z.ddl\nRow a = {}; Table b = {}; int c = Limit;", files={"z.ddl": "// Gone."}
    ) == [3]


def test_a_plugin_groups_its_own():
    class Named(Rule):
        name = "team/named"

        def check(self, program):
            for definition in program.definitions.values():
                yield self.finding(definition.span, "named", group=definition.short_name[0])

    assert sizes("int a1 = 1; int b1 = 1; int a2 = 1;", Named) == [2, 1]


@cases(
    ("schema", "user"),
    {"the schema sorts first": ("a.ddl", "z.ddl"), "the user sorts first": ("z.ddl", "a.ddl")},
)
@cases(
    ("in_schema", "in_user"),
    {
        "included": ("", "include <{schema}>"),
        "a stated prelude": ("", "// ddllint: prelude={schema}"),
        "inferred": ("", ""),
        "the schema includes it": ("include <{user}>", ""),
    },
)
@cases(
    "mistake",
    {"a misspelt struct": ("struct Row", "struct Rwo"), "a failing default": ("int id", "int id = 1 / 0")},
)
def test_a_schema_comes_before_its_user(project, schema, user, in_schema, in_user, mistake):
    in_schema, in_user = (text.format(schema=schema, user=user) for text in (in_schema, in_user))
    data = '\nTable t = {}; Row r = { "x" };'
    project.write({schema: SCHEMA.replace(*mistake) + in_schema, user: in_user + data})
    for _ in "cold", "cached":
        assert [finding["path"] for finding in project.findings()] == [schema, user]


def test_files_that_do_not_depend_on_each_other_stay_sorted(project):
    project.write({"a.ddl": "include <c.ddl> include <b.ddl> int a = 1/0;", "b.ddl": "int b = 1/0;"})
    project.write({"c.ddl": "int c = 1/0;"})
    assert [finding["path"] for finding in project.findings()] == ["a.ddl", "b.ddl", "c.ddl"]


@cases(
    ("definition", "use", "misspelt"),
    {
        "a struct": ("struct Targte {};", "Target t{} = {{}};", "Targte"),
        "a constant": ("int Widht = 1;", "int w{} = Width;", "Widht"),
        "a scope": ("scope Colros { int red = 1; }", "int c{} = Colors#red;", "Colros"),
        "a field": ("struct Box { int widht; };", "Box b{} = {{ .width = 1 }};", "widht"),
        "a ? name": ("int Widht = 1; struct Box { int w = ?Width; };", "Box b{} = {{}};", "Widht"),
    },
)
def test_an_unused_definition_may_be_the_typo(definition, use, misspelt):
    many = "\n".join([definition, *map(use.format, range(3))])
    for finding in findings_of(many):
        assert f"program uses `{misspelt}`, defined at " in finding.help and "main.ddl:1:" in finding.help
    assert fixed(many, unsafe=True) == many
    assert "did you mean" in findings_of(f"{definition}\n{use.format(0)}")[0].help


def test_uses_add_up_across_files_and_a_used_definition_is_no_suspect(project):
    project.write({f"{name}.ddl": "include <z.ddl> Book Data = {};" for name in "abc"})
    project.write({"z.ddl": "struct Bokk {};"})
    assert "nothing in this program uses `Bokk`, defined at z.ddl:1:8" in project.run("check").stdout
    project.write({"z.ddl": "struct Bokk {}; Bokk sample = {};"})
    assert "did you mean `Bokk`?" in project.run("check").stdout
