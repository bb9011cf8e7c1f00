"""`ddllint diff`: pointers that reach another element, files that it cannot compare, and two commits.

A case has its commits, its working files and the output. `pytest --inline-snapshot=fix` updates that.
"""

import json

import pytest
from inline_snapshot import snapshot

DATABASES = """\
struct Db { text name; };
Db[] dbs = { {"prod"}, {"test"} };
Db *ci = dbs+1;
"""


def diff(repo, *arguments):
    """What a terminal shows, and the status."""
    result = repo.run("diff", *arguments)
    return f"{result.stdout}{result.stderr}[status {result.returncode}]\n"


def diff_json(repo):
    return json.loads(repo.run("diff", "--output-format", "json").stdout)


def test_a_row_is_put_in_front_of_a_pointer(repo):
    repo.commit({"a.ddl": DATABASES})
    repo.write({"a.ddl": DATABASES.replace('{"prod"}', '{"dev"}, {"prod"}')})
    assert diff(repo) == snapshot("""\
Constant dbs changed at a.ddl:2
  in a.ddl
  + dbs[0] = { .name = "dev" }
  ! ci = &dbs[1] has another target: { .name = "test" } -> { .name = "prod" }

2 changes in 1 file.
[status 1]
""")
    assert diff(repo, "--output-format", "markdown") == snapshot("""\
### DDL values against `HEAD`

2 changes in 1 file.

#### Constant `dbs` changed at `a.ddl:2`

```diff
# in a.ddl
+ dbs[0] = { .name = "dev" }
! ci = &dbs[1] has another target: { .name = "test" } -> { .name = "prod" }
```
2 changes in 1 file.
[status 1]
""")
    assert diff_json(repo)["changes"] == snapshot(
        [
            {"root": "a.ddl", "path": "#dbs[0]", "new": {"name": "dev"}, "cause": "#dbs"},
            {
                "root": "a.ddl",
                "path": "#ci",
                "old": {"$ref": "#dbs[1]"},
                "new": {"$ref": "#dbs[1]"},
                "old_target": {"name": "test"},
                "new_target": {"name": "prod"},
                "cause": "#dbs",
            },
        ]
    )


def test_rows_are_swapped_under_a_pointer(repo):
    repo.commit({"a.ddl": DATABASES})
    repo.write({"a.ddl": DATABASES.replace('{"prod"}, {"test"}', '{"test"}, {"prod"}')})
    assert diff(repo) == snapshot("""\
Constant dbs changed at a.ddl:2
  in a.ddl
  ! dbs[0].name: "prod" -> "test"
  ! dbs[1].name: "test" -> "prod"
  ! ci = &dbs[1] has another target: { .name = "test" } -> { .name = "prod" }

3 changes in 1 file.
[status 1]
""")
    assert diff_json(repo)["changes"][-1] == snapshot(
        {
            "root": "a.ddl",
            "path": "#ci",
            "old": {"$ref": "#dbs[1]"},
            "new": {"$ref": "#dbs[1]"},
            "old_target": {"name": "test"},
            "new_target": {"name": "prod"},
            "cause": "#dbs",
        }
    )


def test_a_changed_file_of_a_language_without_values_is_named(repo):
    repo.commit({"a.expl": "int main() {}", "same.expl": "int main() {}", "a.ddl": "int a = 1;"})
    repo.write({"a.expl": "int main() { }"})
    assert diff(repo, ".") == snapshot("""\
Not compared: 1 changed file whose language has no values.
  a.expl: its language is expl

No change was found in what could be compared.
[status 0]
""")
    assert diff(repo, ".", "--output-format", "markdown") == snapshot("""\
### DDL values against `HEAD`

No change was found in what could be compared. Not compared: 1 changed file whose language has no values.

- `a.expl`: it is not compared, as its language is expl.
No change was found in what could be compared.
[status 0]
""")
    assert diff_json(repo) == snapshot(
        {"version": 1, "changes": [], "unevaluated": [{"root": "a.expl", "path": None, "language": "expl"}]}
    )


def test_an_include_that_git_ignores_is_named(repo):
    repo.write({".gitignore": "made.ddl", "made.ddl": "int m = 1;"})
    repo.commit({"a.ddl": "include <made.ddl> int a = m;"})
    repo.write({"made.ddl": "int m = 2;"})
    assert diff(repo) == snapshot("""\
Not compared: 1 path whose changes cannot be seen.
  made.ddl: git does not keep it

No change was found in what could be compared.
[status 0]
""")
    assert diff(repo, "made.ddl") == diff(repo)
    assert diff_json(repo)["unevaluated"] == snapshot(
        [{"root": "made.ddl", "path": None, "reason": "git does not keep it"}]
    )


def test_an_excluded_file_is_named_only_if_it_was_asked_for(repo):
    repo.commit({"ddllint.toml": 'exclude = ["old.ddl"]', "old.ddl": "int o = 1;", "a.ddl": "int a = 1;"})
    repo.write({"old.ddl": "int o = 2;"})
    assert diff(repo) == snapshot("""\
No value has changed.
[status 0]
""")
    assert diff(repo, "old.ddl") == snapshot("""\
Not compared: 1 path whose changes cannot be seen.
  old.ddl: it is excluded

No change was found in what could be compared.
[status 0]
""")


def test_a_repository_without_a_commit(repo):
    repo.write({"a.ddl": "int a = 1;"})
    assert diff(repo) == snapshot("""\
Not compared: 1 path whose changes cannot be seen.
  .: there is no commit yet

note: .: there is no commit yet, and so nothing to compare
No change was found in what could be compared.
[status 0]
""")


@pytest.mark.parametrize(
    ("against", "values"),
    [
        pytest.param("HEAD~2..HEAD~1", [(1, 2), (1, 2)], id="two commits"),
        pytest.param("HEAD~1..", [(2, 3), (2, 3)], id="the end is HEAD"),
        pytest.param("..HEAD~2", [(3, 1), (3, 1)], id="the start is HEAD"),
        pytest.param("HEAD..HEAD", [], id="one commit twice"),
        pytest.param("HEAD~2...", [(1, 9), (1, 9), (None, 1)], id="a merge base and the working files"),
    ],
)
def test_a_range_compares_two_commits_whatever_the_working_files_hold(repo, against, values):
    for number in 1, 2, 3:
        repo.commit({"n.ddl": f"int n = {number};", "a.ddl": "include <n.ddl> int a = n;"})
    repo.write({"n.ddl": "int n = 9;", "untracked.ddl": "int u = 1;"})
    assert [(one.get("old"), one["new"]) for one in repo.changes("--against", against)] == values


def test_a_range_has_the_files_and_configs_of_its_commits(repo):
    config = '[[context]]\nfiles = ["old/*.ddl"]\nprelude = ["{}.ddl"]\n'
    files = {"one.ddl": "int K = 1;", "two.ddl": "int K = 2;", "old/a.ddl": "int a = K;"}
    repo.commit({**files, "ddllint.toml": config.format("one")})
    repo.commit({"ddllint.toml": config.format("two"), "old/new.ddl": "int b = 1;"})
    repo.git("rm", "-r", "old", "ddllint.toml")
    repo.commit()
    assert diff(repo, "old", "--against", "HEAD~2..HEAD~1") == snapshot("""\
Constant K changed at two.ddl:1
  in old/a.ddl
  ! K: 1 -> 2
  ! a: 1 -> 2

Constants added to old/new.ddl
  in old/new.ddl
  + b = 1

3 changes in 2 files.
[status 1]
""")


@pytest.mark.parametrize("against", ["nope..HEAD", "HEAD..nope"], ids=["the start", "the end"])
def test_an_unknown_end_of_a_range_is_named(repo, against):
    result = repo.commit({"a.ddl": "int a = 1;"}).run("diff", "--against", against)
    assert result.returncode == 2
    assert "unknown revision `nope`" in result.stderr
