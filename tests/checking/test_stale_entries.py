"""A baseline only shrinks, and only by what a run has shown to be gone."""

import json

import pytest
from titles import cases

BAD, GOOD = "uint8 a = 1000;\n", "uint8 a = 1;\n"
CONFIG = 'baseline = "b.json"\n'


def accept(project, files, *options):
    project.write({"ddllint.toml": CONFIG, **files})
    assert project.run("check", "--update-baseline", *options).returncode == 0
    return project


def entries(project):
    return [
        (one["path"], one["rule"], one["count"]) for one in json.loads(project.read("b.json"))["findings"]
    ]


def assert_kept(project, *options):
    before = project.read("b.json")
    assert "stale" not in project.run("check", *options).stderr
    result = project.run("check", "--prune-baseline", *options)
    assert project.read("b.json") == before
    return result


def test_a_fixed_mistake_cannot_return_after_pruning(project):
    accept(project, {"a.ddl": "uint8[] a = { 1000, 1000, 1000 };", "b.ddl": BAD})
    project.write({"a.ddl": "uint8[] a = { 1000 };", "b.ddl": GOOD, "new.ddl": BAD})
    assert "The baseline has 3 stale entries; --prune-baseline removes them." in project.run("check").stderr
    assert "has 1 stale entry;" in project.run("check", "b.ddl").stderr
    result = project.run("check", "--prune-baseline")
    assert result.returncode == 1
    assert "Removed 3 stale entries from the baseline, which holds 1 finding." in result.stderr
    assert entries(project) == [("a.ddl", "literal-overflow", 1)]
    assert project.write({"b.ddl": BAD}).places() == [
        "b.ddl:1:literal-overflow",
        "new.ddl:1:literal-overflow",
    ]


@cases(
    ("options", "config"),
    {
        "another file is named": (["other.ddl"], ""),
        "another rule is selected": (["--select", "leading-zero"], ""),
        "the rule is ignored": (["--ignore", "numbers"], ""),
        "the file is excluded": ([], 'exclude = ["a.ddl"]'),
        "ignored for the file": ([], 'per-file-ignores."a.ddl" = ["numbers"]'),
    },
)
@cases("is_deleted", {"present": False, "deleted": True})
def test_what_was_not_checked_is_kept(project, options, config, is_deleted):
    accept(project, {"a.ddl": BAD, "other.ddl": ""}).write({"a.ddl": GOOD, "ddllint.toml": CONFIG + config})
    if is_deleted:
        (project.folder / "a.ddl").unlink()
    assert_kept(project, *options)


@cases(
    ("schema", "options", "config"),
    {
        "a syntax error": ("type T = ;", [], ""),
        "an unknown type": ("", [], ""),
        "its rule is not selected": ("", ["--select", "literal-overflow"], ""),
        "it is only a note": ("", [], 'severity.unresolved-name = "note"'),
        "an absent generated include": ("include <made.ddl>", [], 'generated = ["made.ddl"]'),
    },
)
def test_what_an_error_may_hide_is_kept(project, schema, options, config):
    accept(project, {"t.ddl": "type T = uint8;", "a.ddl": "include <t.ddl>\nT a = 1000;"})
    project.write({"t.ddl": schema, "ddllint.toml": CONFIG + config})
    assert "Kept 1 unmatched entry" in assert_kept(project, *options).stderr


@cases(
    "error",
    {
        "division by zero": "int e = 1/0;",
        "an unknown type": "Missing e = 1;\n",
        "a cycle": "int e = e;",
        "a surplus item": "int[1] e = { 1, 2 };",
    },
)
@cases(
    ("bad", "good"),
    {
        "the value is corrected": (BAD, GOOD),
        "the type is widened": (BAD, "int a = 1000;"),
        "the definition is deleted": ("int a = 2/0;", ""),
    },
)
def test_an_error_elsewhere_does_not_keep_an_entry(project, error, bad, good):
    accept(project, {"a.ddl": error + bad}).write({"a.ddl": error + good})
    assert "has 1 stale entry" in project.run("check").stderr
    assert project.run("check", "--prune-baseline").returncode == 0
    assert len(entries(project)) == 1
    assert project.write({"a.ddl": error + bad}).run("check").returncode == 1


@cases(
    ("text", "sound", "broken"),
    {
        "an operand": ("int k = @; uint8 a = k + 100;", "200", "e"),
        "an operand in a scope": ("scope S { int k = @; uint8 a = k /* c */\n + 100; }", "200", "e"),
        "an operand of a long sum": ("int k = @; uint8 a = k" + " + 1" * 150 + ";", "200", "e"),
        "a field's type": ("struct S { @ m; }; S a = { 1000 };", "uint8", "Missing"),
        "a field is gone": ("struct S { int m; @ }; S a = { 1, 1000 };", "uint8 n;", ""),
        "a field is renamed": ("struct S { uint8 @; }; S a = { .m = 1000 };", "m", "n"),
        "an array's length": ("struct S { uint8 m = ?k; }; int k = 1000; S[@] a = {};", "1", "e"),
        "an alias's length": ("int k = @; type T = int[k + 010];", "1", "e"),
        "a default": ("int k = @; struct S { uint8 m = k; };", "1000", "e"),
        "an item of a long list": ("int k = @; uint8[] a = { k" + ", 1" * 1000 + " };", "1000", "e"),
        "a duplicate name": ("uint8 a = 1000; @", "", "int a = 1;"),
        "the length of a pointer's target": ("int[@] t = {}; int * p = t + 5;", "2", "e"),
    },
)
def test_an_accepted_error_that_spreads_loses_no_entry(project, text, sound, broken):
    before, after = ("int e = 1/0;\n" + text.replace("@", one) for one in (sound, broken))
    accept(project, {"a.ddl": before})
    assert len(entries(project)) > 1
    assert_kept(project.write({"a.ddl": after}))


def test_the_summary_counts_what_an_error_may_hide(project):
    program = "int main() { decl int unused; enddecl begin return missing; end }"
    accept(project, {"a.expl": program}).write({"a.expl": program.replace("int unused;", "")})
    assert "Kept 1 unmatched entry in the baseline, since an error may hide" in project.run("check").stderr


def test_an_error_hides_findings_in_any_language_even_if_its_rule_is_not_selected(project):
    program = "int main() { decl int unused; enddecl begin return 0; end }"
    accept(project, {"a.expl": program})
    [(_, rule, _)] = entries(project)
    assert_kept(project.write({"a.expl": "}{ ("}), "--select", rule)


def test_a_warning_that_counts_as_an_error_hides_nothing(project):
    config = CONFIG + 'severity.numbers = "error"'
    accept(project, {"ddllint.toml": config, "a.ddl": BAD + "int b = 010;"}).write({"a.ddl": BAD})
    project.run("check", "--prune-baseline")
    assert entries(project) == [("a.ddl", "literal-overflow", 1)]


def test_an_unused_suppression_is_kept_unless_the_rule_that_it_names_ran(project):
    accept(project, {"a.ddl": "int a = 1; // ddllint: ignore[leading-zero]"})
    assert_kept(project, "--ignore", "leading-zero")
    project.write({"a.ddl": GOOD}).run("check", "--prune-baseline")
    assert entries(project) == []


def test_an_entry_of_a_config_needs_a_check_of_everything(project):
    accept(project, {"ddllint.toml": CONFIG + 'entry-points = ["b"]', "a.ddl": GOOD})
    assert_kept(project.write({"b.ddl": "int b = 1;"}), "a.ddl")
    project.run("check", "--prune-baseline")
    assert entries(project) == []


def test_a_deleted_file_is_pruned_but_not_one_outside_a_sparse_checkout(repo):
    accept(repo, {"in/a.ddl": BAD, "in/b.ddl": "", "out/a.ddl": BAD}).commit()
    repo.git("sparse-checkout", "set", "in")
    (repo.folder / "in/a.ddl").unlink()
    for option in "--prune-baseline", "--update-baseline":
        repo.run("check", option)
        assert entries(repo) == [("out/a.ddl", "literal-overflow", 1)]


@pytest.mark.parametrize(("marker", "kept"), [(".git/HEAD", 0), (".git/info/sparse-checkout", 1)])
def test_a_deleted_file_where_git_gives_no_answer(project, marker, kept):
    accept(project, {marker: "", "a.ddl": BAD})
    (project.folder / "a.ddl").unlink()
    project.run("check", "--prune-baseline")
    assert len(entries(project)) == kept


def test_a_rule_that_compares_keeps_its_entries(repo):
    repo.commit({"a.ddl": 'struct S { text a; };\nS s = { "x" };'})
    accept(repo, {"a.ddl": 'struct S { text b; text a; };\nS s = { "x" };'}, "--against", "HEAD").commit()
    assert entries(repo)
    assert_kept(repo, "--against", "HEAD")


def test_each_config_has_its_own_baseline_pruned_with_its_line_ends(project):
    accept(project, {"a.ddl": BAD, "sub/ddllint.toml": CONFIG, "sub/a.ddl": BAD})
    project.write({"sub/a.ddl": GOOD, "sub/b.json": project.read("sub/b.json").replace("\n", "\r\n")})
    assert_kept(project, "a.ddl")
    project.run("check", "--prune-baseline")
    assert entries(project) == [("a.ddl", "literal-overflow", 1)]
    assert project.read("sub/b.json") == '{\r\n  "version": 1,\r\n  "findings": []\r\n}\r\n'


def test_pruning_needs_a_baseline_and_saved_files(project):
    assert "needs --baseline" in project.write({"a.ddl": BAD}).run("check", "--prune-baseline").stderr
    assert "no baseline b.json" in project.run("check", "--prune-baseline", "--baseline", "b.json").stderr
    accept(project, {})
    piped = ["check", "-", "--stdin-filename", "a.ddl"]
    assert "stale" not in project.run(*piped, stdin="").stderr
    assert project.run(*piped, "--prune-baseline", stdin="").returncode == 2


def test_a_failed_rule_leaves_the_baseline_alone(project):
    accept(project, {"a.ddl": BAD}).write({"a.ddl": GOOD, "broken.py": "raise ValueError"})
    assert "left as it was" in assert_kept(project, "--plugin", "broken.py").stderr
