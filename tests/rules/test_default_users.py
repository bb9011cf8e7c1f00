"""A mistake that a `?` default makes for one user belongs to that user."""

import json
import re

import pytest

from ddllint.lint.grouping import group_findings
from ddllint.plugin.testing import assert_findings, findings_of

SCHEMA = "struct S { int q = 10 / ?D; };\n"
INCLUDE = "include <s.ddl>\n"
# What the first release wrote for SCHEMA, however many users divided by zero.
RELEASED_ENTRY = {
    "path": "s.ddl",
    "rule": "division-by-zero",
    "fingerprint": "1054a4071856910e86a6dd4d268bf569",
    "count": 1,
}
RELEASED_BASELINE = json.dumps({"version": 1, "findings": [RELEASED_ENTRY]})


def user(name, divisor=0):
    return f"scope {name} {{\n  int D = {divisor};\n  S s = {{}};\n}}\n"


def users(project, *arguments):
    return [re.search(r"for `(.*)`", one["message"])[1] for one in project.findings(*arguments)]


def test_each_user_has_one_finding_and_they_form_one_group():
    found = assert_findings("""
        struct S { int q = 10 / ?D; };
        scope A { int D = 0; S s = {}; }              // expect: division-by-zero "bound to `A#D`"
        scope B { int D = 0; S[] list = { {1}, {}, {} }; }  // expect: division-by-zero "for `B#list[1]`"
        scope C { int D = 2; S s = {}; }
        scope E { int D = 0; S s = { 1 }; }
    """)
    assert len(group_findings(found)) == 1
    assert [(one.related[0].span.line, one.related[0].span.text) for one in found] == [(2, "?D")] * 2


@pytest.mark.parametrize(
    ("field", "constant", "rule"),
    [
        pytest.param("uint8 f = ?X", "int X = 300", "narrowing-conversion", id="narrowed"),
        pytest.param("uint8 f = ?X * 2", "uint8 X = 200", "arithmetic-overflow", id="wrapped"),
        pytest.param("int f = ?X", 'text X = "a"', "type-mismatch", id="mistyped"),
        pytest.param("int *f = & ?X", 'text X = "a"', "type-mismatch", id="mistyped-pointer"),
        pytest.param("int f = ?X.y", "P X = {}", "no-such-field", id="field"),
        pytest.param("int f = two[?X]", "int X = 2", "pointer-out-of-bounds", id="index"),
        pytest.param("int *f = two + ?X", "int X = 2", "pointer-out-of-bounds", id="stored-pointer"),
        pytest.param("int f = * ?X", "int *X = null", "null-pointer", id="null"),
        pytest.param("int *f = ?X + 1", "int *X = null", "invalid-pointer-arithmetic", id="moved-null"),
        pytest.param("text f = ?X + 1", "int X = 1", "number-concatenation", id="joined"),
        pytest.param("Q f = ?X", "P X = {}", "dropped-field", id="converted"),
    ],
)
def test_every_mistake_about_a_bound_value_is_the_users(field, constant, rule):
    schema = f"struct P {{ int x; }}; struct Q {{ int z; }}; int[] two = {{1, 2}}; struct S {{ {field}; }};"
    assert_findings(f"{schema}\nscope A {{ {constant}; S s = {{}}; }} // expect: {rule}")


@pytest.mark.parametrize(
    ("field", "rule"),
    [
        pytest.param("int f = ?X + 1 / 0", "division-by-zero", id="beside-the-name"),
        pytest.param("int f = { ?X }", "type-mismatch", id="wrong-form"),
        pytest.param("P f = { .y = ?X, .x = ?X }", "ignored-initializer", id="unknown-entry"),
        pytest.param("P f = { ?X, ?X }", "too-many-initializers", id="surplus"),
        pytest.param("int f = all[?X].y", "no-such-field", id="field-after-an-index"),
    ],
)
def test_a_mistake_that_no_binding_could_mend_stays_in_the_default(field, rule):
    assert_findings(f"""
        struct P {{ int x; }}; P[1] all = {{}}; int X = 0;
        struct S {{ {field}; }};  // expect: {rule}
        scope A {{ S s = {{}}; }} scope B {{ S s = {{}}; }}
    """)


def test_a_default_inside_another_is_followed_to_the_user():
    assert_findings("""
        struct S { int q = 10 / ?D; int r = 20 % ?D; };
        struct T { S s = { .r = ?D }; };
        scope A { int D = 0; T t = {}; }  // expect: division-by-zero "`S.q` for `A#t`"
        scope B { int D = 0; S s = {}; }  // expect: division-by-zero "S.q" division-by-zero "S.r"
    """)


def test_a_field_is_the_user_unless_another_file_binds_the_name():
    holder = SCHEMA + "struct T { S s; };"
    assert [one.span.text for one in findings_of(holder + "int D = 0; T t = {};")] == ["s"]
    files = {"s.ddl": holder}
    assert_findings(INCLUDE + "int D = 0; T t = {}; // expect: division-by-zero", files=files)
    assert [one.span.text for one in findings_of(INCLUDE + "int D = 0;", files=files)] == ["s"]


def test_an_excluded_schema_hides_nothing_of_its_users(project):
    project.write({"ddllint.toml": 'exclude = ["s.ddl"]', "s.ddl": "struct S { uint8 n = ?N; };"})
    project.write({"d.ddl": INCLUDE + "int N = 300; S s = {};"})
    assert project.places() == ["d.ddl:2:narrowing-conversion"]


def test_only_new_reports_the_new_user(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": INCLUDE + user("A")})
    repo.write({"d.ddl": INCLUDE + user("B") + user("A")})
    assert users(repo.project, "--against", "HEAD", "--only-new") == ["B#s"]


def test_a_new_root_that_binds_the_name_for_a_shared_user_is_new(repo):
    root = INCLUDE + "scope A { int D = 0; include <part.ddl> }"
    repo.commit({"s.ddl": SCHEMA, "part.ddl": "S s = {};", "d.ddl": root})
    repo.write({"e.ddl": root})
    assert users(repo.project) == ["A#s", "A#s"]
    assert users(repo.project, "--against", "HEAD", "--only-new") == ["A#s"]


def test_a_baseline_accepts_only_the_users_that_it_recorded(project):
    project.write({"s.ddl": SCHEMA, "d.ddl": INCLUDE + user("A"), "ddllint.toml": 'baseline = "b.json"'})
    project.run("check", "--update-baseline")
    project.write({"d.ddl": INCLUDE + user("B") + user("A")})
    assert users(project) == ["B#s"]
    project.write({"d.ddl": INCLUDE + user("B")})
    assert users(project) == ["B#s"]


def test_the_entry_of_a_user_is_kept_while_another_error_hides_it(project):
    project.write({"s.ddl": SCHEMA, "d.ddl": INCLUDE + user("A"), "ddllint.toml": 'baseline = "b.json"'})
    project.run("check", "--update-baseline")
    project.write({"d.ddl": INCLUDE + user("A", '"text"')})
    assert "Removed 0" in project.run("check", "--prune-baseline").stderr


def test_an_entry_for_the_default_accepts_no_more_users_than_its_count(project):
    project.write({"s.ddl": SCHEMA, "d.ddl": INCLUDE + user("A"), "ddllint.toml": 'baseline = "b.json"'})
    project.write({"b.json": RELEASED_BASELINE})
    assert users(project) == users(project, "d.ddl") == []
    assert "stale" not in project.run("check").stderr
    project.write({"fine.ddl": INCLUDE + user("C", 2)})
    assert users(project, "d.ddl") == []
    project.write({"c.ddl": INCLUDE + user("B")})
    assert users(project, "c.ddl") == ["B#s"]
    assert users(project) == ["B#s", "A#s"]


def test_an_update_replaces_the_entry_for_the_default_with_those_of_its_users(project):
    project.write({"s.ddl": SCHEMA, "ddllint.toml": 'baseline = "b.json"', "b.json": RELEASED_BASELINE})
    project.write({"d.ddl": INCLUDE + user("A") + user("B")})
    project.run("check", "--update-baseline")
    assert [entry["path"] for entry in json.loads(project.read("b.json"))["findings"]] == ["d.ddl"] * 2
    project.write({"d.ddl": INCLUDE + user("A") + user("B") + user("C")})
    assert users(project) == ["C#s"]


def test_add_ignores_silences_only_todays_users(project):
    project.write({"s.ddl": SCHEMA, "d.ddl": INCLUDE + user("A")})
    project.run("check", "--add-ignores")
    assert project.read("s.ddl") == SCHEMA
    project.write({"d.ddl": project.read("d.ddl") + user("B")})
    assert users(project) == ["B#s"]


def test_a_comment_on_the_default_silences_all_its_users_and_is_in_use(project):
    schema = "struct S { uint8 n = ?D; }; // ddllint: ignore[narrowing-conversion]"
    project.write({"s.ddl": schema, "d.ddl": INCLUDE + user("A", 300) + user("B", 400)})
    # The second run is served from the cache.
    assert project.places() == project.places() == project.places("d.ddl") == []
    project.write({"d.ddl": INCLUDE + user("A", 3)})
    assert project.places() == ["s.ddl:1:unused-suppression"]
