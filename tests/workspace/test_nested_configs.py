"""A file's config is the nearest one, however it was named and whatever else was."""

import json

import pytest
from titles import cases

from ddllint.workspace.patterns import Patterns

OVERFLOW = "uint8 a = 1000;"
PROJECTS = {"p/ddllint.toml": 'ignore = ["numbers"]', "p/a.ddl": OVERFLOW, "q/b.ddl": OVERFLOW}


@pytest.fixture(params=["in a repository", "outside one"])
def project(project, request):
    return project.write({".git/keep": ""} if request.param == "in a repository" else {})


@cases(
    "named",
    {
        "the top": ["."],
        "folders": ["p", "q"],
        "files": ["p/a.ddl", "q/b.ddl"],
        "overlapping": ["q", "p/a.ddl", "."],
    },
)
def test_each_file_has_its_own(project, named):
    assert project.write(PROJECTS).places(*named) == ["q/b.ddl:1:literal-overflow"]
    assert len(project.places(*named, "--isolated")) == 2
    assert project.places(*named, "--config", "p/ddllint.toml") == []


def test_the_working_folder_makes_no_difference(project):
    assert project.write(PROJECTS).places("a.ddl", "../q/b.ddl", cwd="p") == ["../q/b.ddl:1:literal-overflow"]


def test_an_excluded_file_is_never_fixed(project):
    typo = "int a = 0x10;"
    project.write({"p/ddllint.toml": 'exclude = ["vendor/"]', "p/vendor/v.ddl": typo, "q/b.ddl": typo})
    project.write({"q/c.ddl": "include <../p/vendor/v.ddl>"}).run("check", "--fix", "p/vendor/v.ddl", "q")
    assert (project.read("p/vendor/v.ddl"), project.read("q/b.ddl")) == (typo, "int a = 10h;")


def test_a_walk_does_not_enter_an_excluded_folder_for_its_config(project):
    project.write({"ddllint.toml": 'exclude = ["vendor", "b.ddl"]', "vendor/ddllint.toml": "broken ["})
    project.write({"vendor/a.ddl": OVERFLOW, "p/ddllint.toml": "", "p/b.ddl": OVERFLOW})
    assert project.places() == ["p/b.ddl:1:literal-overflow"]


def test_a_schema_is_checked_through_users_under_another_config(project):
    project.write({"ddllint.toml": "", "S.ddl": "struct S {}; int unused = 0;", "p/a.ddl": "S s = {1};"})
    project.write({"p/ddllint.toml": 'infer = false\n[[context]]\nfiles = ["*"]\nprelude = ["../S.ddl"]'})
    assert project.places("S.ddl") == ["p/a.ddl:1:too-many-initializers"]


def test_a_fragment_is_held_to_its_own_config(project):
    project.write({**PROJECTS, "q/ddllint.toml": "", "q/b.ddl": "include <../p/a.ddl>"})
    assert project.places() == project.places("q/b.ddl") == project.places("p/a.ddl") == []


def test_each_config_says_what_fails(project):
    project.write({**PROJECTS, "p/ddllint.toml": 'fail-on = "error"'})
    assert [project.run("check", *named).returncode for named in (["p"], ["q"], ["p", "q"])] == [0, 1, 1]


def test_each_config_has_its_baseline(project):
    project.write(
        {**PROJECTS, **dict.fromkeys(["p/ddllint.toml", "q/ddllint.toml"], 'baseline = "old.json"')}
    )
    assert project.run("check", "--update-baseline").returncode == 0
    entries = [json.loads(project.read(f"{name}/old.json"))["findings"] for name in "pq"]
    assert [[entry["path"] for entry in own] for own in entries] == [["a.ddl"], ["b.ddl"]]
    project.write({"p/a.ddl": OVERFLOW + "\nuint8 b = 256;"})
    assert project.places() == project.places("p/a.ddl", "q/b.ddl") == ["p/a.ddl:2:literal-overflow"]


def test_a_baseline_outlives_a_new_config_below_it(project):
    project.write({"ddllint.toml": 'baseline = "old.json"', "p/a.ddl": OVERFLOW})
    project.run("check", "--update-baseline")
    assert project.write({"p/ddllint.toml": ""}).places("p/a.ddl") == []


def test_sarif_has_the_rules_of_every_config(project):
    project.write({**PROJECTS, "p/ddllint.toml": 'select = ["shadowed-name"]'})
    project.write({"p/a.ddl": OVERFLOW + "scope S { int a = 1; }"})
    (run,) = json.loads(project.run("check", "p", "q", "--output-format", "sarif").stdout)["runs"]
    found = {
        (
            run["tool"]["driver"]["rules"][r["ruleIndex"]]["id"],
            place["physicalLocation"]["artifactLocation"]["uri"],
        )
        for r in run["results"]
        for place in r["locations"]
    }
    assert found == {("shadowed-name", "p/a.ddl"), ("literal-overflow", "q/b.ddl")}


@cases(
    ("lines", "matched"),
    {
        "a folder": (["d"], "d/a.ddl d/keep.ddl d/e/a.ddl"),
        "an exception": (["d/", "!d/keep.ddl"], "d/a.ddl d/e/a.ddl"),
        "a later line wins": (["!a.ddl", "d/"], "d/a.ddl d/keep.ddl d/e/a.ddl"),
        "all but one name": (["*", "!*/", "!a.ddl"], "d/keep.ddl"),
        "a leading dot": (["./a.ddl"], "a.ddl"),
        "a backslash": (["d\\*.ddl"], "d/a.ddl d/keep.ddl"),
        "a folder with backslashes": ([".\\d\\e\\"], "d/e/a.ddl"),
    },
)
def test_patterns(tmp_path, lines, matched):
    names = ["a.ddl", "d/a.ddl", "d/keep.ddl", "d/e/a.ddl"]
    assert [
        name for name in names if Patterns(lines, str(tmp_path)).match(str(tmp_path / name))
    ] == matched.split()
