"""Hooks, `--only-new`, and the checkouts in which git hides or converts something."""

import json
import os
from textwrap import indent

import pytest
from titles import cases

SCHEMA, SHIFTED = "struct Job { text file; };\n", "struct Job { text note; text file; };\n"
DATA = 'Job a = { "a.o" };\n'
AGAINST = "--against", "HEAD"
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs symbolic links or a POSIX shell")


@cases("data", {"an inferred schema": DATA, "an included schema": "include <s.ddl>\n" + DATA})
def test_a_hook_names_the_untracked_file_that_a_commit_needs(repo, data):
    repo.commit().write({"s.ddl": SCHEMA, "d.ddl": data}).git("add", "d.ddl")
    result = repo.run("check", "--hook", "d.ddl")
    assert (result.returncode, "it needs `s.ddl`, which the commit lacks" in result.stdout) == (1, True)
    assert repo.places("d.ddl") == repo.places("--hook", "d.ddl", "s.ddl") == []


@pytest.mark.parametrize(
    ("name", "head", "rule"),
    [
        pytest.param("s.ddl", "include <s.ddl>", "missing-include", id="an include"),
        pytest.param("s.inc", "include <s.inc>", "missing-include", id="with another suffix"),
        pytest.param("s.ddl", "", "unresolved-name", id="an inferred prelude"),
    ],
)
def test_a_hook_that_compares_nothing_finds_the_users_of_a_deleted_file(repo, name, head, rule):
    files = {
        name: SCHEMA,
        "d.ddl": head + DATA,
        "lost.ddl": "Gone g = {};",
        "a.txt": "",
        "n.ddl": "int n = 1;",
    }
    repo.commit(files).git("rm", "a.txt", "n.ddl")
    assert repo.places("--hook", "--always-run") == []
    repo.git("rm", name)
    assert repo.places("--hook", "--always-run") == [f"d.ddl:1:{rule}"]
    push = {"PRE_COMMIT_FROM_REF": "HEAD~", "PRE_COMMIT_TO_REF": "HEAD"}
    assert repo.commit().places("--hook", "--always-run", env=push) == [f"d.ddl:1:{rule}"]


@pytest.mark.parametrize(
    ("hooks", "status"),
    [
        pytest.param("- id: ddllint-changes\r\n  pass_filenames: false\r\n", 2, id="CRLF"),
        pytest.param('[{"id": "ddllint", "pass_filenames": false}]', 2, id="JSON"),
        pytest.param("- id: black\n- pass_filenames: no\n  id: ddllint-fix\n", 2, id="before the id"),
        pytest.param("- id: ddllint\n  args:\n  - -v\n  pass_filenames: off\n", 2, id="after a list"),
        pytest.param("- &all {id: mypy, pass_filenames: false}\n- {<<: *all, id: ddllint}\n", 2, id="merged"),
        pytest.param("- {id: a, verbose: &no false}\n- {id: ddllint, pass_filenames: *no}\n", 2, id="alias"),
        pytest.param(
            "- {id: own, entry: ddllint check --always-run, pass_filenames: false}\n", 2, id="local"
        ),
        pytest.param("- id: ddllint\n  # pass_filenames: false\n", 0, id="a comment"),
        pytest.param("- id: ddllint\n- id: mypy\n  pass_filenames: false\n", 0, id="the next hook"),
        pytest.param("- id: ddllint\n- pass_filenames: false\n  id: mypy\n", 0, id="before the next id"),
        pytest.param("- id: ddllint\n- id: ddllint-expl\n  pass_filenames: false\n", 0, id="ExpL's hook"),
        pytest.param("- id: ddllint\n  args: [a: b\n", 0, id="not YAML"),
        pytest.param("- ddllint\n", 0, id="not a config"),
    ],
)
def test_a_hook_with_pass_filenames_false_is_refused(repo, hooks, status):
    repo.commit({".pre-commit-config.yaml": f"repos:\n- repo: ../ddllint\n  hooks:\n{indent(hooks, '    ')}"})
    result = repo.run("check", "--hook", "--always-run")
    assert (result.returncode, "`pass_filenames: false`" in result.stderr) == (status, bool(status))
    assert repo.places("--hook", "--always-run", ".") == []


@cases("push", {"a commit": {}, "a push": {"PRE_COMMIT_FROM_REF": "HEAD~", "PRE_COMMIT_TO_REF": "HEAD"}})
def test_a_hook_without_names_checks_the_changes_unless_a_config_may_have_excluded_them(repo, push):
    repo.commit({"old.ddl": "int n = 1/0;", "ddllint.toml": 'exclude = ["vendor.ddl"]'})
    repo.write({"new.ddl": "int n = 1/0;", "vendor.ddl": "int n = 1/0;"}).git("add", "--all")
    if push:
        repo.commit()
    assert repo.places("--hook", "--always-run", env=push) == ["new.ddl:1:division-by-zero"]
    repo.write({"hooks.yml": "repos: [{repo: ../ddllint, hooks: [{id: ddllint, exclude: new}]}]"})
    assert repo.places("--hook", "--always-run", env=push) == []


def test_against_pre_commit_does_not_imply_hook(repo):
    repo.commit().write({"draft.ddl": "int n = 1/0;"})
    assert repo.places("--against", ":pre-commit") == ["draft.ddl:1:division-by-zero"]
    assert repo.places("--against", ":pre-commit", "--hook") == []


def test_a_hook_leaves_an_untracked_draft_alone(repo):
    draft = "include <s.ddl>\nJob b = { 0x1 } oops"
    repo.commit({"s.ddl": SCHEMA, "d.ddl": DATA}).write({"draft.ddl": draft, "s.ddl": SCHEMA + "int n = 1;"})
    assert (repo.run("check", "--hook", "--fix", "s.ddl").returncode, repo.read("draft.ddl")) == (0, draft)
    assert repo.places("s.ddl") != []


@cases(("config", "status_if_named"), {"a valid config": ("", 1), "a broken config": ("x = {{x}}", 2)})
def test_an_excluded_folder_that_has_its_own_config_is_skipped(repo, config, status_if_named):
    repo.commit(
        {"ddllint.toml": 'exclude = ["tpl"]', "tpl/ddllint.toml": config, "tpl/t.ddl": "int a = 0x1;"}
    )
    assert repo.places("--hook", "--fix", "tpl/t.ddl") == repo.places() == []
    assert repo.git("status", "--short") == ""
    repo.write({"tpl/t.ddl": "int a = 0x2;"})
    for command in ("check", "--hook", *AGAINST, "tpl/t.ddl"), ("diff",), ("migrate",):
        assert repo.run(*command).returncode == 0
    assert repo.run("check", "tpl/t.ddl").returncode == status_if_named


@pytest.mark.parametrize("named", ["vendor/s.ddl", "vendor"])
def test_the_users_of_an_excluded_schema_are_checked_and_migrated(repo, named):
    files = {"vendor/s.ddl": SCHEMA, "vendor/own.ddl": "include <s.ddl>\n" + DATA}
    repo.commit({**files, "ddllint.toml": 'exclude = ["vendor"]', "d.ddl": "include <vendor/s.ddl>\n" + DATA})
    repo.write({"vendor/s.ddl": SHIFTED})
    assert repo.places("--hook", *AGAINST, "vendor/s.ddl") == ["d.ddl:2:shifted-initializer"]
    assert repo.run("migrate", named).returncode == 0
    assert ('{ "", "a.o" }' in repo.read("d.ddl"), repo.read("vendor/own.ddl")) == (
        True,
        files["vendor/own.ddl"],
    )


def test_only_new(repo):
    old = "uint8[] a = {\n 1000,\n 2\n};\n"
    repo.commit({"a.ddl": old + "int[] filler = { 1, 2, 3, 4, 5, 6, 7, 8 };", "b.ddl": "uint8 b = 1000;"})
    repo.git("mv", "a.ddl", "moved.ddl")
    repo.write(
        {"moved.ddl": "\n\n" + repo.read("moved.ddl"), "b.ddl": "uint8 b =\n  1000; // now with a note"}
    )
    result = repo.run("check", *AGAINST, "--only-new")
    assert (result.returncode, "no findings (2 more that the earlier revision had)" in result.stderr) == (
        0,
        True,
    )
    repo.write(
        {"moved.ddl": repo.read("moved.ddl").replace(" 1000,", " 7, 1000,\n 1000,"), "c.ddl": "int c = 0x1;"}
    )
    assert repo.places(*AGAINST, "--only-new") == ["c.ddl:1:syntax-error", "moved.ddl:4:literal-overflow"]
    log = json.loads(repo.run("check", *AGAINST, "--only-new", "--output-format", "sarif").stdout)
    assert len(log["runs"][0]["results"]) == 4
    assert "needs --against" in repo.run("check", "--only-new").stderr


def test_only_new_fixes_only_what_it_shows_and_sees_what_a_schema_broke(repo):
    repo.commit({"s.ddl": "type N = int;", "a.ddl": "include <s.ddl>\nN a = 1000;\nint old = 0x1;\n"})
    repo.write({"s.ddl": "type N = uint8;", "b.ddl": "int b = 0x1;"})
    assert repo.places(*AGAINST, "--only-new", "--fix") == ["a.ddl:2:literal-overflow"]
    assert ("0x1" in repo.read("a.ddl"), repo.read("b.ddl")) == (True, "int b = 1h;")


@pytest.mark.parametrize("content", ["1" * 40, "nonsense"])
def test_a_broken_repository_is_no_pass(repo, content):
    if (repo.folder / ".git/reftable").exists():
        pytest.skip("it damages refs that are files")
    repo.commit({"s.ddl": SCHEMA}).write({".git/refs/heads/x": content + "\n"})
    assert repo.run("check", "--against", "origin/main").returncode == 2
    assert repo.write({".git/refs/heads/main": content + "\n"}).run("check", *AGAINST).returncode == 2


def test_a_commit_can_be_named_by_its_message(repo):
    repo.write({"s.ddl": SCHEMA, "d.ddl": DATA}).git("add", ".")
    repo.git("commit", "-m", "The first... of many")
    assert repo.commit({"s.ddl": SHIFTED}).places("--against", ":/first... of") == [
        "d.ddl:1:shifted-initializer"
    ]


def test_a_sparse_checkout_is_read_from_gits_objects(repo):
    repo.commit({"s.ddl": SCHEMA, "out/d.ddl": "include <../s.ddl>\n" + DATA}).git(
        "sparse-checkout", "set", "in"
    )
    assert repo.write({"s.ddl": SCHEMA + "// A note."}).changes() == []
    assert "Left out 1 file outside the sparse checkout: out/d.ddl" in repo.run("check").stderr
    assert repo.write({"s.ddl": SHIFTED}).places(*AGAINST) == ["out/d.ddl:2:shifted-initializer"]
    result = repo.run("migrate")
    assert (result.returncode, (repo.folder / "out").exists()) == (1, False)
    assert "out/d.ddl is not migrated, since it is not checked out" in result.stderr


def test_a_partial_clone_names_what_it_lacks(repo):
    repo.commit({"s.ddl": SCHEMA, "out/d.ddl": DATA, "out/e.ddl": "int e = 1;"}).git(
        "config", "uploadpack.allowFilter", "true"
    )
    repo.git("clone", "--sparse", "--filter=blob:none", repo.folder.as_uri(), "../partial")
    for command in ["check", *AGAINST], ["diff"], ["migrate"]:
        result = repo.run(*command, cwd="../partial")
        assert (result.returncode, "Left out 2 files" in result.stderr) == (0, True), result.stderr
    assert repo.write({"../partial/s.ddl": SHIFTED}).run("migrate", cwd="../partial").returncode == 1


@cases(
    ("attribute", "encoding"),
    {
        "a code page": ("working-tree-encoding=CP1251", "cp1251"),
        "UTF-16": ("working-tree-encoding=UTF-16LE-BOM", "utf-16"),
        "ident": ("ident", "utf-8"),
    },
)
def test_what_git_converts_is_no_change(repo, attribute, encoding):
    data = 'Job a = { "файл $Id$" };\n'
    repo.commit({".gitattributes": f"d.ddl {attribute}", "s.ddl": SCHEMA, "d.ddl": data.encode(encoding)})
    (repo.folder / "d.ddl").unlink()
    repo.git("checkout", "d.ddl")
    before = (repo.folder / "d.ddl").read_bytes().decode(encoding)
    assert repo.changes() == []
    repo.write({"s.ddl": SHIFTED, "d.ddl": (before + "int n = 1;").encode(encoding)})
    assert repo.run("migrate").returncode == 0
    assert (repo.folder / "d.ddl").read_bytes().decode(encoding) == before.replace(
        '{ "', '{ "", "'
    ) + "int n = 1;"


@posix_only
def test_a_file_behind_a_filter_is_said_not_to_be_compared(repo):
    repo.git("config", "filter.hide.clean", "sed s/a[.]o/X.X/")
    repo.git("config", "filter.hide.smudge", "sed s/X[.]X/a.o/")
    repo.commit({".gitattributes": "d.ddl filter=hide", "s.ddl": SCHEMA, "d.ddl": DATA})
    result = repo.run("diff")
    assert (result.returncode, "d.ddl: it is not compared, since git stores it through" in result.stderr) == (
        0,
        True,
    )
    assert (repo.write({"s.ddl": SHIFTED}).run("migrate").returncode, repo.read("d.ddl")) == (1, DATA)


@posix_only
def test_a_link_that_leads_up_from_a_linked_folder(repo):
    repo.project.link("lnk", "real/inner").link("data/s.inc", "../lnk/../s.ddl")
    repo.commit({"real/s.ddl": SCHEMA, "real/inner/x.txt": "", "data/d.ddl": "include <s.inc>\n" + DATA})
    assert repo.write({"real/s.ddl": SHIFTED}).places(*AGAINST) == ["data/d.ddl:2:shifted-initializer"]


def test_the_suppression_of_a_past_change_may_stay(repo):
    repo.commit({"s.ddl": SHIFTED}).commit({"s.ddl": "// ddllint: ignore[removed-field]\n" + SCHEMA})
    assert (
        repo.write({"s.ddl": repo.read("s.ddl") + "int n = 1;"}).places(
            *AGAINST, "--extend-select", "breaking"
        )
        == []
    )


@cases(
    ("outer", "inner", "found"),
    {"selected inside": ("[]", '["breaking"]', 1), "selected outside": ('["breaking"]', "[]", 0)},
)
def test_a_deleted_folder_is_judged_by_the_config_that_it_had(repo, outer, inner, found):
    repo.commit(
        {
            "ddllint.toml": f"extend-select = {outer}",
            "p/ddllint.toml": f"extend-select = {inner}",
            "p/s.ddl": SCHEMA,
        }
    )
    repo.git("rm", "-r", "p")
    assert repo.places(*AGAINST) == ["p/s.ddl:1:removed-definition"] * found


@posix_only
def test_a_partial_clone_runs_no_transport_that_its_config_names(repo, tmp_path):
    helper = tmp_path / "bin" / "git-remote-none"
    repo.write({helper: f"#!/bin/sh\ntouch {tmp_path}/ran\n"})
    helper.chmod(0o755)
    blob = repo.commit({"s.ddl": SCHEMA}).git("rev-parse", "HEAD:s.ddl")
    (repo.folder / ".git/objects" / blob[:2] / blob[2:]).unlink()
    for key, value in {"remote.origin.url": "none::x", "remote.origin.promisor": "true"}.items():
        repo.git("config", key, value)
    result = repo.write({"s.ddl": SHIFTED}).run("diff", env={"PATH": f"{helper.parent}:{os.environ['PATH']}"})
    assert (result.returncode, (tmp_path / "ran").exists()) == (2, False)
