"""What `migrate` asks and writes. Each case has its files, its edits, and a snapshot of what the user sees.

`pytest --inline-snapshot=fix` updates the snapshots.
"""

# ruff: noqa: E501 (a snapshot has the lines of the output)

import os
import shutil

import pytest
from inline_snapshot import snapshot

HOOK = "check --hook --against :pre-commit --output-format concise"
INCLUDE = "include <s.ddl>\n"


class Case:
    """The structs are in `s.ddl`, and the data is in `d.ddl`, which includes it."""

    def __init__(self, repo):
        self.repo = repo

    def edit(self, structs=None, data=None):
        if structs is not None:
            self.repo.write({"s.ddl": f"{structs}\n"})
        if data is not None:
            self.repo.write({"d.ddl": f"{INCLUDE}{data}\n"})
        return self

    def commit(self, structs=None, data=None):
        self.edit(structs, data).repo.commit()
        return self

    @property
    def data(self):
        return self.repo.read("d.ddl").removeprefix(INCLUDE).strip()

    def run(self, command="migrate", typed=None):
        """The output without its quotes of the source, the status, and the new lines of the changed files."""
        before = self._lines()
        result = self.repo.run(*command.split(), stdin=typed)
        output = (result.stderr + result.stdout if typed else result.stdout + result.stderr).splitlines()
        shown = [line.rstrip() for line in output if line.strip() and line.lstrip(" 0123456789")[:1] != "|"]
        changed = [line for line in self._lines() if line not in before]
        return "\n".join([*shown, f"[status {result.returncode}]", *changed, ""])

    def migrated(self, structs):
        """The data after an edit that needs no question."""
        assert "[status 0]" in self.edit(structs).run()
        return self.data

    def _lines(self):
        files = sorted(self.repo.folder.glob("*.ddl"))
        return [f"{file.name}: {line}" for file in files for line in file.read_text().splitlines()]


@pytest.fixture
def case(repo):
    return Case(repo)


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr("ddllint.cli.migrate.is_interactive", lambda: True)


# Nothing is written on a guess


@pytest.fixture
def renamed(case):
    case.commit("struct S { text file; int n; };", 'S s = { "a.c", 1 };')
    return case.edit("struct S { int n; text file_name; };")


def test_a_likely_rename_is_only_proposed(renamed):
    assert renamed.run() == snapshot("""\
S.file -> file_name   perhaps renamed, moved
S.n                   moved
Nothing was migrated.
error[shifted-initializer]: cannot tell what became of `S.file`
 --> s.ddl:1:8
  = note: no list of `S` is migrated until then, such as this one at d.ddl:2:9
  = note: included from d.ddl:1:1
  = help: if `file` was renamed, write `// ddllint: was[file]` on `file_name`; to delete the values, write `// ddllint: dropped[file]` on `S`
note: `ddllint migrate --accept-guesses` takes the proposed renames
[status 1]
""")


def test_accept_guesses_writes_the_directive(renamed):
    assert renamed.run("migrate --accept-guesses") == snapshot("""\
S.file -> file_name   renamed, moved   1 value moved
S.n                   moved            1 value moved
Migrated 2 files. Verified: 2 values are unchanged.
Taking `S.file` to be renamed to `file_name`.
Changed d.ddl.
Changed s.ddl.
[status 0]
d.ddl: S s = { 1, "a.c" };
s.ddl: struct S { int n; text file_name; /* ddllint: was[file] */ };
""")


def test_unsafe_fixes_accept_guesses_too(renamed):
    assert renamed.run("check --against HEAD --unsafe-fixes") == snapshot("""\
Changed d.ddl: 1 finding fixed.
Changed s.ddl: 1 finding fixed.
Fixed 2 findings in 2 files.
Checked 2 files: no findings.
[status 0]
d.ddl: S s = { 1, "a.c" };
s.ddl: struct S { int n; text file_name; /* ddllint: was[file] */ };
""")


def test_a_terminal_asks_until_it_understands(renamed, terminal):
    assert renamed.run(typed="yes\n1\n") == snapshot("""\
s.ddl:1:8: what became of `S.file`?
  1       it is now called `file_name` (likely)
  delete  it is gone, and its values are to be deleted
  Enter   leave its lists as they are
> `yes` is none of the choices.
> Changed d.ddl.
Changed s.ddl.
S.file -> file_name   renamed, moved   1 value moved
S.n                   moved            1 value moved
Migrated 2 files. Verified: 2 values are unchanged.
[status 0]
d.ddl: S s = { 1, "a.c" };
s.ddl: struct S { int n; text file_name; /* ddllint: was[file] */ };
""")


def test_a_terminal_deletes_only_for_the_whole_word(renamed, terminal):
    assert renamed.run(typed="d\ndelete\n") == snapshot("""\
s.ddl:1:8: what became of `S.file`?
  1       it is now called `file_name` (likely)
  delete  it is gone, and its values are to be deleted
  Enter   leave its lists as they are
> `d` is none of the choices.
> Changed d.ddl.
Changed s.ddl.
S.file_name   added
S.file        dropped   1 value deleted
Migrated 2 files. Verified: 1 value is unchanged.
[status 0]
d.ddl: S s = { 1 };
s.ddl: // ddllint: dropped[file]
""")


@pytest.mark.parametrize("typed", ["\n", "?"], ids=["enter", "end of input"])
def test_a_question_may_be_left_open(renamed, terminal, typed):
    assert renamed.run(typed=typed).endswith("[status 1]\n")


def test_a_guess_is_followed_in_a_schema_that_may_not_be_changed(renamed):
    renamed.repo.write({"ddllint.toml": 'exclude = ["s.ddl"]'})
    assert renamed.run("migrate --accept-guesses") == snapshot("""\
S.file -> file_name   renamed, moved   1 value moved
S.n                   moved            1 value moved
Migrated 1 file. Verified: 2 values are unchanged.
Taking `S.file` to be renamed to `file_name`.
Changed d.ddl.
note: the directives were followed, but not written into s.ddl, since the config excludes it
[status 0]
d.ddl: S s = { 1, "a.c" };
""")


def test_two_candidates_give_no_guess(case):
    case.commit("struct S { text user; int port; };", 'S s = { "bob", 22 };')
    case.edit("struct S { text login; int port; text user_password; };")
    assert case.run("migrate --accept-guesses") == snapshot("""\
S.login           added
S.user_password   added
S.user            gone
Nothing was migrated.
error[shifted-initializer]: cannot tell what became of `S.user`
 --> s.ddl:1:8
  = note: no list of `S` is migrated until then, such as this one at d.ddl:2:9
  = note: included from d.ddl:1:1
  = help: if `user` was renamed, write `// ddllint: was[user]` on its new field (`login` or `user_password`); to delete the values, write `// ddllint: dropped[user]` on `S`
[status 1]
""")


def test_a_rename_in_place_is_silent(case):
    case.commit("struct S { text user; int port; };", 'S s = { "bob", 22 };')
    assert case.edit("struct S { text login; int port; };").run(HOOK) == snapshot("""\
Checked 2 files: no findings.
[status 0]
""")


@pytest.mark.parametrize(
    "fields", ["int n; text name; int k;", "ulen n; text b;"], ids=["two and a new field", "another integer"]
)
def test_other_renames_in_place_are_silent_too(case, fields):
    case.commit("struct S { int a; text b; };", 'S s = { 1, "t" };')
    assert case.edit(f"struct S {{ {fields} }};").run(HOOK).endswith("[status 0]\n")


def test_all_fields_of_a_large_struct_are_renamed(case):
    old, new = ("".join(f"int {prefix}{number};\n" for number in range(250)) for prefix in "fg")
    case.commit(f"struct S {{ {old} }};", "S s = { .f7 = 1 };").edit(f"struct S {{ {new} }};")
    assert case.repo.run("migrate", "--accept-guesses").returncode == 0
    assert case.data == "S s = { .g7 = 1 };"


# Nothing is deleted unasked


def test_a_field_moves_to_another_struct(case):
    cfg = "struct Cfg { Net net; Sock sock; };"
    case.commit(f"struct Net {{ text host; int port; }}; struct Sock {{ int n; }}; {cfg}")
    case.commit(data='Cfg c = { {"h",8080}, {5} };')
    case.edit(f"struct Net {{ text host; }}; struct Sock {{ int n; int port; }}; {cfg}")
    assert case.run("migrate --accept-guesses") == snapshot("""\
Net.port    gone
Sock.port   added
Nothing was migrated.
error[shifted-initializer]: cannot tell what became of `Net.port`
 --> s.ddl:1:8
  = note: no list of `Net` is migrated until then, such as this one at d.ddl:2:16
  = note: included from d.ddl:1:1
  = help: to delete the values, write `// ddllint: dropped[port]` on `Net`; to keep them, move them by hand
[status 1]
""")


def test_a_field_is_commented_out(case):
    case.commit("struct S { int a; text note; };", "S s = { 1 };")
    case.edit("struct S { int a; /* text note; */ };", 'S s = { .a = 1, .note = "new" };')
    assert case.run("migrate --accept-guesses") == snapshot("""\
S.note   gone
Nothing was migrated.
error[shifted-initializer]: cannot tell what became of `S.note`
 --> s.ddl:1:8
  = note: no list of `S` is migrated until then, such as this one at d.ddl:2:17
  = note: included from d.ddl:1:1
  = help: to delete the values, write `// ddllint: dropped[note]` on `S`; to keep them, move them by hand
[status 1]
""")


def test_a_default_goes_without_a_question(case):
    case.commit("struct S { int a = 5; int b; };", "S s = { 5, 2 };")
    assert case.edit("struct S { int b; };").run() == snapshot("""\
S.a   gone   1 value deleted
Migrated 1 file. Verified: 1 value is unchanged.
Changed d.ddl.
[status 0]
d.ddl: S s = { 2 };
""")


def test_an_old_dropped_does_not_cover_a_later_field(case):
    case.commit("struct S { text path; text owner; }; // ddllint: dropped[owner]", 'S s = { "p", "bob" };')
    case.edit("struct S { text path; text owner_name; }; // ddllint: dropped[owner]")
    assert case.run() == snapshot("""\
S.owner_name   added
S.owner        gone
Nothing was migrated.
error[shifted-initializer]: cannot tell what became of `S.owner`
 --> s.ddl:1:8
  = note: no list of `S` is migrated until then, such as this one at d.ddl:2:14
  = note: included from d.ddl:1:1
  = help: if `owner` was renamed, write `// ddllint: was[owner]` on `owner_name`; to delete the values, write `// ddllint: dropped[owner]` on `S`
note: `ddllint migrate --accept-guesses` takes the proposed renames
[status 1]
""")


def test_dropped_names_a_live_field(case):
    case.commit("struct S { text path; text owner; };", 'S s = { "p", "bob" };')
    assert case.edit("struct S { text path; text owner; }; // ddllint: dropped[owner]").run() == snapshot("""\
Nothing was migrated.
error[shifted-initializer]: `dropped` names `owner`, which is a field of `S`
 --> s.ddl:1:41
  = note: included from d.ddl:1:1
  = help: take the name out of the directive
[status 1]
""")


def test_was_names_no_earlier_field(case):
    case.commit("struct S { text page; };", 'S s = { "p" };')
    case.edit("struct S {\ntext page_title;\ntext frame; // ddllint: was[pgae]\n};")
    assert case.run("migrate --accept-guesses") == snapshot("""\
S.page -> page_title   perhaps renamed
S.frame                added
Nothing was migrated.
error[shifted-initializer]: this directive names `pgae`, which no earlier `S` had
 --> s.ddl:3:16
  = note: included from d.ddl:1:1
  = help: `S` has lost `page`
[status 1]
""")


# Files that git ignores


@pytest.fixture
def ignored(case):
    case.repo.write({".gitignore": "local.ddl", "local.ddl": 'S l = {"A","B","C"};\n'})
    os.utime(case.repo.folder / "local.ddl", (1, 1))
    case.commit("struct S { text a; text b; text c; };", "include <local.ddl>")
    return case.edit("struct S { text b; text c; }; // ddllint: dropped[a]")


def test_an_ignored_file_fails_no_hook(ignored):
    assert ignored.run(HOOK) == snapshot("""\
local.ddl:1:8: note[shifted-initializer] `"A"` now fills `b` of `S`; it filled `a`, which is gone, in `l`
local.ddl:1:16: note[too-many-initializers] `S` has 2 fields, but the list for `l` has 3
Checked 3 files: 2 notes.
[status 0]
""")


def test_an_ignored_file_fails_no_hook_where_the_rule_is_an_error(ignored):
    ignored.repo.write({"ddllint.toml": 'severity = { shifted-initializer = "error" }'}).git("add", "--all")
    assert ignored.run(HOOK).endswith("[status 0]\n")


def test_an_ignored_file_is_rewritten_only_if_it_is_named_and_only_once(ignored):
    assert ignored.run() == snapshot("""\
S.a   dropped
Nothing was migrated.
note[shifted-initializer]: `"A"` now fills `b` of `S`; it filled `a`, which is gone, in `l`
 --> local.ddl:1:8
  = note: `S` has changed at s.ddl:1:17
  = note: included from d.ddl:2:1
  = help: git does not have this file, so it may be up to date; if it is not, generate it again, or run `ddllint migrate local.ddl`
[status 1]
""")
    assert "local.ddl: " not in ignored.run("check --against HEAD --unsafe-fixes")
    assert ignored.run("migrate local.ddl") == snapshot("""\
S.a   dropped   1 value deleted
Migrated 1 file. Verified: 2 values are unchanged.
Changed local.ddl.
[status 0]
local.ddl: S l = {"B","C"};
""")
    assert ignored.run("migrate local.ddl") == snapshot("""\
Nothing to migrate.
[status 0]
""")
    assert ignored.run(HOOK) == snapshot("""\
Checked 3 files: no findings.
[status 0]
""")


def test_an_ignored_file_is_not_rewritten_again_if_the_record_is_lost(ignored):
    ignored.run("migrate local.ddl")
    shutil.rmtree(ignored.repo.folder / ".git/ddllint-migrations")
    assert ignored.run("migrate local.ddl") == snapshot("""\
S.a   dropped
Nothing was migrated.
warning[shifted-initializer]: `"B"` now fills `b` of `S`; it filled `a`, which is gone, in `l`
 --> local.ddl:1:8
  = note: `S` has changed at s.ddl:1:17
  = note: included from d.ddl:2:1
  = help: git does not have this file, and it was saved after the schema, so it may be up to date; check it by hand
[status 1]
""")


def test_an_ignored_file_can_still_be_migrated_after_the_commit(ignored):
    ignored.run()
    assert ignored.commit().run("migrate local.ddl") == snapshot("""\
S.a   dropped   1 value deleted
Migrated 1 file. Verified: 2 values are unchanged.
Changed local.ddl.
[status 0]
local.ddl: S l = {"B","C"};
""")


# Edits in steps


@pytest.mark.parametrize("commits", [False, True], ids=["without commits", "with commits"])
class TestSteps:
    def migrated(self, case, commits, *versions):
        for structs in versions:
            if commits:
                case.commit()
            case.migrated(structs)
        return case.data

    def test_two_fields_are_swapped_and_swapped_back(self, case, commits):
        case.commit("struct S { int a; int b; };", "S s = { 1, 2 };")
        versions = "struct S { int b; int a; };", "struct S { int a; int b; };"
        assert self.migrated(case, commits, *versions) == "S s = { 1, 2 };"

    def test_a_field_is_put_in_front_and_the_next_is_dropped(self, case, commits):
        case.commit("struct S { int a; int b; };", "S s = { 7 };")
        versions = "struct S { int n; int a; int b; };", "struct S { int n; int b; }; // ddllint: dropped[a]"
        assert self.migrated(case, commits, *versions) == "S s = { 0 };"

    def test_two_fields_are_put_in_front_in_turn(self, case, commits):
        case.commit("struct S { int a; };", "S s = { 1 };")
        versions = "struct S { int x; int a; };", "struct S { int x; text y; int a; };"
        assert self.migrated(case, commits, *versions) == 'S s = { 0, "", 1 };'

    def test_two_fields_are_dropped_in_turn(self, case, commits):
        case.commit("struct S { int a; int b; int c; };", "S s = { 1, 2, 3 };")
        first = "struct S { int b; int c; }; // ddllint: dropped[a]"
        second = "struct S { int c; }; // ddllint: dropped[a, b]"
        assert self.migrated(case, commits, first, second) == "S s = { 3 };"


def test_a_question_is_answered_against_its_guess(case):
    case.commit("struct S { int a; };", "S s = { 1 };").edit("struct S { int[] b; };").run()
    assert case.migrated("struct S { int[] b; }; // ddllint: dropped[a]") == "S s = {};"


def test_what_passed_for_a_rename_in_place_can_still_be_dropped(case):
    case.commit("struct In { int a; };\nstruct Out { In x; };", "Out o = { {1} };")
    case.migrated("struct In { int b; };\nstruct Out { int n; In x; };")
    structs = "struct In { int b; }; // ddllint: dropped[a]\nstruct Out { int n; In x; };"
    assert case.migrated(structs) == "Out o = { 0, {} };"


def test_restored_data_is_migrated_again(case):
    case.commit("struct S { int a; int b; };", "S s = { 1, 2 };").migrated("struct S { int b; int a; };")
    case.repo.git("checkout", "d.ddl")
    assert case.migrated("struct S { int b; int a; };") == "S s = { 2, 1 };"


@pytest.fixture
def swapped(case):
    case.commit("struct S { int a; int b; };", "S s = { 1, 0 };").migrated("struct S { int b; int a; };")
    return case


def test_data_that_is_committed_first_is_not_migrated_twice(swapped):
    swapped.repo.git("commit", "-m", "data", "d.ddl")
    assert swapped.run(HOOK).endswith("[status 0]\n")
    assert swapped.migrated("struct S { int b; int a; };") == "S s = { 0, 1 };"
    assert swapped.migrated("struct S { int a; int b; };") == "S s = { 1, 0 };"


def test_a_branch_that_commits_its_data_before_its_schema_passes(swapped):
    swapped.repo.git("checkout", "-b", "topic")
    swapped.repo.git("commit", "-m", "data", "d.ddl")
    shutil.rmtree(swapped.commit().repo.folder / ".git/ddllint-migrations")
    assert swapped.run("check --against main...").endswith("[status 0]\n")


def test_a_run_on_a_stashed_tree_forgets_nothing(swapped):
    swapped.repo.git("stash")
    swapped.run()
    swapped.repo.git("stash", "pop")
    assert swapped.migrated("struct S { int a; int b; };") == "S s = { 1, 0 };"


@pytest.mark.parametrize("files", [["d.ddl"], ["d.ddl", "s.ddl"]], ids=["in the data", "in both files"])
def test_a_pulled_comment_forgets_nothing(swapped, files):
    repo, texts = swapped.repo, {file: swapped.repo.read(file) for file in files}
    repo.write({file: repo.git("show", f"HEAD:{file}") + " // pulled" for file in files})
    repo.git("commit", "-m", "pulled", *files)
    repo.write(texts)
    assert swapped.migrated("struct S { int a; int b; };") == "S s = { 1, 0 };"


def test_a_migration_that_was_given_up_does_not_undo_a_later_edit(swapped):
    swapped.repo.git("reset", "--hard")
    os.utime(swapped.repo.folder / "s.ddl", (1, 1))
    output = swapped.edit(data="S s = { 0, 1 };").run()
    assert "if the list was not edited since" in output and output.endswith("[status 1]\n")
    assert swapped.repo.read("d.ddl").endswith("S s = { 0, 1 };\n")


def test_going_back_and_then_a_stash_does_not_pass_for_a_migration_that_was_given_up(swapped):
    swapped.edit("struct S { int a; int b; };")
    os.utime(swapped.repo.folder / "s.ddl", (1, 1))
    swapped.repo.git("stash")
    swapped.repo.git("stash", "pop")
    output = swapped.run()
    assert "if the list was not edited since" in output and output.endswith("[status 1]\n")


def test_data_that_is_saved_after_the_schema_went_back_is_unclear(swapped):
    swapped.edit("struct S { int a; int b; };", "S s = { 0, 1 };")
    os.utime(swapped.repo.folder / "d.ddl", (2**32, 2**32))
    os.utime(swapped.repo.folder / "s.ddl", (2**31, 2**31))
    assert swapped.run() == snapshot("""\
S.b   moved
S.a   moved
Nothing was migrated.
warning[shifted-initializer]: `0` now fills `a` of `S`; it filled `b`, in `s`
 --> d.ddl:2:9
  = note: `S` has changed at s.ddl:1:16
  = help: `ddllint migrate` wrote this for an edit of the struct that is gone again; if the list was not edited since, save the schema again and run `ddllint migrate`, and otherwise name its fields
[status 1]
""")
    os.utime(swapped.repo.folder / "d.ddl", (1, 1))
    assert swapped.migrated("struct S { int a; int b; };") == "S s = { 1, 0 };"


@pytest.mark.parametrize("way_back", ["checkout main", "revert --no-edit HEAD"])
@pytest.mark.parametrize("steps", [1, 2], ids=["one step", "two steps"])
def test_a_committed_migration_says_nothing_where_its_commit_does_not_hold(swapped, way_back, steps):
    if steps == 2:
        swapped.migrated("struct S { int n; int b; int a; };")
    swapped.repo.git("checkout", "-b", "topic")
    swapped.commit().repo.git(*way_back.split())
    assert swapped.commit(data="S s = { 0, 1 };").run("check --against HEAD").endswith("[status 0]\n")
    assert swapped.migrated("struct S { int y; int z; int a; int b; };") == "S s = { 0, 0, 0, 1 };"


def test_a_list_that_has_an_old_text_again_is_not_taken_for_a_revert(swapped):
    swapped.commit().commit(data="S s = { 1, 0 };")
    output = swapped.edit("struct S { int a; int b; };").run()
    assert "check it by hand" in output and output.endswith("[status 1]\n")


def test_a_migration_ends_with_its_commit_though_the_schema_was_edited_further(swapped):
    swapped.repo.git("checkout", "-b", "topic")
    swapped.commit("struct S { int b; int a; }; // b comes first").repo.git("checkout", "main")
    assert swapped.commit(data="S s = { 0, 1 };").run("check --against HEAD").endswith("[status 0]\n")


def test_a_committed_list_is_not_rewritten_on_the_word_of_a_migration_that_may_be_given_up(swapped):
    swapped.repo.git("reset", "--hard")
    swapped.commit(data="S s = { 0, 1 };").edit("struct S { int y; int z; int a; int b; };")
    output = swapped.run()
    assert "two meanings" in output and output.endswith("[status 1]\n")


@pytest.mark.parametrize("edited", ["{ 2, 1 }", "{ 3, 1 }"], ids=["exchanged", "one value moved"])
def test_a_branch_that_edits_a_list_and_then_migrates_it_passes(case, edited):
    case.commit("struct S { int a; int b; };", "S s = { 1, 2 };").commit(data=f"S s = {edited};")
    case.migrated("struct S { int b; int a; };")
    assert case.commit().run("check --against HEAD~2").endswith("[status 0]\n")


def test_a_list_that_a_branch_migrates_and_then_gives_its_old_text_is_not_rewritten(swapped):
    output = swapped.commit().commit(data="S s = { 1, 0 };").run("migrate --against HEAD~2")
    assert "two meanings" in output and output.endswith("[status 1]\n")


@pytest.mark.parametrize("is_repaired", [False, True], ids=["only the schema", "a shift that is repaired"])
def test_a_migration_counts_for_more_than_a_commit_that_lacks_it(case, is_repaired):
    case.commit("struct S { int a; int b; };", "S s = { 1, 2 };").edit("struct S { int x; int a; int b; };")
    if is_repaired:
        case.commit().run("migrate --against HEAD~")
    else:
        case.run()
        case.repo.git("commit", "-m", "schema", "s.ddl")
    assert case.migrated("struct S { int y; int x; int a; int b; };") == "S s = { 0, 0, 1, 2 };"


def test_a_value_that_a_later_commit_sets_is_not_deleted_for_an_earlier_drop(case):
    case.commit("struct S { int a; int b; };", "S s = { 1 };")
    case.migrated("// ddllint: dropped[a]\nstruct S { int b; };")
    assert case.commit().commit(data="S s = { 1 };").run("migrate --against HEAD~2").endswith("[status 1]\n")


def test_an_edit_that_is_merged_with_a_migration_passes(case):
    case.commit("struct S { int a; int b; };", "S s = { 3, 4 };").repo.git("tag", "base")
    case.repo.git("branch", "topic")
    case.migrated("struct S { int b; int a; };")
    case.commit().repo.git("checkout", "topic")
    case.commit(data="S s = { 4, 5 };").repo.git("merge", "--no-commit", "--strategy-option=ours", "main")
    assert case.run().endswith("[status 0]\nd.ddl: S s = { 5, 4 };\n")
    assert case.commit().run("check --against base").endswith("[status 0]\n")
    assert case.commit(data="S s = { 6, 5 };").run("check --against main").endswith("[status 0]\n")


@pytest.mark.parametrize("revision", ["HEAD^1", "HEAD^2", "base"])
def test_a_committed_merge_that_took_the_stale_side_is_migrated(case, revision):
    case.commit("struct S { int a; int b; };", "S s = { 1, 2 }; S t = { 3, 4 };").repo.git("tag", "base")
    case.repo.git("branch", "topic")
    case.migrated("struct S { int b; int a; };")
    case.commit().repo.commit({"notes.txt": ""}).git("checkout", "topic")
    case.commit(data="S s = { 1, 2 }; S t = { 3, 5 };").repo.git("merge", "--strategy-option=ours", "main")
    output = case.run(f"migrate --against {revision}")
    assert output.endswith("[status 0]\nd.ddl: S s = { 2, 1 }; S t = { 5, 3 };\n"), output


def test_both_parents_of_a_merge_have_added_a_field(case):
    case.commit("struct S {\nint a;\nint b;\nint c;\n};", "S s = { 1, 2, 3 };").repo.git("branch", "topic")
    case.migrated("struct S {\nint a;\nint b;\nint y; int c;\n};")
    case.commit().repo.git("checkout", "topic")
    case.migrated("struct S {\nint x; int a;\nint b;\nint c;\n};")
    case.commit().repo.git("merge", "--no-commit", "--strategy-option=ours", "main")
    assert case.run().endswith("[status 0]\nd.ddl: S s = { 0, 1, 2, 0, 3 };\n")


@pytest.mark.parametrize(("row", "status"), [('"new"', 0), ('"old"', 1)], ids=["a new row", "a moved row"])
def test_equal_flags_count_only_with_the_row_around_them(case, row, status):
    holders = "struct R { text t; S s; }; struct W { R[] on; R[] off; };"
    case.commit(f"struct S {{ int a; int b; }}; {holders}", 'W w = { { {"old", {1,0}} }, {} };')
    case.edit(f"struct S {{ int b; int a; }}; {holders}", f"W w = {{ {{}}, {{ {{{row}, {{1,0}}}} }} }};")
    assert case.run("check --against HEAD").endswith(f"[status {status}]\n")


def test_an_inner_list_is_migrated_once_a_later_commit_has_settled_the_question(case):
    stale = "T old = { 0, 7, { 3, 4 } };"
    case.commit("struct S { int a; int b; }; struct T { int gone; int k; S s; };", "T t = { 5, 6 };" + stale)
    case.commit("struct S { int b; int a; }; struct T { int k; S s; };", "T t = { 6 };" + stale)
    output = case.commit(data="T t = { 5 };" + stale).run("migrate --against HEAD~2")
    assert output.endswith("[status 0]\nd.ddl: T t = { 5 };T old = { 7, { 4, 3 } };\n"), output


def test_a_migrated_list_can_be_edited_freely(case):
    case.commit("struct S { text t; int on; };", 'S s = { "a", 1 };')
    migrated = case.migrated("struct S { text t; int log; int on; };")
    assert case.edit(data='S s = { "a", 1, 0 };').run("check --against HEAD").endswith("[status 0]\n")
    case.commit(data=migrated).commit(data='S s = { "a", 1, 0 };')
    assert case.run("check --against HEAD~2").endswith("[status 0]\n")


def test_a_commit_from_before_a_migration_does_not_end_it(swapped):
    swapped.commit().migrated("struct S { int a; int b; };")
    assert swapped.migrated("struct S { int b; int a; };") == "S s = { 0, 1 };"


def test_a_list_that_did_not_fit_its_struct_is_no_copy_of_itself(case):
    case.commit("struct S { text b; };", 'S s = { "p", "q" };').edit("struct S { text a; text b; };")
    assert case.run().endswith("[status 0]\n")


def test_a_commit_that_is_taken_back_leaves_its_migration_known(swapped):
    swapped.commit().repo.git("reset", "HEAD~")
    assert swapped.migrated("struct S { int b; int a; int n; };") == "S s = { 0, 1 };"
    assert swapped.migrated("struct S { int a; int b; };") == "S s = { 1, 0 };"


def test_a_branch_that_commits_its_schema_first_and_changes_it_again_passes(swapped):
    swapped.repo.git("commit", "-m", "schema", "s.ddl")
    assert swapped.migrated("struct S { int n; int m; int a; int b; };") == "S s = { 0, 0, 1, 0 };"
    assert swapped.commit().run("check --against HEAD~2").endswith("[status 0]\n")


EXCHANGED = "struct S {\nint a; // ddllint: was[b]\nint b; // ddllint: was[a]\n};"


def test_going_back_from_an_exchange_of_names(case):
    case.commit("struct S { int a; int b; };", "S x = { 1, 2 }; S y = { .a = 3 };")
    assert case.migrated(EXCHANGED) == "S x = { 2, 1 }; S y = { .b = 3 };"
    assert case.migrated("struct S { int a; int b; };") == "S x = { 1, 2 }; S y = { .a = 3 };"


def test_the_directives_of_a_committed_exchange_of_names_can_be_removed(case):
    case.commit("struct S { int a; int b; };", "S x = { 1, 2 };").migrated(EXCHANGED)
    case.commit().migrated(f"{EXCHANGED} int n = 1;")
    assert case.migrated("struct S { int a; int b; };") == "S x = { 2, 1 };"


def test_a_committed_directive_is_no_mistake_for_a_merged_root(case):
    case.commit("struct S { int a; };", "").repo.git("branch", "topic")
    case.commit("struct S { int b; /* ddllint: was[a] */ };")
    case.commit("struct S { text t; int c; /* ddllint: was[b] */ };").repo.git("checkout", "topic")
    case.repo.commit({"e.ddl": INCLUDE + "S s = { 5 };"}).git("checkout", "main")
    case.repo.git("merge", "--no-commit", "topic")
    output = case.run()
    assert "cannot tell what became of `S.a`" in output and "this directive" not in output
    assert 'S s = { "", 5 };' in case.edit("struct S { text t; int c; /* ddllint: was[a, b] */ };").run()


def test_going_back_over_two_renames(case):
    case.commit("struct S { int a; int b; };", "S x = { 1, 2 }; S y = { .a = 3 };")
    case.migrated("struct S { int b; int c; /* ddllint: was[a] */ };")
    case.migrated("struct S { int b; int e; /* ddllint: was[c] */ };")
    assert case.migrated("struct S { int a; int b; };") == "S x = { 1, 2 }; S y = { .a = 3 };"


def test_a_syntax_error_that_is_mended_no_longer_counts(swapped):
    assert swapped.edit("struct S { int b; int a").run().endswith("[status 1]\n")
    assert swapped.migrated("struct S { int a; int b; };") == "S s = { 1, 0 };"


def test_the_lists_of_a_new_file_are_noted(case):
    case.commit("struct S { int a; int b; };", "S s = { 1, 2 };").edit("struct S { int b; int a; };")
    case.repo.write({"new.ddl": INCLUDE + "S u = { 5, 6 };"})
    assert case.run() == snapshot("""\
S.a   moved   1 value moved
S.b   moved   1 value moved
Migrated 1 file. Verified: 2 values are unchanged.
Changed d.ddl.
note: 1 list of a changed struct is new or rewritten since HEAD, and taken to be up to date; the first is at new.ddl:2:7
[status 0]
d.ddl: S s = { 2, 1 };
""")


def test_a_row_that_may_be_stale_or_migrated_is_unclear(case):
    case.commit("struct S { int a; int b; };", "S[] x = { {0,1}, {1,0} };")
    assert case.edit("struct S { int b; int a; };", "S[] x = { {1,0} };").run().endswith("[status 1]\n")


def test_a_list_that_is_moved_into_a_constant_is_not_new(case):
    case.commit("struct S { int a; int b; }; struct T { S s; };", "T x = { {1,2} };")
    case.edit("struct S { int b; int a; }; struct T { S s; };", "S q = {1,2}; T x = { q };")
    assert case.run() == snapshot("""\
S.a   moved
S.b   moved
Nothing was migrated.
warning[shifted-initializer]: `1` now fills `b` of `S`; it filled `a`, in `q`
 --> d.ddl:2:8
  = note: `S` has changed at s.ddl:1:16
  = help: the revision has the same list, so this one seems moved or copied, and not updated: put the items in their new places, or name the fields
[status 1]
""")
    assert case.edit(data="S q = {2,1}; T x = { q };").run().endswith("[status 0]\n")


@pytest.mark.parametrize(
    ("structs", "data"),
    [
        ("struct S { text a; text n; text b; };", 'S[] x = { {"p","q"}, {"p","new","q"} };'),
        ("struct S { text b; text a; };", 'S[] x = { {"q","p"}, {"p","q"} };'),
        ("struct S { text n; text a; text b; };", 'S[] x = { {"","p","q"} }; S copy = {"p","q"};'),
    ],
    ids=["forgotten beside a variant", "forgotten in a swap", "copied into a constant"],
)
def test_a_list_that_the_revision_has_is_not_new(case, structs, data):
    case.commit("struct S { text a; text b; };", 'S[] x = { {"p","q"} };').edit(structs, data)
    assert case.run("check --against HEAD").endswith("[status 1]\n")
    assert case.run().endswith("[status 1]\n") and case.data == data


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("W w = { { {1,2} }, {} };", "W w = { {}, { {1,2} } };"),
        ("S s = {1,2};", "S[] s = { {1,2}, {7,8} };"),
        ("S[] s = { {1,2} };", "S s = {1,2};"),
    ],
    ids=["to another field", "into an array", "out of an array"],
)
def test_a_list_that_is_moved_within_its_constant_is_not_new(case, before, after):
    holder = "struct W { S[] on; S[] off; };"
    case.commit(f"struct S {{ int a; int b; }}; {holder}", before)
    output = case.edit(f"struct S {{ int b; int a; }}; {holder}", after).run()
    assert "seems moved or copied" in output and output.endswith("[status 1]\n")


def test_a_row_that_is_moved_into_another_root_is_not_new(case):
    case.repo.write({"e.ddl": INCLUDE + "S[] q = {};"})
    case.commit("struct S { text a; };", 'S[] r = { {"p"} };').edit("struct S { text n; text a; };", "")
    case.repo.write({"e.ddl": INCLUDE + 'S[] q = { {"p"} };'})
    output = case.run()
    assert "seems moved or copied" in output and output.endswith("[status 1]\n")


def test_a_file_that_is_copied_as_its_struct_changes_is_migrated(case):
    case.commit("struct S { int a; int b; };", "S s = { 1, 2 };\nS t = { 3, 4 };")
    case.repo.write({"copy.ddl": INCLUDE + "S s = { 1, 2 };\nS t = { 0, 5, 6 };\n"})
    assert case.migrated("struct S { int n; int a; int b; };") == "S s = { 0, 1, 2 };\nS t = { 0, 3, 4 };"
    assert case.repo.read("copy.ddl") == INCLUDE + "S s = { 0, 1, 2 };\nS t = { 0, 5, 6 };\n"
    assert case.run("check --against HEAD").endswith("[status 0]\n")


def test_a_fragment_that_gets_a_second_root_is_migrated(case):
    case.repo.write({"part.ddl": "S s = { 1, 2 };", "e.ddl": INCLUDE})
    case.commit("struct S { int a; int b; };", "include <part.ddl>").edit("struct S { int b; int a; };")
    case.repo.write({"e.ddl": INCLUDE + "include <part.ddl>"})
    assert case.run().endswith("[status 0]\npart.ddl: S s = { 2, 1 };\n")


def test_a_copy_of_a_schema_may_keep_its_old_directives(case):
    case.commit("struct S { int b; /* ddllint: was[a] */ };", "S s = { 1 };")
    case.repo.write({"copy.ddl": case.repo.read("s.ddl")})
    assert case.run("check --against HEAD").endswith("[status 0]\n")


def test_two_structs_exchange_their_names(case):
    case.commit("struct A { int x; };\nstruct B { int w; };", "A a = { 1 };")
    case.edit("// ddllint: was[A]\nstruct B { int x; };\n// ddllint: was[B]\nstruct A { int w; };")
    assert "`a` now has the new struct of that name" in case.run()
    assert case.edit(data="B a = { 1 };").run().endswith("[status 0]\n")


def test_a_constant_is_followed_into_another_root(case):
    case.repo.write({"e.ddl": INCLUDE + "S own = { 3 };\n"})
    case.commit("struct S { int a; };", "S stays = { 1 };\nS moves = { 2 };")
    case.edit("struct S { int n; int a; };", "S stays = { 1 };")
    case.repo.write({"e.ddl": INCLUDE + "S own = { 3 };\nS moves = { 2 };\nS stays = { 9 };\n"})
    assert case.run() == snapshot("""\
S.n   added   3 lists padded
Migrated 2 files. Verified: 2 values are unchanged.
Changed d.ddl.
Changed e.ddl.
note: 1 list of a changed struct is new or rewritten since HEAD, and taken to be up to date; the first is at e.ddl:4:11
[status 0]
d.ddl: S stays = { 0, 1 };
e.ddl: S own = { 0, 3 };
e.ddl: S moves = { 0, 2 };
""")


def test_a_damaged_record_is_no_failure(case):
    case.commit("struct S { int a; };", "S s = { 1 };").migrated("struct S { int x; int a; };")
    for file in (case.repo.folder / ".git/ddllint-migrations").iterdir():
        file.write_text("[1")
    assert case.edit("struct S { int x; int y; int a; };").run() == snapshot("""\
S.x   added
S.y   added
Nothing was migrated.
warning[shifted-initializer]: `1` now fills `y` of `S`; it filled `a`, in `s`
 --> d.ddl:2:12
  = note: `S` has changed at s.ddl:1:23
  = help: another item was edited, perhaps for the new fields, so there is no fix: put the items in their new places, or name the fields
[status 1]
""")


def test_an_inner_list_waits_for_its_answer_while_the_outer_one_changes_twice(case):
    case.commit("struct In { int a; int b; }; struct Out { In x; int n; };", "Out o = { {1, 2}, 3 };")
    case.edit("struct In { int b; };\nstruct Out { int n; In x; };").run()
    case.edit("struct In { int b; }; // ddllint: dropped[a]\nstruct Out { In x; int n; };")
    assert case.run() == snapshot("""\
Out.n   moved   1 value moved
Out.x   moved   1 value moved
Migrated 1 file. Verified: 2 values are unchanged.
warning[shifted-initializer]: a list inside another is still written for an earlier struct, in `o`
 --> d.ddl:2:9
  = note: `Out` has changed at s.ddl:2:17
  = help: the list around it comes first; then run `ddllint migrate` again
Changed d.ddl.
[status 1]
d.ddl: Out o = { {1, 2}, 3 };
""")
    assert case.run() == snapshot("""\
In.a   dropped   1 value deleted
Migrated 1 file. Verified: 2 values are unchanged.
Changed d.ddl.
[status 0]
d.ddl: Out o = { {2}, 3 };
""")


def test_the_errors_of_a_list_that_waits_do_not_stop_the_list_around_it(case):
    case.commit("struct In { int a; int b; }; struct Out { In x; int n; };", "Out o = { {1, 2}, 3 };")
    assert "Verified" in case.edit("struct In { int b; }; struct Out { int n; In x; };").run()
    assert case.data == "Out o = { 3, {1, 2} };"


def test_one_commit_adds_a_list_and_a_later_one_shifts_it(case):
    case.commit("struct S { text file; };", "").repo.git("checkout", "-b", "topic")
    case.commit(data='S s = { "a.c" };').commit("struct S { text note; text file; };")
    assert case.run("check --against main... --output-format concise") == snapshot("""\
d.ddl:2:9: warning[shifted-initializer] `"a.c"` now fills `note` of `S`; it filled `file`, in `s`
Checked 2 files: 1 warning.
Fixable: 1 with --fix --unsafe-fixes.
[status 1]
""")
    assert case.run("migrate --against main...") == snapshot("""\
S.note   added   1 list padded
Migrated 1 file. Verified: 1 value is unchanged.
Changed d.ddl.
[status 0]
d.ddl: S s = { "", "a.c" };
""")


def test_a_list_that_a_branch_adds_after_its_change_is_current(case):
    case.commit("struct S { text file; };", "").repo.git("checkout", "-b", "topic")
    case.commit("struct S { text note; text file; };").commit(data='S s = { "only a note" };')
    case.commit("struct S { text note; text file; int n; };")
    assert "[status 0]" in case.run("check --against main...")


def test_an_edited_list_no_longer_reaches_its_field(case):
    case.commit("struct S { text file; };", 'S s = { "a.c" };')
    case.edit("struct S { text note; text file; };", 'S s = { "b.c" };')
    assert case.run("check --against HEAD") == snapshot("""\
warning[shifted-initializer]: `"b.c"` now fills `note` of `S`; it filled `file`, in `s`
 --> d.ddl:2:9
  = note: `S` has changed at s.ddl:1:17
  = help: another item was edited, perhaps for the new fields, so there is no fix: put the items in their new places, or name the fields
Checked 2 files: 1 warning.
[status 1]
""")


# Types


def test_an_empty_list_stays_empty_in_another_dimension(case):
    case.commit("struct S { int[] list; };", "S s = { {} };")
    assert case.edit("struct S { int[][] list; };").run() == snapshot("""\
S.list   int[] -> int[][]
Nothing to migrate.
[status 0]
""")


def test_two_dimensions_at_once_change_nothing(case):
    case.commit("struct S { int[][] b; };", "S x = { {{2}} }; int r = x.b[0][0];")
    assert case.edit("struct S { int b; };").run().endswith("[status 1]\n")


def test_two_fields_become_one(case):
    types = "struct A { int a; }; struct B { int b; };\n"
    rows = "A a = {}; B b = {};\nS one = { &a, null };\nS other = { null, &b };\nS both = { &a, &b };"
    case.commit(types + "struct S { A *atom; B *kind; };", rows)
    case.edit(types + "struct S { {A,B} *elem; /* ddllint: was[atom, kind] */ };")
    assert case.run() == snapshot("""\
S.atom -> elem   renamed, A * -> {A,B} *   1 value deleted
S.kind -> elem   renamed, B * -> {A,B} *   1 value deleted, 1 value moved
Migrated 1 file. Verified: 4 values are unchanged.
warning[shifted-initializer]: `&b` now fills no field of `S`; it filled `kind`, in `both`
 --> d.ddl:5:16
  = note: `S` has changed at s.ddl:2:19
  = help: the old meaning cannot be kept, so there is no fix: two fields have become one, and both have a value or one is read
Changed d.ddl.
[status 1]
d.ddl: S one = { &a };
d.ddl: S other = { &b };
""")


@pytest.mark.parametrize(
    "use",
    ["S u = q { .b = 0 };", "S u = q { .a = 1 };", "int n = q.a;", "int *p = &q.a;", "T t = q; int n = t.a;"],
    ids=["reset to the default", "two values", "read", "pointer", "conversion"],
)
def test_no_value_changes_because_two_fields_become_one(case, use):
    other = "struct T { int a; };\n"
    case.commit(other + "struct S { int a; int b; };", f"S q = {{ 0, 2 }};\n{use}")
    assert "[status 1]" in case.edit(other + "struct S { int c; /* ddllint: was[a, b] */ };").run()
    assert case.data.endswith(use)


def test_a_read_is_verified_if_the_field_that_two_become_has_its_name(case):
    case.commit("struct S { int a; int b; };", "S q = { 0, 2 }; int n = q.a;")
    output = case.edit("struct S { int a; /* ddllint: was[a, b] */ };").run()
    assert "`n` was `0`, and would be `2`" in output and output.endswith("[status 1]\n")


def test_a_struct_that_is_null_stays_so_when_its_field_becomes_an_array(case):
    case.commit("struct S { text t; };", 'S a = { "x" }; S b = null; S c = b;')
    assert case.migrated("struct S { text[] t; };") == 'S a = { { "x" } }; S b = null; S c = b;'


def test_a_copy_follows_when_two_fields_become_one(case):
    case.commit("struct S { int a; int b; };", "S q = { .b = 2 }; S r = q; S none = {};")
    data = case.migrated("struct S { int c; /* ddllint: was[a, b] */ };")
    assert data == "S q = { .c = 2 }; S r = q; S none = {};"


def test_a_new_struct_takes_the_name_of_a_renamed_one(case):
    case.commit("struct A { int x; };", "A a = { 1 };")
    output = case.edit("// ddllint: was[A]\nstruct Old { int x; };\nstruct A { int w; };").run()
    assert "`a` now has the new struct of that name" in output and output.endswith("[status 1]\n")
    assert case.edit(data="Old a = { 1 }; A b = { 2 };").run().endswith("[status 0]\n")


def test_a_table_is_generated_anew_for_two_fields_that_became_one(case):
    types, targets = "struct A { int a; }; struct B { int b; };\n", "A a = {}; B b = {};\n"
    case.commit(types + "struct S { A *atom; B *kind; };", targets + "S[] s = { {&a, null}, {null, &b} };")
    case.edit(types + "struct S { {A,B} *elem; };", targets + "S[] s = { {&a}, {&b} };")
    assert case.run(HOOK).endswith("[status 0]\n")


def test_the_uses_of_a_renamed_struct_are_renamed(case):
    case.commit("struct House { int rooms; };", "House h = {1};")
    assert case.edit("// ddllint: was[House]\nstruct Home { text name; int rooms; };").run() == snapshot("""\
House -> Home   renamed   1 use renamed
Home.name       added     1 list padded
Migrated 1 file. Verified: 1 value is unchanged.
Changed d.ddl.
[status 0]
d.ddl: Home h = {"", 1};
""")


@pytest.mark.parametrize(
    "trouble", ["include <generated.ddl>", "int broken = ) ( ;"], ids=["absent include", "old syntax error"]
)
@pytest.mark.parametrize(
    "fields", ["uint a; {A} *p;", "int a; {A,S} *p;"], ids=["another integer", "another member"]
)
def test_what_cannot_be_read_does_not_matter_if_no_list_can_need_a_change(case, trouble, fields):
    case.repo.write({".gitignore": "generated.ddl"})
    case.commit("struct A { int n; }; struct S { int a; {A} *p; };", f"S s = {{ 1 }};\n{trouble}")
    assert "[status 0]" in case.edit(f"struct A {{ int n; }}; struct S {{ {fields} }};").run()
