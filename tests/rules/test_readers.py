"""What readers demand with no set-up."""

import json

from titles import cases

import ddllint
from ddllint.plugin.testing import findings_of


def includes(count, name="empty.ddl"):
    return f"include <{name}>\n" * count


def found(source, **files):
    files = {"empty.ddl": "", **{name.replace("_", "."): text for name, text in files.items()}}
    return [
        (finding.rule, finding.path.rpartition("/")[2], finding.line)
        for finding in findings_of(source, files=files)
    ]


def test_the_first_include_past_the_limit_is_the_one_error():
    assert found(includes(100)) == []
    assert found(includes(150)) == [("too-many-includes", "main.ddl", 101)]


def test_repeats_and_the_includes_of_a_prelude_count():
    assert found(includes(10, "ten.ddl"), ten_ddl=includes(10)) == [("too-many-includes", "ten.ddl", 1)]
    main = "// ddllint: prelude=types.ddl\n" + includes(2)
    assert found(main, types_ddl=includes(98)) == []
    assert found(main, types_ddl=includes(99)) == [("too-many-includes", "main.ddl", 3)]


def test_a_generated_include_counts_and_a_cycle_is_only_a_cycle():
    source = includes(100) + includes(1, "made.ddl")
    assert found(source, ddllint_toml='generated = ["made.ddl"]') == [("too-many-includes", "main.ddl", 101)]
    assert found(includes(1, "main.ddl")) == [("include-cycle", "main.ddl", 1)]


def test_the_config_sets_the_limit():
    assert found(includes(150), ddllint_toml="max-includes = 150") == []
    assert found(includes(2), ddllint_toml="max-includes = 0") == [("too-many-includes", "main.ddl", 1)]


def test_the_values_are_given_all_the_same(project):
    project.write({"empty.ddl": "", "a.ddl": includes(101) + "int a = 1;"})
    assert ddllint.evaluate(project.folder / "a.ddl") == {"#a": 1}
    run = project.run("eval", "a.ddl")
    assert (json.loads(run.stdout), run.returncode) == ({"#a": 1}, 0)
    assert "too-many-includes" in run.stderr


PROGRAMS = {"a.ddl": "int Data = 1;", "sub/b.ddl": "scope Exports { int x = 1; }"}


@cases(
    ("name", "head"),
    {
        "ddllint.toml": ("ddllint.toml", "# 'Dtaa'\n"),
        "pyproject.toml": ("pyproject.toml", "[tool.ddllint]\n"),
    },
)
def test_an_entry_point_that_no_program_has(project, name, head):
    project.write({**PROGRAMS, name: head + """entry-points = ["Data", "Exports",\n "Exp*#x", 'Dtaa']"""})
    for _ in "cold", "cached":
        (finding,) = project.findings()
        assert (finding["rule"], finding["path"], finding["line"]) == ("unmatched-entry-point", name, 3)
        assert finding["help"] == "did you mean `Data`?"
    assert len(project.findings("..", cwd="sub")) == 1
    assert project.places("a.ddl") == project.places("sub") == project.places(cwd="sub") == []


def test_a_broken_program_may_have_the_entry_point():
    config = 'entry-points = ["Data"]'
    assert [rule for rule, _, _ in found("int Data = 1 +;\n", ddllint_toml=config)] == ["syntax-error"]
    assert [rule for rule, _, _ in found("scope A { int Data = 1;", ddllint_toml=config)] == ["syntax-error"]
