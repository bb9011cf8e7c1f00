"""What differs on Windows. The tests that need it run under Wine; see .ci/windows."""

import json
import os
import subprocess
import sys

import pytest
from titles import cases

from ddllint.checking.run import workers
from ddllint.checking.run.check import check
from ddllint.checking.run.session import Options, Session
from ddllint.checking.run.subject import Subject
from ddllint.workspace.disk import Disk
from ddllint.workspace.files import Files

BAD = "int a = 1/0;"
windows = pytest.mark.skipif(os.name != "nt", reason="it needs Windows")


@cases(
    "text",
    {
        "an include": "include <типы.ddl>",
        "a prelude": "// ddllint: prelude=типы.ddl",
        "a virtual include": "include <dev:/типы.ddl>",
    },
)
def test_a_name_in_a_code_page(project, text):
    project.write({"a.ddl": text.encode("cp1251"), "b.ddl": ""})
    assert project.places("b.ddl") == []
    assert project.places() == ["a.ddl:1:missing-include"]
    for arguments in (["check"], ["check", "--output-format", "sarif"], ["graph", "."], ["init"]):
        assert project.run(*arguments).returncode in (0, 1)


@cases(
    "name",
    {
        "forbidden characters": "a|b?.ddl",
        "a device": "nul",
        "a device with a suffix": "con.ddl",
        "a missing drive": "q:\\x.ddl",
        "a stream": "a.ddl:stream",
        "too long": "x" * 300,
    },
)
def test_a_name_that_no_file_has(project, name):
    assert project.write({"a.ddl": f"include <{name}>"}).places() == ["a.ddl:1:missing-include"]


def test_wildcards_are_expanded(project):
    project.write({"a.ddl": BAD, "[b].ddl": BAD, "d/c.ddl": BAD, "d/e/f.ddl": BAD})
    assert len(project.places("*.ddl")) == len(project.places("[b].dd?", f"d{os.sep}*.ddl")) == 2
    assert len(project.places("**/*.ddl")) == 4
    assert "no such file" in project.run("check", "*.txt").stderr
    assert "matches several files" in project.run("eval", "*.ddl").stderr


def test_a_baseline_keeps_its_line_ends(project):
    project.write({"a.ddl": BAD, "old.json": '{"version": 1,\r\n"findings": []}'})
    project.run("check", "--baseline", "old.json", "--update-baseline")
    assert project.read("old.json").count("\r\n") == project.read("old.json").count("\n") > 5


def test_a_backslash_in_a_config_string_is_explained(project):
    assert "single quotes" in project.write({"ddllint.toml": 'exclude = ["d\\x.ddl"]'}).run("check").stderr


def test_spawned_workers_give_the_same_findings(project, monkeypatch):
    project.write({f"{n}.ddl": f"S s = {{ {250 + n} }};" for n in range(12)})
    project.write({"lib/S.ddl": "struct S { uint8 a; };", "multiprocessing.py": "open('ran', 'w')"})
    monkeypatch.chdir(project.folder)
    monkeypatch.setattr(workers, "_START_METHOD", "spawn")
    monkeypatch.setenv("PYTHONSAFEPATH", "")
    here, check_root = [], workers.check_root
    monkeypatch.setattr(workers, "check_root", lambda *given: here.append(given) or check_root(*given))
    outcome = check(Subject(Session(Options(), [str(project.folder)])), jobs=2)
    assert [finding.path for finding in outcome.findings] == sorted(f"{n}.ddl" for n in range(6, 12))
    assert len(here) < 12
    assert not (project.folder / "ran").exists()


class FoldingDisk(Disk):
    """Like macOS, where the real path keeps the case that it was asked in."""

    def exists(self, path):
        folder, name = os.path.split(path)
        return name.lower() in map(str.lower, self.names(folder))

    def follow(self, path):
        return None


def test_a_file_has_one_identity_where_case_is_ignored(project):
    project.write({"Dir/Frag.ddl": ""})
    real = Files(disk=FoldingDisk()).real(str(project.folder / "dIR/frag.DDL"))
    assert real == str(project.folder / "Dir/Frag.ddl")


@windows
def test_any_spelling_names_the_same_file(project):
    project.write({"Dir/Main.ddl": "int n = 1; include <Frag.ddl>", "Dir/Frag.ddl": "uint8 x = 256*n;"})
    found = project.places()
    assert [place.partition(":")[0] for place in found] == ["Dir/Frag.ddl"]
    whole = str(project.folder / "dir/FRAG.ddl")
    for named in (
        ["dir\\Main.ddl", "dir\\frag.ddl"],
        ["DIR"],
        [whole.lower()],
        [whole.upper()],
        [".\\Dir\\"],
    ):
        assert project.places(*named) == found
    assert project.places("-", "--stdin-filename", "dir\\frag.ddl", stdin="uint8 x = n;") == []
    assert len(project.places("frag.ddl", cwd="DIR")) == 1


@windows
def test_a_config_may_spell_paths_in_any_case(project):
    config = "exclude = ['OLD\\']\n[[context]]\nfiles = ['DATA\\*.DDL']\nprelude = ['LIB\\s.ddl']"
    project.write(
        {"ddllint.toml": config, "old/a.ddl": BAD, "data/a.ddl": "S s = {1};", "lib/S.ddl": "struct S {};"}
    )
    assert (
        project.places("--no-infer") == project.places("lib/S.ddl") == ["data/a.ddl:1:too-many-initializers"]
    )


@windows
def test_two_drives(project, repository):
    if repository.drive == project.folder.drive:
        pytest.skip("the checkout and the temporary folder are on one drive")
    other, schema = repository / "examples/mistakes.ddl", repository / "examples/menu/types.ddl"
    project.write(
        {"a.ddl": BAD, "b.ddl": f"include <{schema}> include <{schema}>", "c.ddl": f"include <{other}>"}
    )
    assert {finding["path"] for finding in project.findings("a.ddl", other, "--no-cache")} == {
        "a.ddl",
        other.as_posix(),
    }
    log = project.run("check", ".", other, "--no-cache", "--output-format", "sarif").stdout
    assert (other.as_uri() in log, "%5C" in log, len(json.loads(log)["runs"])) == (True, False, 1)
    for options in (["--baseline", "old.json", "--update-baseline"], ["--baseline", "old.json"]):
        assert project.run("check", ".", other, "--no-cache", *options).returncode == 0


@windows
def test_a_junction_that_loops_is_not_followed(project):
    import _winapi

    project.write({"d/a.ddl": BAD})
    try:
        _winapi.CreateJunction(str(project.folder), str(project.folder / "d/loop"))
    except OSError:
        pytest.skip("this system makes no junctions")
    assert project.places() == ["d/a.ddl:1:division-by-zero"]


@windows
def test_the_real_command_writes_utf8_with_plain_line_ends(project):
    project.write({"файл.ddl": BAD})
    run = subprocess.run([sys.executable, "-m", "ddllint", "check"], cwd=project.folder, capture_output=True)
    assert (run.returncode, "файл.ddl".encode() in run.stdout, b"\r" in run.stdout) == (1, True, False)
