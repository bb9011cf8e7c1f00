"""Which files are checked in a repository, with real git as the judge."""

import os
import shutil
import stat
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from projects import Project
from titles import cases

from ddllint.workspace.discovery import discover

BAD = "int a = 1/0;"
NO_GIT = {"PATH": ""}


def paths(project, *arguments, **options):
    return sorted(finding["path"] for finding in project.findings(*arguments, **options))


TREE = [
    f"{folder}{name}.ddl"
    for folder in ("", "d/", "d/e/", "gen/", "d/gen/", "G/x y/")
    for name in ("a", "keep", "1", "B", "é")
]
PARTS = ["*", "**", "d", "e", "gen", "g", "a.ddl", "keep.ddl", "*.ddl", "?.ddl", "[[:digit:]]*", "[!a-c].ddl"]
PARTS += [".", "[", "[]a]*", "\\a.ddl", "x\\ y", "b.DDL", "[z-a]*", "#a", "é*", "a.ddl  "]
LINES = st.builds(
    lambda start, parts, end: start + "/".join(parts) + end,
    st.sampled_from(["", "", "!", "/", "!/"]),
    st.lists(st.sampled_from(PARTS), min_size=1, max_size=3),
    st.sampled_from(["", "", "/"]),
)
IGNORE_FILES = [".gitignore", "d/.gitignore", ".git/info/exclude", "personal"]


@pytest.fixture(scope="module")
def tree():
    with tempfile.TemporaryDirectory() as scratch:
        project = Project(Path(scratch).resolve()).write(dict.fromkeys(TREE, ""))
        project.git("init", "-q")
        yield project


@given(st.dictionaries(st.sampled_from(IGNORE_FILES), st.lists(LINES, max_size=4), min_size=1), st.booleans())
@example({".gitignore": ["*", "!*/", "!*.ddl"]}, False)
@example({".gitignore": ["d/**", "!d/keep.ddl"]}, False)
@example({".gitignore": ["d/**/", "./a.ddl"]}, False)
@example({".gitignore": ["gen", "!/gen", "[[:digit:]]*.ddl"], "personal": ["b.DDL"]}, True)
def test_both_ways_of_listing_agree_with_git(tree, ignores, ignore_case):
    config = f"[core]\nignoreCase = {ignore_case}\nexcludesFile = {(tree.folder / 'personal').as_posix()}\n"
    tree.write({".git/config": config, **{name: "\r\n".join(ignores.get(name, ())) for name in IGNORE_FILES}})
    listed = tree.git("ls-files", "-z", "--others", "--exclude-standard", "*.ddl").stdout.split(b"\0")[:-1]
    kept = sorted(str(tree.folder / os.fsdecode(name)) for name in listed)
    assert discover(str(tree.folder), (".ddl",)).files == kept
    with mock.patch.dict(os.environ, NO_GIT):
        assert discover(str(tree.folder), (".ddl",)).files == kept


def test_a_tracked_file_is_checked_though_ignored_and_a_deleted_one_is_not(project):
    project.write({"build/a.ddl": BAD, "gone.ddl": BAD, "node_modules/a.ddl": BAD}).commit()
    project.write({".gitignore": "build/", "build/b.ddl": BAD, "node_modules/b.ddl": BAD, "NEW.DDL": BAD})
    (project.folder / "gone.ddl").unlink()
    assert paths(project) == ["NEW.DDL", "build/a.ddl", "node_modules/a.ddl"]
    assert paths(project, "build") == ["build/a.ddl", "build/b.ddl"]
    project.git("init", "-q", "build")
    assert "build/a.ddl" in paths(project)


@cases("env", {"with git": None, "without git": NO_GIT})
def test_a_linked_worktree(project, env):
    project.write({"a.ddl": BAD}).commit().git("worktree", "add", "-q", "../linked")
    project.write({".git/info/exclude": "local.ddl", "../linked/local.ddl": BAD, "../linked/new.ddl": BAD})
    assert paths(project, cwd="../linked", env=env) == ["a.ddl", "new.ddl"]


@pytest.mark.skipif(os.name == "nt", reason="it needs shell scripts")
def test_nothing_that_the_repository_names_is_run(project):
    script = f"#!/bin/sh\ntouch {project.folder}/ran\n"
    project.write({"a.ddl": "include <made.ddl>" + BAD, ".gitignore": "made.ddl", "git": script}).commit()
    (project.folder / "git").chmod(stat.S_IRWXU)
    project.git("config", "core.fsmonitor", project.folder / "git")
    assert paths(project, env={"PATH": f".{os.pathsep}{os.environ['PATH']}"}) == ["a.ddl"]
    assert not (project.folder / "ran").exists()


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="it needs shell scripts")
@cases("checkout", {"the main worktree": ".", "a linked worktree": "../linked"})
@cases("how", {"staged files": [], "all files": ["-a"], "a named file": ["sub/b.ddl"]})
def test_inside_a_real_hook(project, checkout, how):
    hook = f'#!/bin/sh\ncd sub && exec "{sys.executable}" -m ddllint check --output-format concise\n'
    project.write({"sub/build/a.ddl": BAD, "sub/b.ddl": ""}).commit().write({".gitignore": "build"}).commit()
    project.git("worktree", "add", "-q", "../linked")
    project.write({".git/hooks/pre-commit": hook, f"{checkout}/sub/b.ddl": "int b = 1;"})
    (project.folder / ".git/hooks/pre-commit").chmod(stat.S_IRWXU)
    project.git("add", "sub/b.ddl", cwd=checkout)
    assert b"build/a.ddl:1:" in project.git("commit", "-m", "b", *how, cwd=checkout, check=False).stderr


def test_a_folder_that_git_refuses_is_walked(project):
    project.write({"a.ddl": BAD, "b.ddl": BAD, ".gitignore": "b.ddl"}).commit()
    assert paths(project, env={"GIT_TEST_ASSUME_DIFFERENT_OWNER": "1"}) == ["a.ddl"]
    assert paths(project.write({".git/index": "damaged"})) == ["a.ddl"]


@cases("env", {"with git": None, "without git": NO_GIT})
def test_another_checkout_is_left_alone_unless_named(project, env):
    typo = "int x = 0x10;"
    project.write({"src/S.ddl": "struct S { int a; };", "doc/a.ddl": "S s = {1};", "typo.ddl": typo}).commit()
    project.git("worktree", "add", "-q", ".worktrees/old")
    project.write({"src/S.ddl": "struct S {};"})
    assert project.places("--fix", env=env) == ["doc/a.ddl:1:too-many-initializers"]
    assert project.read(".worktrees/old/typo.ddl") == typo
    assert paths(project, ".worktrees/old", env=env) == [".worktrees/old/typo.ddl"]


def test_a_submodule_supplies_a_schema_and_is_neither_checked_nor_fixed(project):
    schema = "struct S { uint8 a = 1000; int b = 0x10; };"
    project.write({"../lib/S.ddl": schema, "../lib/bad.ddl": BAD}).commit("../lib")
    project.write({"a.ddl": "S s = { 1, 2, 3 };"}).commit().git("submodule", "add", "-q", "../lib", "lib")
    assert project.places("--fix") == ["lib/S.ddl:1:syntax-error", "a.ddl:1:too-many-initializers"]
    assert project.read("lib/S.ddl") == schema
    assert "lib/bad.ddl" in paths(project, "lib")


def test_an_ignored_project_has_its_own_schemas(project):
    project.write({".gitignore": "out", "out/ddllint.toml": "", "out/S.ddl": "struct S {};"}).commit()
    assert project.write({"out/a.ddl": "S s = {};"}).places("out/a.ddl") == []


@cases("has_git", {"with git": True, "without git": False})
def test_what_editors_and_macos_leave_is_passed_over(project, has_git):
    project.write({"a.ddl": "", "._a.ddl": b"\0\5\x16\7"}).link(".#a.ddl", "me@host.1")
    assert paths(project.commit() if has_git else project) == []


def test_it_says_why_all_files_are_passed_over(project):
    project.write(
        {".gitignore": "*.ddl\n!x.ddl", "ddllint.toml": 'exclude = ["x.ddl"]', "p.expl": ""}
    ).commit()
    project.write(dict.fromkeys(["a.ddl", "d/b.ddl", "x.ddl", "other/c.ddl", "other/.git/x"], BAD))
    said = project.run("check").stderr
    assert "4 .ddl files: 2 ignored by git, 1 in a submodule or another checkout, 1 excluded" in said
    assert "Passed over 1 file: excluded" in project.run("check", "x.ddl").stderr
    shutil.rmtree(project.folder / "d")
    assert "Passed over" not in project.write({".gitignore": ""}).run("check").stderr
