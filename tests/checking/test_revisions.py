"""`diff` and `check --against` in real repositories."""

import json
import os
import re
import shutil

import pytest

from ddllint.workspace.files import Files
from ddllint.workspace.revision import Revision

SCHEMA = "struct Target { text file; };\n"
SHIFTED = "struct Target { text desc; text file; };\n"
DATA = "Target a1 = { 'a1' };\n"
FILES = {"schema.ddl": SCHEMA, "build/data.ddl": DATA, "other.ddl": "int n = 1;\n"}
SHIFT = ["build/data.ddl:1:shifted-initializer"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs symbolic links or a POSIX shell")


def test_a_file_that_did_not_change_has_changed_values(repo):
    repo.commit(FILES)
    assert repo.changes() == []
    repo.write({"schema.ddl": SHIFTED})
    common = {"root": "build/data.ddl", "cause": "#Target"}
    assert repo.changes() == [
        {**common, "path": "#a1.desc", "new": "a1"},
        {**common, "path": "#a1.file", "old": "a1", "new": ""},
    ]
    assert repo.run("diff").stdout == (
        "Struct Target changed at schema.ddl:1\n"
        "  in build/data.ddl\n"
        '  + a1.desc = "a1"\n'
        '  ! a1.file: "a1" -> ""\n\n'
    )
    assert repo.changes("other.ddl") == []
    assert repo.changes("build") == repo.changes("schema.ddl") == repo.changes()
    assert repo.paths(cwd="build") == ["data.ddl:#a1.desc", "data.ddl:#a1.file"]
    repo.commit()
    assert (repo.changes(), len(repo.changes("--against", "HEAD~1"))) == ([], 2)


def test_check_and_fix(repo):
    repo.commit(FILES).write({"schema.ddl": SHIFTED})
    assert repo.places() == []
    assert repo.places("--against", "HEAD") == repo.places("--against", "HEAD", "schema.ddl") == SHIFT
    assert repo.places() == []
    assert (repo.run("check", "--against", "HEAD", "--fix").returncode, repo.read("build/data.ddl")) == (
        1,
        DATA,
    )
    for _ in range(2):
        assert repo.run("check", "--against", "HEAD", "--unsafe-fixes", "schema.ddl").returncode == 0
        assert repo.read("build/data.ddl") == "Target a1 = { '', 'a1' };\n"
    assert repo.paths() == ["build/data.ddl:#a1.desc"]


def test_no_result_outlives_the_revision(repo):
    repo.commit(FILES).write({"schema.ddl": SHIFTED})
    assert repo.places("--against", "HEAD", "--jobs", "2") == SHIFT
    assert repo.commit().places("--against", "HEAD") == []


def test_a_plain_check_does_not_call_a_suppressed_shift_unused(repo):
    repo.commit(FILES)
    repo.write({"schema.ddl": SHIFTED, "build/data.ddl": "// ddllint: ignore[shifted-initializer]\n" + DATA})
    assert repo.places() == repo.places("--against", "HEAD") == []


def test_a_shift_under_an_alternative_schema_is_not_passed_over(repo):
    repo.commit({"one/schema.ddl": SCHEMA, "two/schema.ddl": SCHEMA, "build/data.ddl": DATA})
    repo.write({"two/schema.ddl": SHIFTED})
    assert any("ambiguous-context" in place for place in repo.places("--against", "HEAD"))
    assert "`ddllint init` pins one" in repo.run("diff").stderr


def test_a_plugin_gets_both_programs(repo):
    plugin = """
from ddllint.plugin import Rule, hookimpl

class Grew(Rule):
    "It grew."
    name = "own/grew"

    def check(self, program):
        if program.earlier and program.values.get("#n", 0) > program.earlier.values.get("#n", 0):
            yield self.finding(program.span_of("#n"), "it grew")

@hookimpl
def ddllint_rules():
    return [Grew]
"""
    repo.commit({**FILES, "own.py": plugin}).write({"other.ddl": "int n = 2;\n"})
    assert repo.places("--plugin", "own.py") == []
    assert repo.places("--plugin", "own.py", "--against", "HEAD") == ["other.ddl:1:own/grew"]


def test_renamed_added_and_deleted_files(repo):
    repo.commit({**FILES, "build/data.ddl": DATA + "int x = 1; int y = 2;\n"})
    for name in FILES:
        (repo.folder / name).unlink()
    repo.write(
        {"types.ddl": SHIFTED, "moved.ddl": DATA + "int x = 1; int y = 3;\n", "new.ddl": "text t = 'a';"}
    )
    expected = ["moved.ddl:#a1.desc", "moved.ddl:#a1.file", "moved.ddl:#y", "new.ddl:#t", "other.ddl:#n"]
    assert repo.paths() == expected
    assert repo.changes("other.ddl") == [{"root": "other.ddl", "path": "#n", "old": 1, "cause": "#n"}]
    assert repo.places("--against", "HEAD") == ["moved.ddl:1:shifted-initializer"]


def test_moving_text_between_files_is_no_change(repo):
    repo.commit({"a.ddl": "int a = 1; int b = 2;\n"})
    repo.write({"a.ddl": "int a = 1; include <part.inc>\n", "part.inc": "int b = 2;\n"})
    assert repo.changes() == []
    assert repo.commit().write({"part.inc": "int b = 3;\n"}).paths() == ["a.ddl:#b"]
    assert repo.commit().write({"top.ddl": "include <a.ddl>\n"}).changes() == []
    (repo.commit().folder / "top.ddl").unlink()
    assert repo.changes() == []


def test_each_revision_has_its_own_config(repo):
    config = '[[context]]\nfiles = ["data.ddl"]\nprelude = ["{}.ddl"]\n'
    files = {
        "data.ddl": "S s = {};",
        "one.ddl": "struct S { int a = 1; };",
        "two.ddl": "struct S { int a = 2; };",
    }
    repo.commit({**files, "ddllint.toml": config.format("one")}).write({"ddllint.toml": config.format("two")})
    assert repo.changes() == [{"root": "data.ddl", "path": "#s.a", "old": 1, "new": 2, "cause": "#S.a"}]
    repo.commit({"ddllint.toml": "nonsense ["}).write({"ddllint.toml": config.format("two")})
    result = repo.run("diff")
    assert (result.returncode, "earlier config is not valid" in result.stderr) == (0, True)


def test_a_side_with_errors_is_said(repo):
    repo.commit({"a.ddl": "int a = 1; int b = 1/0;"}).write({"a.ddl": "int a = 2; int b = 1;"})
    assert repo.paths() == ["a.ddl:#a", "a.ddl:#b"]
    assert "has 1 error in the earlier revision" in repo.run("diff").stderr
    assert "has 1 error in the earlier revision" in repo.run("diff", "--output-format", "markdown").stdout


def test_an_ignored_include_is_the_same_on_both_sides(repo):
    repo.commit(
        {".gitignore": "made.ddl", "made.ddl": "int m = 1;", "a.ddl": "include <made.ddl> int a = m;"}
    )
    result = repo.write({"a.ddl": "include <made.ddl> int a = m + 1;"}).run("diff")
    assert ("! a: 1 -> 2" in result.stdout, result.stderr) == (True, "1 change in 1 file.\n")


def test_only_the_roots_that_a_change_reaches_are_compared(repo):
    repo.commit({**FILES, "broken.ddl": "int b = 1/0;\n"})
    repo.write({"other.ddl": "int n = 2;\n", "broken.ddl": "int b = 1/0;\r\n"})
    assert repo.run("diff").stderr == "1 change in 1 file.\n"


def test_many_changes_with_one_cause_are_summed_up(repo):
    repo.commit({**FILES, "build/data.ddl": "".join(f"Target t{at} = {{ 'x' }};\n" for at in range(500))})
    text = repo.write({"schema.ddl": SHIFTED}).run("diff").stdout
    assert len(text.splitlines()) < 10
    assert "500 .desc added, 500 .file changed" in text
    assert len(repo.run("diff", "--show-all").stdout.splitlines()) > len(repo.changes()) == 1000


def test_the_users_text_stays_text_in_markdown(repo):
    from markdown_it import MarkdownIt

    name, text = "`[a](b)` _c_.ddl", r"``` <img src=x> @you **b** \n```\n# h"
    repo.commit({name: "text t = ''; int e = 1/0;"}).write({name: f'text t = "{text}"; int e = 1/0;'})
    page = MarkdownIt().render(repo.run("diff", "--output-format", "markdown").stdout)
    assert set(re.findall(r"<(\w+)", page)) == {"h3", "h4", "p", "ul", "li", "pre", "code"}
    assert f"<code>{name}</code>" in page
    assert "&lt;img src=x&gt; @you **b**" in page


@pytest.mark.parametrize("command", ["diff", "check"])
def test_what_to_fetch(repo, project, command):
    assert "nothing to compare" in repo.write(FILES).run(command, "--against", "HEAD").stderr
    assert repo.run(command, "--against", "HEAD").returncode == 0
    repo.commit().commit({"other.ddl": "int n = 2;"})
    repo.git("clone", "--depth=1", repo.folder.as_uri(), "../shallow")
    for revision, folder, advice in [
        ("nope", ".", "git fetch origin nope:nope"),
        ("HEAD~1", "../shallow", "git fetch --unshallow"),
        ("origin/x...HEAD", "../shallow", "origin x:refs/remotes/origin/x"),
        ("--all", ".", "unknown revision"),
    ]:
        result = repo.run(command, f"--against={revision}", cwd=folder)
        assert (result.returncode, advice in result.stderr) == (2, True), result.stderr


def test_outside_a_repository(project):
    result = project.write(FILES).run("diff")
    assert (result.returncode, "not in a git repository" in result.stderr) == (2, True)


def test_three_dots_mean_the_merge_base(repo):
    repo.commit(FILES).git("branch", "topic")
    repo.commit({"other.ddl": "int n = 2;"}).git("checkout", "topic")
    assert (repo.paths("--against", "main"), repo.paths("--against", "main...")) == (["other.ddl:#n"], [])


@posix_only
def test_nothing_is_run_and_nothing_is_touched(repo):
    repo.commit({**FILES, ".gitattributes": "*.ddl filter=own diff=own\n"})
    for key in (
        "filter.own.clean",
        "filter.own.smudge",
        "diff.own.textconv",
        "diff.external",
        "core.fsmonitor",
    ):
        repo.git("config", key, f"touch {repo.folder}/ran; cat")
    repo.write({"schema.ddl": SHIFTED})
    before = {path: path.read_bytes() for path in repo.folder.rglob("*") if path.is_file()}
    assert (len(repo.changes()), repo.places("--against", "HEAD")) == (2, SHIFT)
    assert before == {path: path.read_bytes() for path in repo.folder.rglob("*") if path.is_file()}


@posix_only
def test_links_are_followed_as_the_revision_had_them(repo):
    repo.write({"v1/n.inc": "int n = 1;", "v2/n.inc": "int n = 2;", "a.ddl": "include <now/n.inc>"})
    (repo.folder / "now").symlink_to("v1")
    (repo.commit().folder / "now").unlink()
    (repo.folder / "now").symlink_to("v2")
    assert repo.paths() == ["a.ddl:#n"]


def test_the_revision_ignores_letter_case_where_the_disk_does(repo):
    commit = repo.commit(FILES).git("rev-parse", "HEAD")
    (repo.folder / ".GIT").mkdir(exist_ok=True)  # Such a disk has it already.
    files = Files(disk=Revision(str(repo.folder), commit))
    source = files.read(str(repo.folder / "Build" / "DATA.ddl"))
    assert (source.path, source.text) == (str(repo.folder / "build" / "data.ddl"), DATA)


def test_a_linked_worktree_and_a_sparse_checkout(repo):
    repo.commit(FILES).git("worktree", "add", "../linked")
    repo.git("sparse-checkout", "set", "elsewhere", cwd="../linked")
    repo.write({"../linked/other.ddl": "int n = 2;"})
    assert repo.paths(cwd="../linked", env={"GIT_INDEX_FILE": ".git/index"}) == ["other.ddl:#n"]


def test_a_schema_in_a_submodule(repo):
    repo.commit({"schema.ddl": SCHEMA})
    shutil.copytree(repo.folder, repo.folder.parent / "library")
    (repo.folder / "schema.ddl").unlink()
    repo.git("submodule", "add", repo.folder.parent / "library", "library")
    repo.commit({"build/data.ddl": DATA}).write({"library/schema.ddl": SHIFTED})
    repo.git("commit", "--all", "--message", "Shift", cwd="library")
    assert (repo.places("--against", "HEAD"), len(repo.changes())) == (SHIFT, 2)


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        ({"build/schema.ddl": ""}, "build/schema.ddl"),
        ({"build/schema.ddl": SCHEMA.replace("Target", "Goal")}, "build/schema.ddl"),
        ({"far/away/types.ddl": SHIFTED}, "far/away/types.ddl"),
    ],
    ids=["emptied", "renamed", "moved away"],
)
def test_a_schema_that_leaves_its_users_to_a_copy_is_not_passed_over(repo, edit, named):
    repo.commit({"build/schema.ddl": SCHEMA, "build/old/copy.ddl": SCHEMA, "build/data.ddl": DATA})
    if named != "build/schema.ddl":
        repo.git("rm", "build/schema.ddl")
    repo.write(edit)
    for paths in [], [named]:
        assert any("ambiguous-context" in place for place in repo.places("--against", "HEAD", *paths))


def test_a_deleted_schema_whose_users_take_a_copy_is_said(repo):
    repo.commit({"build/schema.ddl": SCHEMA, "old/copy.ddl": SCHEMA, "build/data.ddl": DATA})
    repo.git("rm", "build/schema.ddl")
    assert "copy.ddl is inferred in its place" in repo.run("check", "--against", "HEAD").stderr


def test_a_struct_that_moves_to_a_new_file_is_no_doubt(repo):
    repo.commit({"schema.ddl": SCHEMA + "struct Other {};", "data.ddl": DATA})
    repo.write({"schema.ddl": "struct Other {};", "target.ddl": SCHEMA})
    assert repo.places("--against", "HEAD") == repo.places("--against", "HEAD", "schema.ddl") == []


@pytest.mark.parametrize("named", [".", "one.ddl"])
def test_a_fix_on_which_two_roots_disagree_is_said(repo, named):
    part = "include <part.ddl>\n"
    repo.commit({"one.ddl": SCHEMA + part, "two.ddl": SCHEMA + part, "part.ddl": DATA})
    repo.write({"one.ddl": SHIFTED + part})
    result = repo.run("check", "--against", "HEAD", "--unsafe-fixes", named)
    assert "another root or inclusion" in result.stdout
    assert "Fixable" not in result.stdout + result.stderr
    assert repo.git("status", "--short") == "M one.ddl"


def test_a_range_is_not_taken_for_a_branch_to_fetch(repo):
    result = repo.commit({"schema.ddl": SCHEMA}).run("check", "--against", "main..HEAD")
    assert (result.returncode, "`main...`" in result.stderr) == (2, True)


@pytest.mark.parametrize("extra", ["", "struct Other {};"], ids=["equal", "one has more"])
@pytest.mark.parametrize("real", ["a.ddl", "b.ddl"])
def test_either_of_two_likely_schemas_may_be_the_real_one(repo, real, extra):
    repo.commit({"a.ddl": SCHEMA, "b.ddl": SCHEMA + extra, "data.ddl": DATA}).write({real: ""})
    assert any("ambiguous-context" in place for place in repo.places("--against", "HEAD", real))


@pytest.mark.parametrize(
    ("old", "new", "path"),
    [
        ("struct S { int a; int b; }; S v = { 1, 2 };", "struct S { int a; }; S v = { 1, 2 };", "#v"),
        ("int v = 1;\n", "<<<<<<< ours\nint v = 2;\n=======\nint v = 3;\n>>>>>>> theirs\n", "#v"),
        ("int[2] v = {};", "int[99999999] v = {};", "#v"),
        ("include <gone.ddl>", "include <gone.ddl> int b = 2;", "#b"),
        ("int v = 1;", "int w = (; /* int v = 1;", "#v"),
    ],
    ids=["a surplus item", "a conflict", "a limit", "a missing include", "a syntax error"],
)
def test_a_value_on_one_side_only_is_a_change(repo, old, new, path):
    assert repo.commit({"a.ddl": old}).write({"a.ddl": new}).paths()[-1] == f"a.ddl:{path}"


def test_what_neither_side_evaluates_is_counted_in_every_format(repo):
    repo.commit({"a.ddl": "int a = 1/0;"}).write({"a.ddl": "int a = 2/0;"})
    for form in "text", "markdown":
        result = repo.run("diff", "--output-format", form)
        assert (result.returncode, "1 value that neither side can evaluate" in result.stdout) == (0, True)
        assert "No value has changed" not in result.stdout + result.stderr
    data = json.loads(repo.run("diff", "--output-format", "json").stdout)
    assert data == {"version": 1, "changes": [], "unevaluated": [{"root": "a.ddl", "path": "#a"}]}


def test_a_language_without_values_cannot_be_compared(repo):
    result = repo.commit({"a.expl": "int main() {}"}).write({"a.expl": ""}).run("diff", "a.expl")
    assert (result.returncode, "has no values" in result.stderr) == (2, True)


def test_many_causes_are_cut_to_a_few_screens(repo):
    repo.commit({"a.ddl": "".join(f"int c{at}x = {at};\n" for at in range(500))})
    text = repo.write({"a.ddl": repo.read("a.ddl").replace(";", "000 + 7;")}).run("diff").stdout
    assert (len(text.splitlines()) < 120, "And 475 more causes with 475 changes" in text) == (True, True)
    assert len(repo.run("diff", "--show-all").stdout.splitlines()) == 2000


def test_a_rename_in_each_format(repo):
    repo.commit({"a.ddl": "int[] a = { 1 };"}).write({"a.ddl": "int[] b = { 1 };"})
    assert repo.changes() == [
        {"root": "a.ddl", "path": "#b", "old": [1], "new": [1], "cause": "#b", "renamed_from": "#a"}
    ]
    assert repo.run("diff").stdout == "Constants renamed in a.ddl\n  in a.ddl\n  ! a is now b\n\n"
