"""Merges, rebases, pushes and repairs under real git, with the arguments and variables that the hooks get."""

import os
from random import Random

import pytest
from data_model import Schema

import ddllint

SCHEMA, SHIFTED = "struct Job { text file; };\n", "struct Job { text note; text file; };\n"
A, B = 'include <s.ddl>\nJob a = { "a.o" };\n', 'include <s.ddl>\nJob b = { "b.o" };\n'
MIGRATED = {"s.ddl": SHIFTED, "d.ddl": A.replace('{ "', '{ "", "')}
HOOK = ["--hook", "--against", ":pre-commit", "--extend-select", "breaking"]
SHIFT_OF_B = ["b.ddl:2:shifted-initializer"]


def branches(repo, on_main, on_topic):
    """`topic` is checked out."""
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A}).git("branch", "topic")
    repo.commit(on_main).git("checkout", "topic")
    return repo.commit(on_topic)


def push(repo, start, branch="topic"):
    names = {
        "FROM_REF": start,
        "TO_REF": repo.git("rev-parse", branch),
        "LOCAL_BRANCH": f"refs/heads/{branch}",
    }
    return {f"PRE_COMMIT_{name}": value for name, value in {**names, "REMOTE_NAME": "origin"}.items()}


@pytest.mark.parametrize(("into", "other"), [("main", "topic"), ("topic", "main")])
@pytest.mark.parametrize("how", [["merge", "--no-commit"], ["merge", "--squash"]], ids=["merge", "squash"])
def test_new_data_meets_a_changed_struct(repo, into, other, how):
    branches(repo, MIGRATED, {"b.ddl": B}).git("checkout", into)
    repo.git(*how, other)
    assert repo.places(*HOOK) == SHIFT_OF_B
    assert repo.run("migrate").returncode == 0
    assert (repo.read("b.ddl"), repo.read("d.ddl")) == (B.replace('{ "', '{ "", "'), MIGRATED["d.ddl"])
    assert repo.places(*HOOK) == []


def test_a_merge_that_is_committed_already(repo):
    branches(repo, MIGRATED, {"b.ddl": B}).git("merge", "main")
    assert repo.places("--against", "main") == SHIFT_OF_B
    assert repo.places(*HOOK, env=push(repo, repo.git("rev-parse", "topic~2"))) == SHIFT_OF_B
    assert repo.run("migrate", "--against", "main").returncode == 0


def test_rows_from_both_parents_in_one_table(repo):
    def table(*rows):
        return "include <s.ddl>\nJob[] all = {\n" + ",\n\n\n".join(rows) + "\n};\n"

    repo.commit({"s.ddl": SCHEMA, "d.ddl": table('{ "a" }', "{}")}).git("branch", "topic")
    repo.commit({"s.ddl": SHIFTED, "d.ddl": table('{ "", "a" }', "{}")}).git("checkout", "topic")
    repo.commit({"d.ddl": table('{ "a" }', "{}", '{ "b" }')}).git("merge", "--no-commit", "main")
    assert repo.run("migrate").returncode == 0
    assert repo.read("d.ddl") == table('{ "", "a" }', "{}", '{ "", "b" }')


@pytest.mark.parametrize("accepted", [SHIFTED, "struct Job { text path; };\n"], ids=["a shift", "a rename"])
def test_what_main_has_accepted_is_not_blamed(repo, accepted):
    old_tip = branches(repo, {"s.ddl": accepted}, {"n.ddl": "int n = 1;"}).git("rev-parse", "HEAD")
    repo.git("merge", "--no-commit", "main")
    assert repo.places(*HOOK) == []
    assert (repo.run("migrate").returncode, repo.read("d.ddl")) == (0, A)
    assert repo.commit().places(*HOOK, env=push(repo, old_tip)) == []
    repo.git("reset", "--hard", old_tip)
    repo.git("rebase", "main")
    assert repo.places(*HOOK, env=push(repo, old_tip)) == []


def test_a_rebase_that_shifts_the_branchs_data(repo):
    old_tip = branches(repo, MIGRATED, {"b.ddl": B}).git("rev-parse", "HEAD")
    repo.git("rebase", "main")
    for start in old_tip, repo.git("rev-parse", "main"):  # The branch was pushed before, or never.
        (found,) = repo.project.findings(*HOOK, env=push(repo, start))
        assert (found["path"], found["help"]) == ("b.ddl", f"run `ddllint migrate --against {old_tip[:12]}`")
    assert repo.run("migrate", "--against", old_tip[:12]).returncode == 0
    assert repo.commit().places(*HOOK, env=push(repo, old_tip)) == []


def test_the_pushed_commit_is_judged(repo):
    branches(repo, {}, {"s.ddl": SHIFTED, "only.ddl": "int n = 1/0;"}).git("checkout", "main")
    env = push(repo, repo.git("rev-parse", "main~1"))
    assert sorted(repo.places(*HOOK[:3], "s.ddl", env=env)) == [
        "d.ddl:2:shifted-initializer",
        "only.ddl:1:division-by-zero",
    ]
    repo.run("check", *HOOK, "--unsafe-fixes", "s.ddl", env=env)
    assert repo.git("status", "--short") == ""


def test_a_rebased_branch_that_is_pushed_under_another_name(repo):
    start = branches(repo, MIGRATED, {"b.ddl": B}).git("rev-parse", "main")
    for command in "rebase main", "checkout main", "merge topic", "branch -d topic":
        repo.git(*command.split())
    assert repo.places(*HOOK, env=push(repo, start, "main")) == SHIFT_OF_B


def test_a_revert_that_brings_back_a_list(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A, "b.ddl": B}).git("rm", "b.ddl")
    repo.commit().commit(MIGRATED).git("revert", "--no-commit", "HEAD~")
    assert repo.places(*HOOK) == SHIFT_OF_B


PINNED = '[[context]]\nfiles = ["d.ddl"]\nprelude = ["{}"]\n'


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"s.inc": SCHEMA, "d.ddl": A.replace("s.ddl", "s.inc")}, {"s.inc": SHIFTED}),
        (
            {"v1.ddl": SCHEMA, "v2.ddl": SHIFTED, "d.ddl": f"//{A}".replace("<s.ddl>", "")}
            | {"ddllint.toml": PINNED.format("v1.ddl")},
            {"ddllint.toml": PINNED.format("v2.ddl")},
        ),
    ],
    ids=["in an include", "in the config"],
)
def test_a_hook_finds_a_change_in_a_file_that_it_is_not_given(repo, before, after):
    repo.commit({**before, "old.ddl": "int n = 1/0;"}).write(after).git("add", "-A")
    assert repo.places(*HOOK[:3], "--always-run") == ["d.ddl:2:shifted-initializer"]


def test_a_hook_finds_a_deleted_include(repo):
    repo.commit({"s.ddl": SCHEMA, "d.ddl": A, "old.ddl": "int n = 1/0;"}).git("rm", "--cached", "s.ddl")
    assert repo.places(*HOOK[:3], "--always-run") == ["d.ddl:1:missing-include"]


class Team:
    """Two branches that each keep their own data right. Each constant has a file, so that git merges them."""

    def __init__(self, repo, seed):
        self.repo, self.random = repo, Random(seed)
        self.schema, self.constants = Schema(self.random), {}
        self.add_data(self.schema, self.constants, "first")
        self.save(self.schema, self.constants).git("branch", "topic")

    def add_data(self, schema, constants, prefix):
        for at in range(self.random.randint(1, 2)):
            base = self.random.choice(list(schema.structs))
            constants[f"{prefix}{at}"] = base, [schema.new_value(base) for _ in range(2)]

    def save(self, schema, constants):
        files = {"s.ddl": schema.text(directives=True)}
        for name, (base, value) in constants.items():
            text = schema.spelt(value, base, Random(name))
            files[f"{name}.ddl"] = f"include <s.ddl>\n{schema.type_name(base)}[] {name} = {text};\n"
        return self.repo.commit(files)

    def work(self, branch, edits_schema):
        self.repo.git("checkout", branch)
        schema, constants = self.schema.copy(), dict(self.constants)
        schema.prefix = branch
        self.add_data(schema, constants, f"{branch}_early")
        self.save(schema, constants)
        for _ in range(self.random.randint(1, 3) * edits_schema):
            schema.edit(("insert", "drop", "move", "rename", "retype"))
        self.add_data(schema, constants, f"{branch}_late")
        self.save(schema, constants)
        return schema, constants

    def is_right(self, schema, constants):
        try:
            values = {
                name: ddllint.evaluate(self.repo.folder / f"{name}.ddl")[f"#{name}"] for name in constants
            }
        except ddllint.EvaluationError:
            return False
        return values == {name: schema.expected(value, base) for name, (base, value) in constants.items()}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8 * int(os.environ.get("DDLLINT_SEEDS", "1"))))
def test_a_hook_passes_exactly_the_merges_that_keep_the_values(repo, seed):
    team = Team(repo, seed)
    changer = team.random.choice(["main", "topic"])
    sides = {branch: team.work(branch, branch == changer) for branch in ("main", "topic")}
    schema, constants = sides[changer][0], sides["main"][1] | sides["topic"][1]
    old_tip, is_rebase = repo.git("rev-parse", "topic"), seed % 2
    repo.git(*["rebase", "main"] if is_rebase else ["merge", "--no-commit", "main"])

    def passes():
        env = push(repo, old_tip) if is_rebase else {}
        return repo.run("check", *HOOK[:3], env=env).returncode == 0

    assert not passes() or team.is_right(schema, constants)
    against = ["--against", old_tip if changer == "main" else "main"] * is_rebase
    assert repo.run("migrate", *against).returncode == 0
    assert team.is_right(schema, constants)
    repo.commit() if is_rebase else repo.git("add", "--all")
    assert passes()
