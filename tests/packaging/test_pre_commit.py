"""The hooks, run by the real pre-commit."""

import contextlib
import os
import re
import subprocess
import sys
from unittest import mock

import pytest
import yaml
from pre_commit.main import main as pre_commit_main

FILES = {
    "schema.ddl": "struct Box { int width; int height; };\n",
    "data/main.ddl": "int Unit = 2;\ninclude <part.DDL>\n",
    "data/part.DDL": "Box box = { Unit, Unit };\n",
}


@pytest.fixture
def pre_commit(project, git, tmp_path_factory, libraries, monkeypatch):
    # The hooks' environment borrows pip and the libraries. To pip, 0 means no isolation.
    borrowing = {"PYTHONPATH": str(libraries), "VIRTUALENV_NO_SEED": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    for name, value in borrowing.items():
        monkeypatch.setenv(name, value)
    project.write(FILES)
    git(project.folder, "init")
    git(project.folder, "add", ".")
    git(project.folder, "commit", "-m", "Start")
    env = {**os.environ, "PRE_COMMIT_HOME": str(tmp_path_factory.getbasetemp() / "pre-commit")}

    def run(changes, *arguments):
        git(project.write(changes).folder, "add", ".")
        command = [sys.executable, "-m", "pre_commit", *map(str, arguments)]
        return subprocess.run(
            command, cwd=project.folder, env=env, capture_output=True, encoding="utf-8", check=False
        )

    return run


@pytest.fixture
def config(clone):
    """A config with some hooks of the clone. All tests share its revision, so pre-commit installs it once."""
    revision = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=clone, text=True).strip()

    def with_hooks(*ids):
        entry = {"repo": str(clone), "rev": revision, "hooks": [{"id": id} for id in ids]}
        return {".pre-commit-config.yaml": yaml.safe_dump({"repos": [entry]})}

    return with_hooks


@pytest.mark.slow
def test_a_changed_fragment_passes(pre_commit, config):
    result = pre_commit({**config("ddllint"), "data/part.DDL": "Box box = { Unit, 3 };\n"}, "run")
    assert (result.returncode, "Passed" in result.stdout) == (0, True), result.stdout


@pytest.mark.slow
def test_a_changed_schema_that_breaks_an_unchanged_file_fails(pre_commit, config):
    result = pre_commit({**config("ddllint"), "schema.ddl": "struct Box { int width; };\n"}, "run")
    assert result.returncode == 1
    assert "too-many-initializers" in result.stdout
    assert "data/part.DDL:1" in result.stdout


@pytest.mark.slow
def test_the_other_hooks_and_a_commit_that_only_deletes_an_include(pre_commit, config, project):
    hooks = config("ddllint-fix", "ddllint-expl", "ddllint")
    result = pre_commit({**hooks, "-a.ddl": "int a = 0x10;\n"}, "run", "ddllint-fix")
    assert (result.returncode, project.read("-a.ddl")) == (1, "int a = 10h;\n")
    assert "expl/" in pre_commit({"a.expl": "int main( {"}, "run", "ddllint-expl").stdout
    project.commit().git("rm", "data/part.DDL")
    assert "missing-include" in pre_commit({}, "run", "ddllint").stdout


@pytest.mark.slow
def test_the_hook_for_changes_compares_with_head_or_the_start_of_the_range(
    pre_commit, config, clone, project, git
):
    shifted = {"schema.ddl": "struct Box { int depth; int width; int height; };\n"}
    pre_commit({**shifted, **config("ddllint-changes")}, "install")
    env = {**os.environ, "PRE_COMMIT_HOME": str(clone.parent / "pre-commit")}
    commit = [
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "commit",
        "-am",
        "Shift",
    ]
    refused = subprocess.run(commit, cwd=project.folder, env=env, capture_output=True, text=True, check=False)
    assert (refused.returncode, "shifted-initializer" in refused.stderr) == (1, True), refused.stderr
    git(project.folder, "commit", "--no-verify", "-m", "Shift")
    assert pre_commit({}, "run", "--all-files").returncode == 0
    result = pre_commit({}, "run", "--from-ref", "HEAD~1", "--to-ref", "HEAD")
    assert (result.returncode, "data/part.DDL:1" in result.stdout) == (1, True), result.stdout


class Hooked:
    """A repository with a remote, in which git runs pre-commit before a commit, a merge and a push."""

    def __init__(self, repo, repository, home):
        self.repo, self.env = repo, {**os.environ, "PRE_COMMIT_HOME": str(home)}
        manifest = yaml.safe_load((repository / ".pre-commit-hooks.yaml").read_bytes())
        self.manifest = {hook["id"]: hook for hook in manifest}
        readme = re.search(r"(?s)```yaml\n(.*?)```", (repository / "README.md").read_text(encoding="utf-8"))
        self.config = yaml.safe_load(readme[1])
        repo.git("init", "--bare", "../remote")
        repo.git("remote", "add", "origin", "../remote")
        self.use([{"id": "ddllint-fix"}, *self.config["repos"][0]["hooks"]])
        repo.commit({"s.ddl": JOB, "d.ddl": JOB_A}).git("push", "origin", "main")
        self.install()

    def use(self, hooks):
        """The README's config with these hooks. They run this ddllint; other tests install theirs."""
        local = [{**self.manifest[hook["id"]], **hook, "language": "system"} for hook in hooks]
        for hook in local:
            hook["entry"] = hook["entry"].replace("ddllint", f'"{sys.executable}" -m ddllint')
        config = {**self.config, "repos": [{"repo": "local", "hooks": local}]}
        self.repo.write({".pre-commit-config.yaml": yaml.safe_dump(config, sort_keys=False)})
        self.repo.git("add", ".pre-commit-config.yaml")

    def install(self, *options):
        with contextlib.chdir(self.repo.folder), mock.patch.dict(os.environ, self.env):
            assert pre_commit_main(["install", *options]) == 0

    def pre_commit(self, *arguments):
        return self._run([sys.executable, "-m", "pre_commit", *arguments])

    def git(self, *arguments):
        return self._run(["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", *arguments])

    def _run(self, command):
        done = subprocess.run(
            command, cwd=self.repo.folder, env=self.env, capture_output=True, text=True, check=False
        )
        return done.returncode, done.stdout + done.stderr

    def commit_unchecked(self, files, branch):
        if not self.repo.git("branch", "--list", branch):
            self.repo.git("branch", branch)
        self.repo.git("checkout", branch)
        self.repo.write(files).git("add", *files)
        self.repo.git("commit", "--no-verify", "-m", "test")


JOB, NOTED_JOB = "struct Job { text file; };\n", "struct Job { text note; text file; };\n"
JOB_A = 'include <s.ddl>\nJob a = { "a.o" };\n'


@pytest.fixture
def hooked(repo, repository, tmp_path):
    return Hooked(repo, repository, tmp_path / "home")


def test_a_merge_that_shifts_data_is_refused_until_it_is_migrated(hooked, repo):
    hooked.commit_unchecked({"b.ddl": JOB_A.replace("Job a", "Job b")}, "topic")
    hooked.commit_unchecked({"s.ddl": NOTED_JOB, "d.ddl": JOB_A.replace('{ "', '{ "", "')}, "main")
    status, output = hooked.git("merge", "--no-edit", "topic")
    assert (status, "shifted-initializer" in output, "b.ddl:2" in output) == (1, True, True), output
    assert hooked.git("commit", "--no-edit")[0] == 1
    assert repo.run("migrate").returncode == 0
    assert hooked.git("commit", "--all", "--no-edit")[0] == 0


@pytest.mark.slow
def test_a_push_is_judged_by_its_own_commits(hooked, repo):
    hooked.commit_unchecked({"n.ddl": "int n = 1;"}, "topic")
    repo.git("push", "--no-verify", "origin", "topic")
    repo.git("checkout", "main")
    hooked.commit_unchecked({"s.ddl": NOTED_JOB}, "shift")
    repo.git("checkout", "main")
    status, output = hooked.git("push", "origin", "shift")
    assert (status, "shifted-initializer" in output, repo.git("status", "--short")) == (1, True, ""), output
    repo.git("push", "--no-verify", "origin", "shift:main")
    repo.git("rebase", "origin/main", "topic")
    assert hooked.git("push", "--force", "origin", "topic")[0] == 0


@pytest.mark.slow
def test_a_mistake_can_be_amended(hooked, repo):
    hooked.commit_unchecked({"s.ddl": NOTED_JOB, "n.ddl": "int n = 1;"}, "main")
    repo.write({"s.ddl": JOB})
    assert hooked.git("commit", "--all", "--amend", "--no-edit")[0] == 0


@pytest.mark.slow
def test_untracked_and_excluded_files_in_a_hook(hooked, repo):
    excluded = {"ddllint.toml": 'exclude = ["tpl"]', "tpl/ddllint.toml": "", "tpl/t.ddl": "int a = 0x1;"}
    hooked.commit_unchecked(excluded, "main")
    draft = "include <s.ddl>\nint a = 0x1; oops"
    repo.write({"draft.ddl": draft, "s.ddl": JOB + "int n = 1;"})
    assert (hooked.git("commit", "--all", "-m", "test")[0], hooked.pre_commit("run", "--all-files")[0]) == (
        0,
        0,
    )
    assert (repo.read("draft.ddl"), repo.git("status", "--short")) == (draft, "?? draft.ddl")
    # Both are staged, but the commit is to have only one.
    repo.write({"t.ddl": "struct T { int a; };", "u.ddl": "T t = { 1 };"}).git("add", "t.ddl", "u.ddl")
    status, output = hooked.git("commit", "-m", "test", "u.ddl")
    assert (status, "it needs `t.ddl`" in output) == (1, True), output


@pytest.mark.slow
def test_old_findings_do_not_block_other_work_or_a_merge(hooked, repo):
    hooked.commit_unchecked({"notes.txt": "topic"}, "topic")
    hooked.commit_unchecked({"old.ddl": "uint8 n = 1000;", "notes.txt": "main"}, "main")
    repo.write({"notes.txt": "more"})
    assert hooked.git("commit", "--all", "-m", "test")[0] == 0
    repo.git("checkout", "topic")
    assert "CONFLICT" in hooked.git("merge", "main")[1]
    repo.write({"notes.txt": "both"})
    assert hooked.git("commit", "--all", "--no-edit")[0] == 0


@pytest.mark.slow
def test_a_pushed_branch_that_only_adds_a_file(hooked, repo):
    hooked.commit_unchecked({"n.ddl": "int n = 1/0;"}, "topic")
    repo.git("checkout", "main")
    assert "division-by-zero" in hooked.git("push", "origin", "topic")[1]


@pytest.mark.slow
def test_a_shift_that_a_pull_from_a_url_has_brought_is_not_pushed(hooked, repo):
    repo.git("clone", "--branch=main", "../remote", "../theirs")
    migrated = {"../theirs/s.ddl": NOTED_JOB, "../theirs/d.ddl": JOB_A.replace('{ "', '{ "", "')}
    repo.write(migrated).project.commit(cwd="../theirs").git("push", cwd="../theirs")
    hooked.commit_unchecked({"b.ddl": JOB_A.replace("Job a", "Job b")}, "main")
    repo.git("pull", "--rebase", (repo.folder.parent / "remote").as_uri(), "main")
    status, output = hooked.git("push", "origin", "main")
    assert (status, "shifted-initializer" in output, "b.ddl:2" in output) == (1, True, True), output


@pytest.mark.slow
def test_no_hook_runs_for_other_hook_types(hooked, repo):
    hooked.commit_unchecked({"s.ddl": NOTED_JOB}, "topic")
    repo.git("checkout", "main")
    hooked.use([{"id": id} for id in hooked.manifest])
    hooked.install("-t", "post-checkout", "-t", "prepare-commit-msg")
    repo.write({"n.ddl": "int n = 1/0;"}).git("add", "n.ddl")
    for command in "commit --no-verify -m test", "worktree add ../linked topic":
        status, output = hooked.git(*command.split())
        assert (status, "ddllint" in output) == (0, False), output
    assert "division-by-zero" in hooked.pre_commit("run", "ddllint", "-a", "--hook-stage", "manual")[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "failing"),
    [
        pytest.param({"args": ["."]}, ["new.ddl", "old.ddl"], id="the whole workspace"),
        pytest.param({"exclude": "^new"}, [], id="excluded"),
    ],
)
def test_the_files_that_a_hook_is_set_to_check(hooked, repo, settings, failing):
    hooked.commit_unchecked({"old.ddl": "int n = 1/0;"}, "main")
    hooked.use([{"id": "ddllint", **settings}])
    repo.write({"new.ddl": "int n = 1/0;"}).git("add", "new.ddl")
    status, output = hooked.git("commit", "--quiet", "-m", "test")
    assert (status, re.findall(r"\w+\.ddl", output)) == (int(bool(failing)), failing), output


@pytest.mark.slow
def test_a_hook_that_is_given_no_file_names_does_not_pass(hooked, repo):
    hooked.use([{"id": "ddllint", "pass_filenames": False}])
    repo.write({"new.ddl": "int n = 1/0;"}).git("add", "new.ddl")
    status, output = hooked.git("commit", "-m", "test")
    assert (status, "`args: [.]`" in output) == (1, True), output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "settings", "words"),
    [
        pytest.param("ci/other.yaml", {"pass_filenames": False}, "ci/other.yaml has", id="no names"),
        pytest.param("ci/other.yaml", {"exclude": "^new"}, "Passed", id="excluded"),
        pytest.param("../other.yaml", {"pass_filenames": False}, "division-by-zero", id="outside"),
    ],
)
def test_a_hook_of_another_config(hooked, repo, config, settings, words):
    hooked.use([{"id": "ddllint", **settings}])
    repo.write({config: repo.read(".pre-commit-config.yaml"), "new.ddl": "int n = 1/0;"})
    repo.git("rm", "--force", ".pre-commit-config.yaml")
    repo.git("add", "--all")
    status, output = hooked.pre_commit("run", "--config", config)
    assert (status, words in output) == (int(words != "Passed"), True), output


@pytest.mark.slow
def test_the_documented_rule_of_a_team(hooked, repo, own_rules):
    repo.write(own_rules).git("add", "--all")
    hooked.use(yaml.safe_load(own_rules[".pre-commit-config.yaml"])["repos"][0]["hooks"])
    status, output = hooked.git("commit", "-m", "test")
    assert (status, "error[house/local-host]" in output) == (1, True), output
