"""The hooks, run by the real pre-commit."""

import os
import subprocess
import sys

import pytest

FILES = {
    "schema.ddl": "struct Box { int width; int height; };\n",
    "data/main.ddl": "int Unit = 2;\ninclude <part.DDL>\n",
    "data/part.DDL": "Box box = { Unit, Unit };\n",
}


@pytest.fixture
def pre_commit(project, git, tmp_path_factory):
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


def test_a_changed_fragment_passes(pre_commit, clone):
    result = pre_commit({"data/part.DDL": "Box box = { Unit, 3 };\n"}, "try-repo", clone, "ddllint")
    assert (result.returncode, "Passed" in result.stdout) == (0, True), result.stdout


def test_a_changed_schema_that_breaks_an_unchanged_file_fails(pre_commit, clone):
    result = pre_commit({"schema.ddl": "struct Box { int width; };\n"}, "try-repo", clone, "ddllint")
    assert result.returncode == 1
    assert "too-many-initializers" in result.stdout
    assert "data/part.DDL:1" in result.stdout


def test_the_other_hooks_and_the_recipe_for_deleted_files(pre_commit, clone, project):
    revision = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=clone, text=True).strip()
    hooks = "[{id: ddllint-fix}, {id: ddllint-expl}, {id: ddllint, always_run: true, pass_filenames: false}]"
    config = {".pre-commit-config.yaml": f"repos: [{{repo: '{clone}', rev: '{revision}', hooks: {hooks}}}]"}
    result = pre_commit({**config, "-a.ddl": "int a = 0x10;\n"}, "run", "ddllint-fix")
    assert (result.returncode, project.read("-a.ddl")) == (1, "int a = 10h;\n")
    assert "expl/" in pre_commit({"a.expl": "int main( {"}, "run", "ddllint-expl").stdout
    (project.folder / "data/part.DDL").unlink()
    assert "missing-include" in pre_commit({}, "run", "ddllint").stdout


def test_the_hook_for_changes_compares_with_head_or_the_start_of_the_range(pre_commit, clone, project, git):
    shifted = {"schema.ddl": "struct Box { int depth; int width; int height; };\n"}
    revision = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=clone, text=True).strip()
    config = f"repos: [{{repo: '{clone}', rev: '{revision}', hooks: [{{id: ddllint-changes}}]}}]"
    pre_commit({**shifted, ".pre-commit-config.yaml": config}, "install")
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
