"""Reading and writing the file of a baseline."""

import json
from collections import Counter

import pytest

from ddllint.base.errors import UsageError
from ddllint.lint.baseline import Baseline

ENTRY = '{"path": "a.ddl", "rule": "r", "fingerprint": "f", "count": 1}'
GOOD = f'{{"version": 1, "findings": [\n{ENTRY}\n]}}'
BAD = {
    "conflict": (GOOD.replace(ENTRY, f"<<<<<<< HEAD\n{ENTRY}\n=======\n>>>>>>> b"), "merge conflict"),
    "quoted version": (GOOD.replace("1", '"1"', 1), "must be a number without quotes"),
    "later version": (GOOD.replace("1", "2", 1), "has version 2"),
    "infinity": (GOOD.replace("1}", "Infinity}"), "`count` is Infinity in entry 1"),
    "fraction": (GOOD.replace("1}", "0.5}"), "must be a whole number"),
    "no rule": (GOOD.replace('"rule"', '"name"'), "entry 1 of `findings` has no `rule`"),
    "no findings": ('{"version": 1}', "`findings` must be a list"),
    "other JSON": ("[]", "not a ddllint baseline"),
    "empty": ("", "it is empty"),
    "cut short": (GOOD[:-1], "cut short at line 3"),
    "trailing comma": (GOOD.replace("1}", "1,}"), "no trailing commas"),
    "no-break space": (GOOD.replace(" ", "\xa0"), "no-break space"),
    "typographic quotes": (GOOD.replace('"r"', "“r”"), "line 2 has a typographic quote"),
    "code page": (GOOD.replace("a.ddl", "Жук").encode("cp1251"), "not UTF-8"),
}
READABLE = {
    **{name: GOOD.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")},
    "count as text": GOOD.replace("1}", '"1"}'),
    "numbers with a point": GOOD.replace("1", "1.0"),
}


def opened(project):
    return Baseline(str(project.folder / "b.json"), must_exist=False)


@pytest.mark.parametrize("name", BAD)
def test_a_bad_baseline_is_refused_with_the_cause(project, name):
    content, words = BAD[name]
    with pytest.raises(UsageError, match=words):
        opened(project.write({"b.json": content}))


@pytest.mark.parametrize("name", READABLE)
def test_baselines_as_people_save_them(project, name):
    assert opened(project.write({"b.json": READABLE[name]})).counts == {("a.ddl", "r", "f"): 1}


@pytest.mark.parametrize("files", [{}, {"b.json": GOOD}], ids=["new", "stored"])
def test_the_slower_of_two_runs_is_refused(project, files):
    first, second = opened(project.write(files)), opened(project)
    first.save(Counter([("first.ddl", "r", "f")]))
    with pytest.raises(UsageError, match="it changed while it was being checked"):
        second.save(Counter([("second.ddl", "r", "f")]))
    assert opened(project).counts == first.counts
    assert [path.name for path in project.folder.iterdir()] == ["b.json"]


def test_a_baseline_that_another_run_is_writing_is_left(project):
    project.write({"a.ddl": "uint8 a = 300;", "b.json": GOOD, "b.json.lock": ""})
    result = project.run("check", "--baseline", "b.json", "--update-baseline")
    assert (result.returncode, "delete b.json.lock" in result.stderr) == (2, True)
    assert project.read("b.json") == GOOD


def test_its_folder_is_made(project):
    project.write({"a.ddl": "uint8 a = 300;"}).run("check", "--baseline", "new/b.json", "--update-baseline")
    assert [entry["path"] for entry in json.loads(project.read("new/b.json"))["findings"]] == ["../a.ddl"]
    assert project.places("--baseline", "new/b.json") == []
