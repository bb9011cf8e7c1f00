"""`ddllint migrate`, in real repositories."""

import os
import subprocess
import weakref

import pytest
from inline_snapshot import snapshot
from running import COMMAND

from ddllint.checking.revisions.comparison import Comparison
from ddllint.ddl.changes.expectations import Expectations
from ddllint.ddl.changes.rewriting import Rewriter
from ddllint.lint import fixes

SCHEMA = "struct Job { text file; int n; };\nstruct Mkdir { text path; int mode; int old; };\n"
NEW = """struct Job { text desc; text file; int n; };
struct Mkdir { text[] dirs; /* ddllint: was[path] */ int mode; }; // ddllint: dropped[old]
"""
DATA = """include <s.ddl>
Job[] jobs = { { "a.o", 1 }, { "b.o", 2 } };
Job *last = jobs + 1;
Mkdir m = { "obj", 7, 8 };
"""
MIGRATED = DATA.replace('{ "a', '{ "", "a').replace('{ "b', '{ "", "b').replace('"obj", 7, 8', '{ "obj" }, 7')


@pytest.fixture
def shifted(repo):
    return repo.commit({"s.ddl": SCHEMA, "d.ddl": DATA, "e.ddl": DATA}).write({"s.ddl": NEW})


def break_the_rewriter(monkeypatch, old, new):
    write = Rewriter._written
    monkeypatch.setattr(Rewriter, "_written", lambda *given: write(*given).replace(old, new))


def test_it_prints_its_plan_and_can_be_run_again(shifted):
    result = shifted.run("migrate")
    assert (result.returncode, shifted.read("d.ddl"), shifted.read("e.ddl")) == (0, MIGRATED, MIGRATED)
    assert result.stdout == snapshot("""\
Job.desc             added                     4 lists padded
Mkdir.path -> dirs   renamed, text -> text[]   2 values wrapped
Mkdir.old            dropped                   2 values deleted
Migrated 2 files. Verified: 14 values are unchanged.
""")
    again = shifted.run("migrate")
    assert (again.returncode, again.stdout.splitlines()[-1], shifted.read("d.ddl")) == (
        0,
        "Nothing to migrate.",
        MIGRATED,
    )


def test_the_finding_names_the_command(shifted):
    assert "run `ddllint migrate`" in shifted.run("check", "--against", "HEAD").stdout
    assert (
        "run `ddllint migrate --against HEAD~1`"
        in shifted.commit().run("check", "--against", "HEAD~1").stdout
    )


def test_diff_changes_nothing_and_gives_a_patch(shifted):
    result = shifted.run("migrate", "--diff")
    assert (result.returncode, shifted.read("d.ddl"), "Would migrate 2 files" in result.stderr) == (
        1,
        DATA,
        True,
    )
    shifted.write({"patch": result.stdout}).git("apply", "patch")
    assert shifted.read("d.ddl") == MIGRATED


def test_it_does_nothing_else_and_only_for_the_named_files(shifted):
    other = "int a = 0x10; // ddllint: ignore[leading-zero]\n"
    shifted.write({"d.ddl": DATA + other, "ddllint.toml": 'ignore = ["shifted-initializer"]'})
    assert shifted.run("migrate", "d.ddl").returncode == 0
    assert (shifted.read("d.ddl"), shifted.read("e.ddl")) == (MIGRATED + other, DATA)


@pytest.mark.parametrize(
    "command", [["migrate"], ["check", "--against", "HEAD", "--unsafe-fixes"]], ids=["migrate", "check"]
)
@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ('"b.o", 2', '"b.o", 3', "`jobs[1].n` was `2`, and would be `3`"),
        ('"", "a.o"', '"a.o", ""', '`jobs[0].file` was `"a.o"`, and would be `""`'),
        ('{ "obj" }', "{}", '`m.path` was `"obj"`, and would be `{}`'),
        ('"", "b.o"', '1/0, "b.o"', "there would be a new error"),
        ("7 }", "7", "in d.ddl, "),
    ],
    ids=["another number", "another place", "an element lost", "an error", "a brace lost"],
)
def test_verification_stops_a_broken_rewriter(shifted, monkeypatch, command, old, new, difference):
    break_the_rewriter(monkeypatch, old, new)
    result = shifted.run(*command)
    assert (result.returncode, difference in result.stdout + result.stderr) == (1, True), result.stdout
    assert shifted.git("status", "--short") == "M s.ddl"


def test_no_item_is_lost_even_if_matching_exempts_its_value(shifted, monkeypatch):
    monkeypatch.setattr(Expectations, "may_differ", lambda *_: True)
    break_the_rewriter(monkeypatch, '"b.o", 2', '"b.o"')
    assert shifted.run("migrate").stdout.splitlines()[-1] == snapshot(
        "Verification failed, so nothing was written: in d.ddl, `jobs` would lose `2`."
    )
    assert shifted.git("status", "--short") == "M s.ddl"


def test_no_program_outlives_its_root(repo, monkeypatch):
    alive, most, attach = weakref.WeakSet(), [], Comparison.attach_earlier

    def counting(comparison, root, program, *others):
        attach(comparison, root, program, *others)
        alive.update([program, program.earlier])
        most.append(len(alive))

    monkeypatch.setattr(Comparison, "attach_earlier", counting)
    monkeypatch.setattr("ddllint.checking.run.workers._COLLECT_EVERY", 0)
    repo.commit({"s.ddl": SCHEMA} | {f"d{number}.ddl": DATA for number in range(6)}).write({"s.ddl": NEW})
    assert repo.run("check", "--against", "HEAD", "--jobs", "1").returncode == 1
    assert (len(most), max(most)) == (6, 2)
    alive.clear()
    assert (repo.run("migrate").returncode, max(most)) == (0, 2)


def test_verification_covers_pointers(repo, monkeypatch):
    repo.commit({"d.ddl": "struct S { int *p; };\nint[] v = { 5, 5 }; S s = { v + 1 };"})
    repo.write({"d.ddl": repo.read("d.ddl").replace("int *p", "int n; int *p")})
    break_the_rewriter(monkeypatch, "+ 1", "+ 0")
    assert "`s.p` was `&v[1]`, and would be `&v[0]`" in repo.run("migrate").stdout


def test_an_interrupted_run_can_be_run_again(shifted, monkeypatch):
    def interrupted(path, data, write=fixes.write_atomically):
        if path.endswith("e.ddl"):
            raise KeyboardInterrupt
        write(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(fixes, "write_atomically", interrupted)
        assert shifted.run("migrate").returncode == 130
    assert (shifted.read("d.ddl"), shifted.read("e.ddl")) == (MIGRATED, DATA)
    assert (shifted.run("migrate").returncode, shifted.read("d.ddl"), shifted.read("e.ddl")) == (
        0,
        MIGRATED,
        MIGRATED,
    )


def test_a_read_only_file_stops_all_writing(shifted):
    os.chmod(shifted.folder / "e.ddl", 0o444)
    result = shifted.run("migrate")
    assert (result.returncode, "e.ddl: it is read-only" in result.stderr, shifted.read("d.ddl")) == (
        2,
        True,
        DATA,
    )


def test_an_unclear_struct_is_left_and_the_others_are_migrated(shifted):
    result = shifted.write({"s.ddl": NEW.replace("// ddllint: dropped[old]", "")}).run("migrate")
    assert (result.returncode, result.stdout.count("cannot tell what became of `Mkdir.old`")) == (1, 1)
    assert shifted.read("d.ddl") == MIGRATED.replace('{ "obj" }, 7', '"obj", 7, 8')


@pytest.mark.parametrize(
    "edit",
    [{"s.ddl": NEW.replace("text desc;", "text desc ( ]")}, {"d.ddl": DATA.replace('"b.o",', '"b.o" ) (')}],
    ids=["in the struct", "in the data"],
)
def test_data_that_an_error_hides_is_not_called_migrated(shifted, edit):
    result = shifted.write(edit).run("migrate")
    assert (result.returncode, "has an error" in result.stderr) == (1, True), result.stdout + result.stderr


def test_a_new_list_is_said_to_be_taken_as_up_to_date(shifted):
    result = shifted.write({"d.ddl": DATA + 'Job fresh = { "x", "c.o" };\n'}).run("migrate")
    assert (result.returncode, "1 list of a changed struct is new or rewritten since" in result.stderr) == (
        0,
        True,
    )


def test_the_roots_that_share_a_fragment_must_agree(repo):
    root = "struct S { int a; };\ninclude <part.ddl>\n"
    repo.commit({"one.ddl": root, "two.ddl": root, "part.ddl": "S s = { 1 };"})
    repo.write({"one.ddl": root.replace("int a", "int n; int a")})
    assert (repo.run("migrate", "one.ddl").returncode, repo.read("part.ddl")) == (1, "S s = { 1 };")
    repo.write({"two.ddl": repo.read("one.ddl")})
    assert (repo.run("migrate", "one.ddl").returncode, repo.read("part.ddl")) == (0, "S s = { 0, 1 };")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_the_encoding_and_line_ends_stay(repo, encoding):
    text = 'include <s.ddl>\r\nJob j = {\r\n  "файл", // имя\r\n  1\r\n};\r\n'
    repo.commit({"s.ddl": SCHEMA, "d.ddl": text.encode(encoding)}).write({"s.ddl": NEW})
    assert repo.run("migrate").returncode == 0
    assert (repo.folder / "d.ddl").read_bytes() == text.replace('  "ф', '  "",\r\n  "ф').encode(encoding)


def test_an_unrelated_schema_does_not_take_the_place_of_the_inferred_one(repo):
    data = 'E e = { 1, "end" };\n'
    repo.commit({"old/T.ddl": "struct E { int id; text name; };", "new/data/d.ddl": data})
    repo.write({"new/main/L.ddl": "struct E { int id; };"})
    repo.run("check", "--against", "HEAD", "--unsafe-fixes")
    assert (repo.run("migrate").returncode, repo.read("new/data/d.ddl"), repo.changes()) == (0, data, [])
    assert not [place for place in repo.places("--against", "HEAD") if "ambiguous" not in place]
    repo.git("rm", "old/T.ddl")
    repo.write({"new/main/L.ddl": "struct E { int id; }; struct Other { text a; text b; text c; ip d; };"})
    result = repo.run("migrate")
    assert (result.returncode, "another file is inferred" in result.stdout, repo.read("new/data/d.ddl")) == (
        1,
        True,
        data,
    )


@pytest.mark.skipif(os.name == "nt", reason="Windows has no pseudo-terminals of this kind")
def test_a_real_terminal_is_asked(shifted):
    shifted.write({"s.ddl": NEW.replace("// ddllint: dropped[old]", "")})
    keyboard, terminal = os.openpty()
    try:
        os.write(keyboard, b"delete\n")
        streams = {"stdin": terminal, "stdout": terminal, "stderr": terminal}
        status = subprocess.run([*COMMAND, "migrate"], cwd=shifted.folder, timeout=120, **streams).returncode
        assert b"what became of `Mkdir.old`?" in os.read(keyboard, 4096)
    finally:
        os.close(keyboard)
        os.close(terminal)
    assert (status, shifted.read("d.ddl")) == (0, MIGRATED)
    assert "// ddllint: dropped[old]\nstruct Mkdir" in shifted.read("s.ddl")


def test_failures(repo, project):
    repo.commit({"a.expl": "", "s.ddl": SCHEMA})
    for arguments in ["a.expl"], ["gone.ddl"], ["--against", "nowhere"], ["-"]:
        assert repo.run("migrate", *arguments).returncode == 2


def test_conflict_markers_are_not_passed_over(shifted):
    shifted.write({"d.ddl": f"{MIGRATED}<<<<<<< ours\n=======\nJob b = {{ 'b' }};\n>>>>>>> theirs\n"})
    result = shifted.run("migrate")
    assert (result.returncode, "d.ddl:5:1" in result.stderr) == (1, True), result.stderr


def test_a_list_whose_values_were_all_replaced_is_reported(shifted):
    result = shifted.write({"d.ddl": DATA.replace('"b.o", 2', '"c.o", 3')}).run("migrate")
    assert (result.returncode, "--> d.ddl:2:" in result.stdout) == (1, True)


def test_a_constant_is_followed_into_a_new_file(shifted):
    line = 'Mkdir m = { "obj", 7, 8 };\n'
    shifted.write({"d.ddl": DATA.replace(line, ""), "new.ddl": "include <s.ddl>\n" + line})
    assert shifted.run("migrate").returncode == 0
    assert shifted.read("new.ddl").endswith('Mkdir m = { { "obj" }, 7 };\n')
