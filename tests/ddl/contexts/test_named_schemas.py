"""Which of the files that have no schema are checked when a schema is named."""

import pytest

SCHEMA = "struct Box { int width; }; struct Pen { int size; };"
FILES = {"lib/s.ddl": SCHEMA, "lib/pen.ddl": "Pen pen = {};", "other/lost.ddl": "Gone g = {};"}


@pytest.mark.parametrize("is_committed", [True, False], ids=["committed", "before the first commit"])
def test_an_unrelated_file_is_not_checked(repo, is_committed):
    repo.write({**FILES, "new/unused.ddl": "struct Unused {};"}).git("add", "--all")
    if is_committed:
        repo.commit()
    repo.write({"lib/s.ddl": SCHEMA + " // A note."})
    assert repo.places("lib") == repo.places("new") == repo.places("--hook", "lib/s.ddl") == []
    assert repo.places() == ["other/lost.ddl:1:unresolved-name"]


def test_an_unrelated_file_is_not_checked_outside_git(project):
    assert project.write(FILES).places("lib") == []


@pytest.mark.parametrize("schema", [SCHEMA.replace("Box", "Crate"), ""], ids=["renamed", "emptied"])
def test_a_file_that_has_lost_its_type_is_checked_before_a_commit_and_before_a_push(repo, schema):
    def failing(*options, **more):
        return {place.partition(":")[0] for place in repo.places(*options, "lib/s.ddl", **more)}

    repo.commit({**FILES, "doc/box.ddl": "Box box = {};"}).write({"lib/s.ddl": schema})
    assert failing() - {"lib/pen.ddl"} == {"doc/box.ddl"}
    repo.commit()
    push = {"PRE_COMMIT_FROM_REF": "HEAD~", "PRE_COMMIT_TO_REF": "HEAD"}
    assert failing("--hook", env=push) - {"lib/pen.ddl"} == {"doc/box.ddl"}
