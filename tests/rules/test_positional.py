"""`positional-initializer` and its fix."""

import hashlib
import json

import pytest

import ddllint
from ddllint.plugin.testing import findings_of, fixed
from ddllint_rules.initializers import PositionalInitializer

SCHEMA = "struct P { int x; int y = 7; }; struct Line { P from; P to; P[] via; };\n"
NAMED = {
    "plain": ("P p = { 1, 2 };", "P p = { .x = 1, .y = 2 };"),
    "short": ("P p = {1}; P q = {};", "P p = {.x = 1}; P q = {};"),
    "parentheses": ("P p = ({ ((1)), (1+1)*2 });", "P p = ({ .x = ((1)), .y = (1+1)*2 });"),
    "layout": ("P p = {\r\n\t/* a */ 1, // b\r\n\t2 };", "P p = {\r\n\t/* a */ .x = 1, // b\r\n\t.y = 2 };"),
    "nested": (
        "Line l = {{1},{},{{2},{3}}};",
        "Line l = {.from = {.x = 1},.to = {},.via = {{.x = 2},{.x = 3}}};",
    ),
    "in a named list": ("Line l = { .to = { 1 } };", "Line l = { .to = { .x = 1 } };"),
    "base": ("P p = { 1, 2 } { .x = 3 };", "P p = { .x = 1, .y = 2 } { .x = 3 };"),
    "default": ("struct S { P p = { ?N }; };", "struct S { P p = { .x = ?N }; };"),
}


@pytest.mark.parametrize("name", NAMED)
def test_the_fix_adds_only_names(name):
    before, after = NAMED[name]
    assert fixed(SCHEMA + before, PositionalInitializer) == SCHEMA + after
    assert findings_of(SCHEMA + before) == []


@pytest.mark.parametrize(
    "data",
    ["P p = { 1, 2, 3 };", "Line l = { { 1 }, 5 };", "P p = { 1, };", "P p = { 1 2 };"],
    ids=["too many", "mismatch", "lost item", "syntax error"],
)
def test_names_do_not_hide_a_mistake(data):
    assert fixed(SCHEMA + data, PositionalInitializer) == SCHEMA + data


def test_shifted_data_is_not_named():
    earlier = "struct P { int x; int y; };\nP p = { 1, 2 };"
    source = earlier.replace("int x", "int w; int x")
    assert fixed(source, PositionalInitializer, earlier=earlier) == source


SWAPPED = {"s.ddl": "struct P { int y; int x; };"}
NAMING = "--select", "positional-initializer", "--fix"


@pytest.fixture
def committed(project):
    files = {"s.ddl": "struct P { int x; int y; };", "d.ddl": "include <s.ddl> P p = { 1, 2 };"}
    return project.write(files | {"other.ddl": "struct Q { int n; }; Q q = { 1 };"}).commit()


@pytest.mark.parametrize(
    "arguments",
    [[], ["d.ddl", "other.ddl"], ["--hook", "s.ddl", "d.ddl", "other.ddl"]],
    ids=["folder", "named", "hook"],
)
def test_a_plain_fix_leaves_shifted_data_to_a_migration(committed, arguments):
    committed.write(SWAPPED).git("add", "-A")
    result = committed.run("check", *NAMING, *arguments)
    assert (result.returncode, "ddllint migrate" in result.stdout) == (1, True)
    assert committed.read("d.ddl").endswith("{ 1, 2 };")
    assert committed.read("other.ddl").endswith("{ .n = 1 };")


def test_migrated_data_is_named(committed):
    committed.write(SWAPPED).run("migrate")
    assert committed.run("check", *NAMING).returncode == 0
    assert committed.read("d.ddl").endswith("{ .y = 2, .x = 1 };")


def test_a_repository_without_a_commit_is_named(project):
    project.write({"d.ddl": SCHEMA + "P p = { 1 };"}).git("init", "-q")
    assert project.run("check", *NAMING).returncode == 0


def test_nothing_is_named_where_git_cannot_be_asked(committed):
    result = committed.run("check", *NAMING, env={"PATH": ""})
    assert "cannot be compared with `HEAD`" in result.stdout
    assert committed.read("d.ddl").endswith("{ 1, 2 };")


USERS = {
    "same fields": ("struct T { int x; int y; };", "T t = { .x = 1, .y = 2 };"),
    "another order": ("struct T { int y; int x; };", "T t = { 1, 2 };"),
    "an array": ("type T = int[];", "T t = { 1, 2 };"),
}


@pytest.mark.parametrize("name", USERS)
@pytest.mark.parametrize("second_root", ["a.ddl", "b.ddl"])
def test_every_inclusion_must_agree(project, name, second_root):
    other, expected = USERS[name]
    files = {"part.ddl": "T t = { 1, 2 };", "b.ddl": ""}
    files["a.ddl"] = "scope A { struct T { int x; int y; }; include <part.ddl> }\n"
    files[second_root] += f"scope B {{ {other} include <part.ddl> }}"
    project.write(files).run("check", "a.ddl", "--select", "positional-initializer", "--fix")
    assert project.read("part.ddl") == expected


@pytest.mark.slow
def test_fixing_the_corpus_changes_no_value(small_corpus, manifest):
    result = small_corpus.run("check", "--select", "positional-initializer", "--fix", "--jobs", "1")
    assert (result.returncode, "Fixed" in result.stderr) == (0, True)
    tree = small_corpus.folder
    include_map = {"pretext:/": tree / "Desktop/Lib/CCore/src/video/book"}
    for row in manifest:
        if "sha256" in row:
            prelude = [tree / row["prelude"]] if "prelude" in row else []
            values = ddllint.evaluate(tree / row["path"], prelude=prelude, include_map=include_map)
            digest = hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()
            assert digest == row["sha256"], row["path"]
