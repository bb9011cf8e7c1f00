"""`ddllint eval`: paths through pointers, scopes, and values that are not known."""

import json

import pytest

TEXT = """
struct Db { text host; Db *spare; };
scope Prod { Db db = { "main" }; scope Web { Db *db = &Prod#db; int port = 80; } }
scope Production { int other = 1; }
struct Site { Db *db; };
Site web = { &Prod#db };
"""


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("web.db->host", {"#web.db->host": "main"}),
        ("Web#db->host", {"#Prod#Web#db->host": "main"}),
        ("Web", {"#Prod#Web#db": {"$ref": "#Prod#db"}, "#Prod#Web#port": 80}),
    ],
    ids=["field", "constant", "scope"],
)
def test_a_name_may_follow_pointers_or_be_a_scope(project, name, values):
    result = project.write({"a.ddl": TEXT}).run("eval", "a.ddl", name)
    assert (result.returncode, json.loads(result.stdout)) == (0, values)


def test_a_scope_has_its_inner_scopes_and_no_other(project):
    values = json.loads(project.write({"a.ddl": TEXT}).run("eval", "a.ddl", "Prod").stdout)
    assert list(values) == ["#Prod#db", "#Prod#Web#db", "#Prod#Web#port"]


WRONG_PATHS = {
    "web.db->spare->host": "#Prod#db.spare is null",
    "web->db": "`->` needs a pointer",
    "web.db.host": "follow `->`",
    "web.db->hots": "did you mean `host`",
    "web.db->": "has no part",
}


@pytest.mark.parametrize("path", WRONG_PATHS)
def test_a_wrong_path_names_the_cause(project, path):
    result = project.write({"a.ddl": TEXT}).run("eval", "a.ddl", path)
    assert result.returncode == 2
    assert WRONG_PATHS[path] in result.stderr


def test_a_part_beside_a_failed_one_has_its_value(project):
    result = project.write({"a.ddl": "int[] a = { 1/0, 2 };"}).run("eval", "a.ddl", "a[0]", "a[1]")
    assert (result.returncode, json.loads(result.stdout)) == (1, {"#a[1]": 2})


@pytest.mark.parametrize(
    ("names", "status", "message"),
    [
        (["a"], 1, "no value is known for #a: `Made` may be defined in the absent gen.ddl\n"),
        (["Made"], 1, "no value is known for #Made: `Made` may be defined in the absent gen.ddl\n"),
        ([], 1, "no value is known for #b, #a: `Made` may be defined in the absent gen.ddl\n"),
        (["known"], 0, ""),
    ],
    ids=["reads it", "is it", "all", "unrelated"],
)
def test_what_an_absent_include_leaves_unknown_is_named(project, names, status, message):
    text = "include <gen.ddl>\nint b = Made; int a = b + 1; int known = 1;"
    result = project.write({"a.ddl": text, ".gitignore": "gen.ddl\n"}).commit().run("eval", "a.ddl", *names)
    assert (result.returncode, result.stderr) == (status, message)
