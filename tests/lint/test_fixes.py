import errno
import json
import os
import subprocess
from unittest import mock

import pytest
from titles import cases

from ddllint.base.source import Source
from ddllint.lint.fixes import save
from ddllint.plugin.testing import fixed

BOX = "struct Box { int width; int height; }; "


@cases(
    ("before", "after"),
    {
        "several in one definition": ("int A[2][3] = { {0x1F,}, };;", "int[3][2] A = { {1Fh} };"),
        "lengths and numbers of C": (
            "int *A[2] = {}; int b = 0xff + 0b11;",
            "int *[2] A = {}; int b = 0ffh + 11b;",
        ),
        "semicolons": ("scope A { int a = 1 };;;", "scope A { int a = 1; }"),
        "const and no semicolons": ("const int a = 1 // one\nint b = 2", "int a = 1; // one\nint b = 2;"),
        "the include of C": ('#include "empty.ddl";', "include <empty.ddl>"),
        "after a BOM": ("\ufeffint a = 0x1;", "int a = 1h;"),
        "the case of an include": ("include <Empty.ddl>", "include <empty.ddl>"),
        "a repeated pointer type": ("{int, text, int} *p = null;", "{int, text} *p = null;"),
    },
)
def test_safe_fixes(before, after):
    assert fixed(before, files={"empty.ddl": ""}) == after


@cases(
    ("before", "after"),
    {
        "a misspelt field": (BOX + "Box b = { .widht = 1 };", BOX + "Box b = { .width = 1 };"),
        "a misspelt name": ("int width = 1; int b = widht;", "int width = 1; int b = width;"),
        "backslashes in a path": (r'text t = "D:\opt\lib";', r'text t = "D:\\opt\\lib";'),
        "some backslashes are doubled": (r'text t = "D:\opt\new\\bin";', r'text t = "D:\\opt\\new\\bin";'),
        "a backslash beside an escape": (r'text t = "50\% done\n";', r'text t = "50\\% done\n";'),
        "hex without a leading digit": ("int a = FFh;", "int a = 0FFh;"),
        # These keep every value, but erase the only sign that one may be wrong.
        "a leading zero": ("int a = 0644; text t = 0644;", "int a = 644; text t = 0644;"),
        "a leading zero beside hex": ("int[] a = { 032h, 032 };", "int[] a = { 032h, 32 };"),
        "a repeated field": (
            BOX + "Box b = { .width = 1, .width = 2, .width = 3 };",
            BOX + "Box b = { .width = 3 };",
        ),
    },
)
def test_guesses_need_asking_for(before, after):
    assert fixed(before) == before
    assert fixed(before, unsafe=True) == after


def test_a_fix_never_takes_a_comment_along():
    text = BOX + "Box b = { .width = 1, /* why */ .width = 2 };"
    assert fixed(text, unsafe=True) == text


def test_every_other_byte_and_the_file_itself_are_kept(project):
    project.write({"real/a.txt": b"// \xcf\xf0\r\nint[] a = {1,};\rint b = 0x1;\n"})
    real = project.folder / "real/a.txt"
    real.chmod(0o640)
    (project.folder / "a.ddl").symlink_to(real)
    assert project.run("check", "--fix").returncode == 0
    assert real.read_bytes() == b"// \xcf\xf0\r\nint[] a = {1};\rint b = 1h;\n"
    assert ((project.folder / "a.ddl").is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)
    stamp = real.stat().st_mtime_ns
    project.run("check", "--fix")
    assert (real.stat().st_mtime_ns, os.listdir(real.parent)) == (stamp, ["a.txt"])


def test_utf16_is_converted_only_on_request(project):
    project.write({"a.ddl": 'text[] t = {"я",};'.encode("utf-16")})
    project.run("check", "--fix")
    assert (project.folder / "a.ddl").read_bytes() == 'text[] t = {"я"};'.encode("utf-16")
    assert project.run("check", "--fix", "--unsafe-fixes").returncode == 0
    assert project.read("a.ddl") == 'text[] t = {"я"};'


def test_diff_changes_nothing_and_applies(project):
    project.git("--version")
    project.write({"a.ddl": "int a = 1;\r\nint b = 0x10;"})
    result = project.run("check", "--diff", stdin="")
    assert (result.returncode, project.read("a.ddl")) == (1, "int a = 1;\r\nint b = 0x10;")
    patch = subprocess.run(result.args, cwd=project.folder, capture_output=True, check=False).stdout
    subprocess.run(["git", "apply"], cwd=project.folder, input=patch, check=True)
    assert project.read("a.ddl") == "int a = 1;\r\nint b = 10h;"


def test_a_file_changed_since_it_was_read_is_left_alone(project):
    project.write({"a.ddl": "int a = 2;"})
    assert "changed" in save(Source(str(project.folder / "a.ddl"), b"int a = 0x1;"), b"int a = 1h;")
    assert project.read("a.ddl") == "int a = 2;"


def test_a_read_only_file_is_left_alone(project):
    project.write({"a.ddl": "int a = 0x1;"})
    (project.folder / "a.ddl").chmod(0o444)
    result = project.run("check", "--fix")
    assert (result.returncode, "read-only" in result.stderr, project.read("a.ddl")) == (
        2,
        True,
        "int a = 0x1;",
    )


@pytest.mark.parametrize("option", ["--fix", "--add-ignores"])
def test_an_edit_that_cannot_be_written_fails_whatever_the_severity(project, option):
    project.write({"a.ddl": "uint8 a = 300; // ddllint: ignore[leading-zero]"})
    (project.folder / "a.ddl").chmod(0o444)
    result = project.run("check", option, "--fail-on", "error")
    assert (result.returncode, "a.ddl is left" in result.stderr) == (2, True)


@pytest.mark.parametrize("named", [".", "one.ddl", "part.ddl"])
def test_a_fragment_is_fixed_only_where_all_its_roots_agree(project, named):
    project.write(
        {
            "one.ddl": "type T = int; int width = 1; include <part.ddl>",
            "two.ddl": "type T = text; int widht = 1; include <part.ddl>",
            "part.ddl": "T a = 0644; int b = widht; int c = 0x1;",
        }
    )
    assert "Fixable" not in project.run("check", "--fix", "--unsafe-fixes", named).stderr
    assert project.read("part.ddl") == "T a = 0644; int b = widht; int c = 1h;"


def test_a_fragment_is_fixed_only_where_all_its_scopes_agree(project):
    main = "scope A { type T = int; int width = 1; include <p.ddl> }"
    main += "scope B { type T = text; int widht = 1; include <p.ddl> }"
    project.write({"main.ddl": main, "p.ddl": "T a = 0644; int b = widht;"})
    project.run("check", "--fix", "--unsafe-fixes")
    assert project.read("p.ddl") == "T a = 0644; int b = widht;"


def test_standard_input_is_fixed_to_standard_output(project):
    project.write({"a.ddl": "int disk = 0x1;"})
    result = project.run("check", "--fix", "-", "--stdin-filename", "a.ddl", stdin="int a = 0x2;")
    assert (result.stdout, project.read("a.ddl")) == ("int a = 2h;", "int disk = 0x1;")


def test_diff_says_what_would_remain(project):
    result = project.write({"a.ddl": "int a = b;"}).run("check", "--diff")
    assert (result.returncode, result.stdout) == (0, "")
    assert "Nothing to fix.\n1 error remains" in result.stderr
    result = project.write({"a.ddl": "int a = 0x1; int m = 0644;"}).run("check", "--diff")
    assert "1 warning would remain" in result.stderr and "--unsafe-fixes" in result.stderr
    assert "remain" not in project.run("check", "--diff", "--unsafe-fixes").stderr


def test_a_fix_names_the_files_that_it_changed(project):
    project.write({"a.ddl": "int a = 0x10; int b = 0x20;", "sub/b.ddl": "int a = 0x10;", "c.ddl": ""})
    assert project.run("check", "--fix").stderr.splitlines()[:3] == [
        "Changed a.ddl: 2 findings fixed.",
        "Changed sub/b.ddl: 1 finding fixed.",
        "Fixed 3 findings in 2 files.",
    ]


def test_a_baselined_finding_is_left_alone(project):
    project.write({"ddllint.toml": 'baseline = "b.json"', "a.ddl": "int a = 0x10;\n"})
    project.run("check", "--update-baseline")
    preview = project.run("check", "--diff")
    assert (preview.returncode, preview.stdout, preview.stderr) == (0, "", "Nothing to fix.\n")
    project.write({"a.ddl": "int b = 0x20;\nint a = 0x10;\n"}).run("check", "--fix")
    assert project.read("a.ddl") == "int b = 20h;\nint a = 0x10;\n"
    project.run("check", "--fix", "--no-baseline")
    assert project.read("a.ddl") == "int b = 20h;\nint a = 10h;\n"


def test_it_is_left_alone_even_if_another_fix_changes_its_fingerprint(project):
    project.write({"ddllint.toml": 'baseline = "b.json"', "a.ddl": "int a = 0x0010; int b = 0x20;"})
    project.run("check", "--update-baseline")
    baseline = json.loads(project.read("b.json"))
    for entry in baseline["findings"]:
        project.write({"b.json": json.dumps({**baseline, "findings": [entry]})})
        project.write({"a.ddl": "int a = 0x0010; int b = 0x20;"}).run("check", "--fix")
        assert project.read("a.ddl").count("0x") == 1


def test_nothing_is_fixed_if_the_baseline_cannot_be_read(project):
    result = project.write({"a.ddl": "int a = 0x10;"}).run("check", "--fix", "--baseline", "gone.json")
    assert (result.returncode, project.read("a.ddl")) == (2, "int a = 0x10;")


def hard_link(project, name, target):
    try:
        os.link(project.folder / target, project.folder / name)
    except OSError:
        pytest.skip("this system makes no hard links")


@pytest.mark.parametrize("other", ["b.ddl", "b.txt"])
def test_hard_links_stay_linked(project, other):
    hard_link(project.write({"a.ddl": "int a = 0x10;"}), other, "a.ddl")
    result = project.run("check", "--fix")
    assert (result.returncode, project.read(other)) == (0, "int a = 10h;")
    assert (project.folder / other).samefile(project.folder / "a.ddl")
    assert "unfixed" not in result.stderr
    assert not list(project.folder.glob("*.tmp"))


def test_a_linked_file_is_restored_if_it_cannot_be_written_in_full(project, monkeypatch):
    hard_link(project.write({"a.ddl": "int a = 0x10;"}), "b.txt", "a.ddl")
    path, write = project.folder / "a.ddl", os.write

    def fill_disk(descriptor, data):
        monkeypatch.undo()
        write(descriptor, data[:5])
        raise OSError(errno.ENOSPC, "the disk is full")

    monkeypatch.setattr(os, "write", fill_disk)
    assert save(Source(str(path), path.read_bytes()), b"text other = '';") == "the disk is full"
    assert project.read("b.txt") == "int a = 0x10;"


@cases("can_copy", {"they can be copied": True, "they cannot be copied": False})
def test_extended_attributes_are_kept(project, monkeypatch, can_copy):
    path = project.write({"a.ddl": "int a = 0x10;"}).folder / "a.ddl"
    try:
        os.setxattr(path, "user.origin", b"vendor")
    except (AttributeError, OSError):
        pytest.skip("this system has no extended attributes that Python can set")
    inode = path.stat().st_ino
    if not can_copy:
        monkeypatch.setattr(os, "setxattr", mock.Mock(side_effect=PermissionError))
    project.run("check", "--fix")
    assert (project.read("a.ddl"), os.getxattr(path, "user.origin")) == ("int a = 10h;", b"vendor")
    assert (path.stat().st_ino != inode) == can_copy


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such file names")
def test_a_patch_quotes_file_names_as_git_does(project):
    names = ["a\nb.ddl", 'a "b".ddl', "a\\b\t\x01é.ddl", "a b.ddl"]
    project.write(dict.fromkeys(names, "int a = 0x10;\n")).commit().git("config", "core.quotePath", "false")
    patch = project.run("check", "--diff").stdout
    project.write({"fix.patch": patch}).git("apply", "fix.patch")
    assert {project.read(name) for name in names} == {"int a = 10h;\n"}
    headers = [line for line in project.git("diff").stdout.decode().split("\n") if line[:3] in ("---", "+++")]
    assert len(headers) == 8
    assert set(headers) <= set(patch.split("\n"))
