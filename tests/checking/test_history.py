"""Which changes are repairs of an earlier mistake, under real git."""

import pytest

SCHEMA, SHIFTED = "struct Job { text file; };\n", "struct Job { text note; text file; };\n"
A, B = 'include <s.ddl>\nJob a = { "a.o" };\n', 'include <s.ddl>\nJob b = { "b.o" };\n'
MIGRATED = {"s.ddl": SHIFTED, "d.ddl": A.replace('{ "', '{ "", "')}
SHIFT_OF_B = ["b.ddl:2:shifted-initializer"]


def test_restoring_a_schema_is_a_repair(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).commit({"s.ddl": SHIFTED}).commit({"n.ddl": "int n = 1;"})
    repo.commit({"b.ddl": B.replace('{ "', '{ "urgent", "')}).write({"s.ddl": SCHEMA})
    assert [place for place in repo.places("--against", "HEAD") if "shifted" in place] == SHIFT_OF_B
    assert (repo.run("migrate").returncode, repo.read("d.ddl"), repo.read("b.ddl")) == (0, A, B)
    # Making the mistake again is no repair of the repair.
    assert "d.ddl:2:shifted-initializer" in repo.commit().write({"s.ddl": SHIFTED}).places(
        "--against", "HEAD"
    )


def test_a_clean_commit_does_not_look_into_history(repo, monkeypatch):
    monkeypatch.setattr("ddllint.checking.base_revision.before_change", lambda *_: 1 / 0)
    assert repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).write(MIGRATED).places("--against", "HEAD") == []


def test_a_repair_after_the_files_were_moved(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).commit({"s.ddl": SHIFTED})
    (repo.folder / "new").mkdir()
    repo.git("mv", "s.ddl", "d.ddl", "new")
    assert repo.commit().write({"new/s.ddl": SCHEMA}).places("--against", "HEAD") == []


@pytest.mark.parametrize(("into", "other"), [("main", "topic"), ("topic", "main")])
def test_a_repair_of_data_that_was_merged_after_the_mistake(repo, into, other):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).git("branch", "topic")
    repo.commit({"s.ddl": SHIFTED}).git("checkout", "topic")
    repo.commit({"b.ddl": B}).git("checkout", into)
    repo.git("merge", "--no-edit", other)
    assert repo.write({"s.ddl": SCHEMA}).places("--against", "HEAD") == []


@pytest.mark.parametrize(
    ("versions", "expected"),
    [
        (["a b", "a b c", "a c"], "{ 1 }"),
        (["x y", "w h", "h w"], "{ 2, 1 }"),
        (["x y", "w h", "n w h", "w h"], "{ 1, 2 }"),
        (["a size", "n a bytes", "a bytes"], "{ 1, 2 }"),
        (["a file", "a file file_type", "a file_type"], "{ 1 }"),
    ],
)
def test_only_an_earlier_shift_can_be_repaired(repo, versions, expected):
    """The data is never touched, and the last version of the struct is not committed."""
    repo.write({"d.ddl": "include <s.ddl> S s = { 1, 2 };"})
    for names in versions:
        repo.commit().write({"s.ddl": f"struct S {{ {''.join(f'int {name};' for name in names.split())} }};"})
    assert repo.run("migrate").returncode == 0
    assert repo.read("d.ddl") == f"include <s.ddl> S s = {expected};"


def test_a_shallow_clone_says_that_it_cannot_recognize_a_repair(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).commit({"s.ddl": SHIFTED})
    repo.git("clone", "--depth=1", repo.folder.as_uri(), "../shallow")
    (repo.folder.parent / "shallow/s.ddl").write_text(SCHEMA)
    assert "this clone is shallow" in repo.run("migrate", "--diff", cwd=repo.folder.parent / "shallow").stderr
