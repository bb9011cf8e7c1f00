"""What ddllint asks git about its refs, with each way in which git stores them."""

import pytest

SCHEMA, SHIFTED = "struct Job { text file; };\n", "struct Job { text note; text file; };\n"
DATA = 'include <s.ddl>\nJob b = { "b.o" };\n'
HOOK = "--hook", "--always-run", "--against", ":pre-commit"


@pytest.mark.parametrize("command", ["cherry-pick topic", "revert topic", "rebase main topic"])
def test_a_conflict_stops_it_with_a_list_of_the_old_layout(ref_format, repo, command):
    repo.commit({"s.ddl": SCHEMA, "notes.txt": "first"})
    if command.startswith("revert"):
        repo.commit({"b.ddl": DATA}).git("rm", "b.ddl")
        repo.commit({"notes.txt": "topic"}).git("branch", "topic")
    else:
        repo.git("checkout", "-b", "topic")
        repo.commit({"b.ddl": DATA, "notes.txt": "topic"}).git("checkout", "main")
    repo.commit({"s.ddl": SHIFTED, "notes.txt": "main"})
    assert b"CONFLICT" in repo.project.git(*command.split(), check=False).stdout
    assert (repo.folder / ".git/reftable").exists() == (ref_format == "reftable")
    repo.write({"notes.txt": "both"}).git("add", "--all")
    assert repo.places(*HOOK) == ["b.ddl:2:shifted-initializer"]


def test_git_prints_a_warning_in_the_first_commit(ref_format, repo):
    repo.write({"s.ddl": SCHEMA, "b.ddl": DATA}).git("add", "--all")
    for options in HOOK, HOOK[:2]:
        assert repo.places(*options, "b.ddl", env={"GIT_TRACE": "1"}) == []
