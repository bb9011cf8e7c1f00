"""`ddllint diff`: pointers that reach another element, files that it cannot compare, and two commits."""

import json

import pytest

DATABASES = 'struct Db { text name; };\nDb[] dbs = { {"prod"}, {"test"} };\nDb *ci = dbs+1;\n'


def test_a_pointer_that_reaches_another_element_is_named_with_both(repo):
    repo.commit({"a.ddl": DATABASES}).write({"a.ddl": DATABASES.replace('{"prod"}', '{"dev"}, {"prod"}')})
    line = '! ci = &dbs[1] has another target: { .name = "test" } -> { .name = "prod" }'
    assert line in repo.run("diff").stdout
    assert line in repo.run("diff", "--output-format", "markdown").stdout
    assert repo.changes()[-1] == {
        "root": "a.ddl",
        "path": "#ci",
        "old": {"$ref": "#dbs[1]"},
        "new": {"$ref": "#dbs[1]"},
        "old_target": {"name": "test"},
        "new_target": {"name": "prod"},
        "cause": "#dbs",
    }


def test_a_changed_file_of_a_language_without_values_is_named(repo):
    repo.commit({"a.expl": "int main() {}", "same.expl": "int main() {}", "a.ddl": "int a = 1;"})
    repo.write({"a.expl": "int main() { }"})
    for form in "text", "markdown":
        result = repo.run("diff", ".", "--output-format", form)
        assert (result.returncode, result.stderr) == (0, "No change was found in what could be compared.\n")
        assert "a.expl" in result.stdout
        assert "same.expl" not in result.stdout
    data = json.loads(repo.run("diff", "--output-format", "json").stdout)
    assert data["unevaluated"] == [{"root": "a.expl", "path": None, "language": "expl"}]


def test_a_range_compares_two_commits_whatever_the_working_files_hold(repo):
    for number in 1, 2, 3:
        repo.commit({"n.ddl": f"int n = {number};", "a.ddl": "include <n.ddl> int a = n;"})
    repo.write({"n.ddl": "int n = 9;", "untracked.ddl": "int u = 1;"})
    expected = {"HEAD~2..HEAD~1": (1, 2), "HEAD~1..": (2, 3), "..HEAD~2": (3, 1), "HEAD~2...": (1, 9)}
    for against, values in expected.items():
        found = repo.changes("a.ddl", "--against", against)
        assert [(one["old"], one["new"]) for one in found] == [values, values]
    assert repo.changes("--against", "HEAD..HEAD") == []


def test_a_range_has_the_files_and_configs_of_its_commits(repo):
    config = '[[context]]\nfiles = ["old/*.ddl"]\nprelude = ["{}.ddl"]\n'
    files = {"one.ddl": "int K = 1;", "two.ddl": "int K = 2;", "old/a.ddl": "int a = K;"}
    repo.commit({**files, "ddllint.toml": config.format("one")})
    repo.commit({"ddllint.toml": config.format("two"), "old/new.ddl": "int b = 1;"})
    repo.git("rm", "-r", "old", "ddllint.toml")
    found = repo.commit().paths("old", "--against", "HEAD~2..HEAD~1")
    assert found == ["old/a.ddl:#K", "old/a.ddl:#a", "old/new.ddl:#b"]


@pytest.mark.parametrize("against", ["nope..HEAD", "HEAD..nope"])
def test_an_unknown_end_of_a_range_is_named(repo, against):
    result = repo.commit({"a.ddl": "int a = 1;"}).run("diff", "--against", against)
    assert (result.returncode, "unknown revision `nope`" in result.stderr) == (2, True)
