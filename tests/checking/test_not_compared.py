"""What a comparison cannot see is a finding, since pre-commit hides the notes of a hook that passes."""

import os

import pytest

SCHEMA = "struct Job { text file; }; struct Other { int a; }; struct All { Job[] jobs; };\n"
SHIFTED = SCHEMA.replace("text file;", "text note; text file;")
DATA = 'All all = { { { "a.o" } } };\n'
HOOK = "--hook", "--always-run", "--against", ":pre-commit"
NOT_COMPARED = ["d.ddl:1:not-compared"]


@pytest.fixture
def filtered(repo):
    if os.name != "posix":
        pytest.skip("the filter needs a POSIX shell")
    for direction in "clean", "smudge":
        repo.git("config", f"filter.hide.{direction}", "tr a-zA-Z n-za-mN-ZA-M")
    return lambda name: repo.commit({".gitattributes": f"{name} filter=hide", "s.ddl": SCHEMA, "d.ddl": DATA})


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        pytest.param({"s.ddl": SHIFTED}, NOT_COMPARED, id="a first field"),
        pytest.param({"s.ddl": SHIFTED.replace("Job", "Task")}, NOT_COMPARED, id="and another name"),
        pytest.param({"s.ddl": SCHEMA.replace("file;", "file; int n;")}, [], id="a last field"),
        pytest.param({"s.ddl": SCHEMA.replace("int a;", "int b; int a;")}, [], id="an unused struct"),
        pytest.param({"d.ddl": DATA.replace("a.o", "b.o")}, [], id="only the data"),
    ],
)
def test_data_behind_a_filter(filtered, changes, expected):
    repo = filtered("d.ddl").write(changes)
    repo.git("add", "--all")
    assert repo.places(*HOOK, *changes) == expected


def test_a_schema_behind_a_filter_is_reported_once_it_is_edited(filtered):
    repo, expected = filtered("s.ddl"), ["s.ddl:1:not-compared"]
    assert repo.places("--against", "HEAD") == []
    assert repo.write({"s.ddl": SHIFTED}).places("--against", "HEAD") == expected
    repo.git("add", "--all")
    assert repo.places(*HOOK, "s.ddl") == expected
    push = {"PRE_COMMIT_FROM_REF": "HEAD~", "PRE_COMMIT_TO_REF": "HEAD"}
    assert repo.commit().places(*HOOK, "s.ddl", env=push) == expected
    assert repo.places("--against", "HEAD") == []


def test_a_merge_brings_filtered_data_that_was_written_for_the_old_struct(filtered):
    repo = filtered("d.ddl")
    repo.git("checkout", "-b", "topic")
    repo.commit({"d.ddl": DATA + 'Job b = { "b.o" };'}).git("checkout", "main")
    repo.commit({"s.ddl": SHIFTED}).git("merge", "--no-commit", "topic")
    assert repo.places(*HOOK) == NOT_COMPARED


def test_a_stale_copy_takes_over_from_a_deleted_schema(repo):
    stale = SCHEMA.replace("file;", 'file = "old";')
    repo.commit({"s.ddl": SCHEMA, "old/x/s.ddl": stale, "d.ddl": DATA}).git("rm", "s.ddl")
    [finding] = repo.project.findings(*HOOK)
    assert (finding["path"], finding["rule"]) == ("d.ddl", "not-compared")
    assert "`s.ddl` is gone, and `old/x/s.ddl` is inferred" in finding["message"]
    repo.write({"d.ddl": "// ddllint: prelude=old/x/s.ddl\n" + DATA})
    assert repo.places(*HOOK, "d.ddl") == []


def test_a_schema_that_is_only_moved_is_compared(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": DATA}).git("mv", "s.ddl", "types.ddl")
    assert repo.places(*HOOK, "types.ddl") == []
