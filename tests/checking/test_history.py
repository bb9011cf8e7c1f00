"""Which changes are reverts of an earlier mistake, under real git."""

import pytest

from ddllint.workspace.history import History

SCHEMA, SHIFTED = "struct Job { text file; };\n", "struct Job { text note; text file; };\n"
A, B = 'include <s.ddl>\nJob a = { "a.o" };\n', 'include <s.ddl>\nJob b = { "b.o" };\n'
MIGRATED = {"s.ddl": SHIFTED, "d.ddl": A.replace('{ "', '{ "", "')}
SHIFT_OF_B = ["b.ddl:2:shifted-initializer"]


def struct(names):
    """`-name` is a field that is dropped."""
    fields = [
        f"/* ddllint: dropped[{one[1:]}] */" if one[0] == "-" else f"int {one};" for one in names.split()
    ]
    return {"s.ddl": f"struct S {{ {' '.join(fields)} }};"}


def test_restoring_a_schema_is_a_revert(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).commit({"s.ddl": SHIFTED}).commit({"n.ddl": "int n = 1;"})
    repo.commit({"b.ddl": B.replace('{ "', '{ "urgent", "')}).write({"s.ddl": SCHEMA})
    assert "cannot tell what became of `Job.note`" in repo.run("migrate").stdout
    repo.write({"s.ddl": f"// ddllint: dropped[note]\n{SCHEMA}"})
    assert [place for place in repo.places("--against", "HEAD") if "shifted" in place] == SHIFT_OF_B
    assert (repo.run("migrate").returncode, repo.read("d.ddl"), repo.read("b.ddl")) == (0, A, B)
    # Making the mistake again is no revert of the revert.
    assert "d.ddl:2:shifted-initializer" in repo.commit().write({"s.ddl": SHIFTED}).places(
        "--against", "HEAD"
    )


def test_a_clean_commit_does_not_look_into_history(repo, monkeypatch):
    monkeypatch.setattr("ddllint.workspace.history.History.changes", lambda *_: 1 / 0)
    assert repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).write(MIGRATED).places("--against", "HEAD") == []


def test_a_revert_after_the_files_were_moved(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).commit({"s.ddl": SHIFTED})
    (repo.folder / "new").mkdir()
    repo.git("mv", "s.ddl", "d.ddl", "new")
    assert repo.commit().write({"new/s.ddl": SCHEMA}).places("--against", "HEAD") == []


@pytest.mark.parametrize(("into", "other"), [("main", "topic"), ("topic", "main")])
def test_a_revert_of_data_that_was_merged_after_the_mistake(repo, into, other):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).git("branch", "topic")
    repo.commit({"s.ddl": SHIFTED}).git("checkout", "topic")
    repo.commit({"b.ddl": B}).git("checkout", into)
    repo.git("merge", "--no-edit", other)
    assert repo.write({"s.ddl": SCHEMA}).places("--against", "HEAD") == []


@pytest.mark.parametrize(
    ("versions", "expected"),
    [
        pytest.param(["a b", "a b c", "a c -b"], "{ 1 }", id="an appended field shifts nothing"),
        pytest.param(["x y", "w h", "h w"], "{ 2, 1 }", id="a rename in place shifts nothing"),
        pytest.param(["x y", "w h", "n w h", "w h"], "{ 1, 2 }", id="a revert after a rename"),
        pytest.param(["a size", "n a bytes", "a bytes"], "{ 1, 2 }", id="a revert that keeps a rename"),
        pytest.param(["a file", "a file file_type", "a file_type -file"], "{ 1 }", id="a similar name"),
    ],
)
def test_only_an_earlier_shift_can_be_reverted(repo, versions, expected):
    """The data is never touched, and the last version of the struct is not committed."""
    repo.write({"d.ddl": "include <s.ddl> S s = { 1, 2 };"})
    for names in versions:
        repo.commit().write(struct(names))
    assert repo.run("migrate").returncode == 0
    assert repo.read("d.ddl") == f"include <s.ddl> S s = {expected};"


@pytest.mark.parametrize(
    ("changed", "rows"),
    [("b a", "{1, 0}, {0, 1}"), ("n a b", "{1}, {0, 1}")],
    ids=["swapped", "put in front"],
)
def test_undoing_a_migrated_change_is_no_revert_although_rows_look_like_others(repo, changed, rows):
    data = f"include <s.ddl> S[] x = {{ {rows} }};"
    repo.commit({**struct("a b"), "d.ddl": data}).write(struct(changed)).run("migrate")
    assert repo.read("d.ddl") != data
    assert (repo.commit().write(struct("a b")).run("migrate").returncode, repo.read("d.ddl")) == (0, data)


def test_a_revert_after_the_file_was_renamed_and_has_grown(repo):
    data = "include <s.ddl> S x = { 11, 12 };"
    repo.commit({**struct("a b"), "d.ddl": data}).commit(struct("n a b")).git("mv", "d.ddl", "e.ddl")
    repo.commit().commit({"e.ddl": f"{data} int[] more = {{ {', '.join(map(str, range(30)))} }};"})
    assert repo.write(struct("a b")).places("--against", "HEAD") == []


def test_a_list_that_was_edited_while_it_was_shifted_is_reported_and_not_changed(repo):
    data = "include <s.ddl> S[] x = { { 11, 13 }, { 21, 22 } };"
    repo.commit({**struct("a b"), "d.ddl": data.replace("13", "12")}).commit(struct("n a b"))
    result = repo.commit({"d.ddl": data}).write(struct("a b")).run("migrate")
    assert (result.returncode, repo.read("d.ddl")) == (1, data)
    assert result.stdout.count("it was edited since") == 1


def test_a_shallow_clone_cannot_recognize_a_revert_and_asks(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).commit({"s.ddl": SHIFTED})
    repo.git("clone", "--depth=1", repo.folder.as_uri(), "../shallow")
    shallow = repo.folder.parent / "shallow"
    (shallow / "s.ddl").write_text(SCHEMA)
    result = repo.run("migrate", "--accept-guesses", cwd=shallow)
    assert (result.returncode, (shallow / "d.ddl").read_text()) == (1, A)
    assert "cannot tell what became of `Job.note`" in result.stdout


def test_a_revert_that_is_too_late_to_be_recognized_deletes_nothing(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).commit({"s.ddl": SHIFTED})
    for number in range(11):
        repo.commit({"s.ddl": f"{SHIFTED}int version = {number};"})
    result = repo.write({"s.ddl": SCHEMA}).run("migrate")
    assert (result.returncode, repo.read("d.ddl")) == (1, A)


def test_history_is_walked_once_for_all_files(repo, monkeypatch):
    walks, walk = [], History._walk
    monkeypatch.setattr(History, "_walk", lambda *given: walks.append(given) or walk(*given))
    repo.commit({"s.ddl": SCHEMA} | {f"d{number}.ddl": A for number in range(5)}).write({"s.ddl": SHIFTED})
    assert (repo.run("migrate").returncode, len(walks)) == (0, 1)
