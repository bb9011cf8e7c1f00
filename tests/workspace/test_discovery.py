import os

import pytest
from titles import cases

BAD = "int a = 1/0;"


def paths(project, *arguments, **options):
    return [finding["path"] for finding in project.findings(*arguments, **options)]


def test_ignore_files_and_excludes(project):
    project.write(
        {
            ".git/info/exclude": "local.ddl",
            ".gitignore": "build/\n*.gen.ddl\n[",
            "sub/.gitignore": "!keep.gen.ddl\n/own.ddl",
        }
    )
    project.write({"ddllint.toml": 'exclude = ["db/*.ddl", "old"]'})
    names = ["local.ddl", "build/a.ddl", "a.gen.ddl", "sub/own.ddl", "db/a.ddl", "sub/old/a.ddl", "env/a.ddl"]
    checked = ["A.DDL", "own.ddl", "sub/db/a.ddl", "sub/keep.gen.ddl"]
    project.write({"env/pyvenv.cfg": "", **dict.fromkeys(names + checked, BAD)})
    assert paths(project) == checked
    assert paths(project, cwd="sub") == ["db/a.ddl", "keep.gen.ddl"]
    assert paths(project, "a.ddl", cwd="db") == []
    assert paths(project, "a.gen.ddl", "build") == ["a.gen.ddl", "build/a.ddl"]


def test_links_make_neither_loops_nor_repeats(project):
    project.write(
        {"real/a.ddl": BAD, "main.ddl": "include <link/a.ddl>", "other.ddl": "include <real/./a.ddl>"}
    )
    (project.folder / "link").symlink_to("real")
    (project.folder / "real/up").symlink_to("..")
    (project.folder / "twin.ddl").symlink_to("real/a.ddl")
    assert paths(project, ".", "link", "link/a.ddl") == ["real/a.ddl"]


def test_an_include_that_loops_through_a_link(project):
    project.write({"a.ddl": "include <here/a.ddl>"})
    (project.folder / "here").symlink_to(".")
    assert project.places() == ["a.ddl:1:include-cycle"]


@pytest.mark.skipif(os.name == "nt", reason="it needs named pipes")
def test_what_cannot_be_read_is_a_finding_and_the_run_goes_on(project):
    project.write({"a.ddl": "include <pipe>\ninclude <sub>", "sub/z.ddl": BAD})
    os.mkfifo(project.folder / "pipe")
    os.mkfifo(project.folder / "b.ddl")
    (project.folder / "c.ddl").symlink_to("c.ddl")
    assert project.places() == [
        *("a.ddl:1:missing-include", "a.ddl:2:missing-include"),
        *("b.ddl:1:unreadable-file", "c.ddl:1:unreadable-file", "sub/z.ddl:1:division-by-zero"),
    ]


@cases(
    "text",
    {
        "an include outside": "include <../secret.txt>",
        "a prelude outside": "// ddllint: prelude=../secret.txt",
        "behind a link": "include <link.txt>",
        "inside .git": "include <.git/config>",
    },
)
def test_a_foreign_file_is_not_quoted(project, text):
    project.write({"../secret.txt": "password: hunter2", "a.ddl": text})
    (project.folder / "link.txt").symlink_to("../secret.txt")
    project.write({"../other.txt": "password: swordfish", ".git/config": "password: token"})
    (project.folder / "link.ddl").symlink_to("../other.txt")
    assert project.places() == ["a.ddl:1:syntax-error", "link.ddl:1:unreadable-file"]
    result = project.run("check")
    assert "password" not in result.stdout + result.stderr


def test_a_path_outside_the_working_folder_brings_its_own_workspace(project):
    project.write({"there/types.ddl": "struct S { int a; };", "there/a.ddl": "S s = { 1, 2 };", "here/x": ""})
    assert project.places("../there/a.ddl", cwd="here") == ["../there/a.ddl:1:too-many-initializers"]


SAMPLE = '// заметка\nstruct S { text t; uint8 n; };\nS s = { "текст", 1000 };\nint b = 1/0;\n'
SAVED = {
    "crlf": SAMPLE.replace("\n", "\r\n").encode(),
    "cr": SAMPLE.replace("\n", "\r").encode(),
    "mixed": SAMPLE.replace("\n", "\r", 1).replace("\n", "\r\n", 1).encode(),
    "cp1251": SAMPLE.encode("cp1251"),
}
REFUSED = ["utf-8-sig", "utf-16", "utf-32"]


def spots(project, data, **options):
    project.write({"папка 1/файл.ddl": data, "main.ddl": "include <папка 1/файл.ddl>"})
    return [(f["path"], f["rule"], f["line"], f["column"]) for f in project.findings("--no-cache", **options)]


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(project, name):
    assert spots(project, SAVED[name]) == spots(project, SAMPLE)


@pytest.mark.parametrize("encoding", REFUSED)
def test_a_refused_encoding_is_one_more_finding(project, encoding):
    assert spots(project, SAMPLE.encode(encoding)) == [
        ("папка 1/файл.ddl", "file-encoding", 1, 1),
        *spots(project, SAMPLE),
    ]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark_is_one_finding(project, encoding):
    project.write({"a.ddl": SAMPLE.encode(encoding), "main.ddl": "include <a.ddl>\nS other = s;"})
    (finding,) = project.findings()
    assert (finding["path"], finding["rule"]) == ("a.ddl", "file-encoding")
    assert "UTF-16" in finding["message"]


PROGRAMS = {"a.ddl": "int a = 1;", "a.expl": "int main() { begin return 0; end }"}


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text", ["// only", "/* only */", "// first\r\nint a;"], ids=["line", "block", "first"]
)
def test_utf16_that_starts_with_a_comment_is_one_error(project, name, encoding, text):
    (finding,) = project.write({name: text.encode(encoding)}).findings(name)
    assert (finding["severity"], "UTF-16" in finding["message"]) == ("error", True)


@pytest.mark.parametrize("name", PROGRAMS)
def test_utf16_that_is_appended_to_a_comment_is_one_warning(project, name):
    project.write({name: f"{PROGRAMS[name]} // end".encode() + "int b = 2;".encode("utf-16-le")})
    (finding,) = project.findings(name)
    assert (finding["rule"], finding["severity"]) == ("nul-in-comment", "warning")
    assert "UTF-16" in finding["message"]


def test_a_nul_in_a_comment_leaves_the_file_readable(project):
    assert project.write({"a.ddl": "// \0\nint a = 1;"}).run("eval", "a.ddl").returncode == 0
    assert project.write({"a.ddl": "// \0\nint a = 0x1;"}).places() == ["a.ddl:2:syntax-error"]


def test_an_include_whose_name_is_not_utf8(project):
    (finding,) = project.write({"a.ddl": "include <типы.ddl>".encode("cp1251"), "типы.ddl": ""}).findings()
    assert "save this file as UTF-8" in finding["help"]


def test_the_c_locale(project):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert spots(project, SAMPLE, env=ascii_only) == spots(project, SAMPLE)
    assert project.run("check", env=ascii_only).stdout == project.run("check").stdout
