import os
import subprocess

import pytest

from ddllint.base.source import Source
from ddllint.lint.fixes import save
from ddllint.plugin.testing import fixed

BOX = "struct Box { int width; int height; }; "


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("int A[2][3] = { {0x1F,}, };;", "int[3][2] A = { {1Fh} };"),
        ("int *A[2] = {}; int b = 0xff + 0b11;", "int *[2] A = {}; int b = 0ffh + 11b;"),
        ("scope A { int a = 1 };;;", "scope A { int a = 1; }"),
        ("const int a = 1 // one\nint b = 2", "int a = 1; // one\nint b = 2;"),
        ('#include "empty.ddl";', "include <empty.ddl>"),
        ("\ufeffint a = 0x1;", "int a = 1h;"),
        ("include <Empty.ddl>", "include <empty.ddl>"),
        ("{int, text, int} *p = null;", "{int, text} *p = null;"),
    ],
)
def test_safe_fixes(before, after):
    assert fixed(before, files={"empty.ddl": ""}) == after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (BOX + "Box b = { .widht = 1 };", BOX + "Box b = { .width = 1 };"),
        ("int width = 1; int b = widht;", "int width = 1; int b = width;"),
        (r'text t = "D:\opt\lib";', r'text t = "D:\\opt\\lib";'),
        (r'text t = "D:\opt\new\\bin";', r'text t = "D:\\opt\\new\\bin";'),
        (r'text t = "50\% done\n";', r'text t = "50\\% done\n";'),
        ("int a = FFh;", "int a = 0FFh;"),
        # These keep every value, but erase the only sign that one may be wrong.
        ("int a = 0644; text t = 0644;", "int a = 644; text t = 0644;"),
        ("int[] a = { 032h, 032 };", "int[] a = { 032h, 32 };"),
        (BOX + "Box b = { .width = 1, .width = 2, .width = 3 };", BOX + "Box b = { .width = 3 };"),
    ],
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
        1,
        True,
        "int a = 0x1;",
    )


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
