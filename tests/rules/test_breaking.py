from titles import cases

from ddllint.lint.registry import Registry
from ddllint.plugin.testing import findings_of

BREAKING = [rule for rule in Registry().rules.values() if rule.family == "breaking"]
OLD = """
type Port = uint16;
int Size = 2;
struct A {}; struct B {};
struct S { Port port; int[Size] pair; text name = "x"; int late = ?Size; {A,B} *link; int twice = Size * 2; };
"""


@cases(
    ("before", "after", "expected"),
    {
        "a field is appended": ("Size * 2; }", "Size * 2; int more = 1; }", []),
        "a number is widened": ("uint16", "uint32", []),
        "a pointer is widened": ("{A,B}", "{B,S,A}", []),
        "a default is respelt": ('"x"', "'' + 'x'", []),
        "an empty struct grows": ("struct A {};", "struct A { int a; }; struct C {};", []),
        "a sign is added": (
            "uint16",
            "sint16",
            ["changed-type `Port` was narrowed", "changed-type `S.port` was narrowed"],
        ),
        "a pointer is narrowed": ("{A,B}", "A", ["changed-type `S.link` was narrowed"]),
        "another type": ("text name", "int[] name", ["changed-type `S.name` changed from `text` to `int[]`"]),
        "another default": ('"x"', '"y"', ['changed-default from `"x"` to `"y"`']),
        "a default is removed": (' = "x"', "", ['changed-default from `"x"` to `{}`']),
        "a late default changes": ("?Size", "?Size + 1", ["changed-default `S.late`"]),
        "a constant changes": (
            "Size = 2",
            "Size = 1",
            ["changed-type `S.pair` was narrowed", "changed-default `S.late`", "changed-default `S.twice`"],
        ),
        "a field is removed": (" int twice = Size * 2;", "", ["removed-field `S.twice`"]),
        "a field is renamed": ("text name", "text title", ["removed-field renamed to `title`"]),
        "a field is inserted": (
            "{A,B} *link;",
            "int n; {A,B} *link;",
            ["moved-field from position 5 to 6", "moved-field `S.twice`"],
        ),
        "an alias is removed": ("type Port = uint16;", "", ["removed-definition the alias `Port`"]),
    },
)
def test_what_breaks(before, after, expected):
    found = findings_of(OLD.replace(before, after), *BREAKING, earlier=OLD)
    found = [finding for finding in found if finding.rule in {rule.name for rule in BREAKING}]
    assert len(found) == len(expected), found
    for finding, words in zip(found, expected, strict=True):
        rule, _, part = words.partition(" ")
        assert (finding.rule, part in finding.message) == (rule, True), finding.message


def test_the_family_is_off_until_selected_and_needs_a_revision(repo):
    repo.commit({"schema.ddl": "struct S { int a; int b; };\n", "data.ddl": "S s = {}; S t = {};\n"})
    repo.write({"schema.ddl": "struct S { int a; };\n", "data.ddl": "S s = {};\n"})
    assert repo.places("--against", "HEAD") == repo.places("--select", "breaking") == []
    assert "`breaking` finds nothing without --against" in repo.run("check", "--select", "breaking").stderr
    assert repo.places("--against", "HEAD", "--select", "breaking") == ["schema.ddl:1:removed-field"]


def test_a_deleted_schema_is_removed_and_a_moved_one_is_not(repo):
    repo.commit({"a.ddl": "struct A { int a; };", "b.ddl": "struct B { text b; };", "data.ddl": "int n = 1;"})
    repo.git("mv", "b.ddl", "moved.ddl")
    repo.git("rm", "a.ddl", "data.ddl")
    assert repo.places("--against", "HEAD") == []
    assert repo.places("--against", "HEAD", "--select", "breaking") == ["a.ddl:1:removed-definition"]


def test_a_definition_behind_a_syntax_error_is_not_called_removed():
    found = findings_of(
        "struct A { int a;\nstruct B {};", *BREAKING, earlier="struct A { int a; };\nstruct B {};"
    )
    assert {finding.rule for finding in found} == {"syntax-error"}


@cases("default", {"a ? name": "?X", "a sum with it": "?X + Step", "a plain name": "X"})
@cases(
    "head",
    {
        "included": "include <s.ddl>",
        "as a prelude": "// ddllint: prelude=s.ddl",
        "with a struct of its own": "include <s.ddl> struct T {};",
    },
)
def test_a_default_does_not_change_with_the_datas_own_constant(project, default, head):
    schema, data = f"int Step = 1; struct S {{ int a = {default}; }};", head + "\nint X = 1; S s = {};"
    project.write({"s.ddl": schema, "d.ddl": data}).commit().write({"d.ddl": data.replace("X = 1", "X = 2")})
    arguments = "--against", "HEAD", "--select", "changed-default"
    assert project.places(*arguments) == []
    project.write({"s.ddl": schema.replace("Step = 1", "Step = 2")})
    assert project.places(*arguments) == ["s.ddl:1:changed-default"] * ("Step" in default)
