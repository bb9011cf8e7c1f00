"""A cache or more processes may change how long a check takes, and nothing else."""

import os
import subprocess
import sys

from titles import cases

FILES = {
    "a.ddl": "include <part.ddl>\ninclude <later.ddl>\nuint8 a = 1000; int[] c = {1,};",
    "part.ddl": "int b = b;",
    "data/d.ddl": "Box box = { .widht = 1 }; Pen pen = {};",
    "far/schema.ddl": "struct Box { int width; }; struct Pen {};",
}
SPY = """
import sys
from ddllint.plugin import Rule, hookimpl

class Spy(Rule):
    name = "spy/spy"
    def check(self, program):
        print("ran on", program.source.span(0, 0).path, file=sys.stderr)
        return []

@hookimpl
def ddllint_rules():
    return [Spy]
"""


def shown(project, *arguments):
    result = project.run("check", "-v", *arguments)
    return result.returncode, result.stdout, result.stderr


def test_only_what_changed_is_checked_again(project):
    def ran():
        lines = project.run("check", "--plugin", "spy.py").stderr.splitlines()
        return [line.removeprefix("ran on ") for line in lines if line.startswith("ran on")]

    project.write({**FILES, "spy.py": SPY})
    assert (ran(), ran()) == (["a.ddl", "data/d.ddl"], [])
    project.write({"part.ddl": "int b = 1;"})
    assert ran() == ["a.ddl"]
    project.write({"spy.py": SPY + "\n"})
    assert len(ran()) == 2


@cases(
    "change",
    {
        "an include changes": {"part.ddl": "int b = 1;"},
        "an absent include appears": {"later.ddl": ""},
        "it appears in another case": {"Later.ddl": ""},
        "a similar name appears": {"latter.ddl": ""},
        "a nearer schema appears": {"data/near.ddl": "struct Box { int widht; }; struct Pen {};"},
        "the schema changes": {"far/schema.ddl": "struct Box { int widht; }; struct Pen {};"},
        "a rule is ignored": {"ddllint.toml": 'ignore = ["literal-overflow"]'},
        "a file is declared generated": {"ddllint.toml": 'generated = ["later.ddl"]'},
    },
)
def test_a_change_is_seen_even_if_times_are_kept(project, change):
    before = shown(project.write(FILES))
    stamps = {path: path.stat() for path in project.folder.rglob("*.ddl")}
    project.write(change)
    for path, status in stamps.items():
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert shown(project) == shown(project, "--no-cache") != before


@cases(
    "damage",
    {
        "cut short": lambda d: d[: len(d) // 2],
        "a number is altered": lambda d: d.replace(b"232", b"233"),
        "other JSON": lambda d: b"[]",
    },
)
def test_a_damaged_cache_changes_nothing(project, damage):
    before = shown(project.write(FILES))
    stored = list((project.folder / ".ddllint_cache").glob("[!.]*"))
    assert len(stored) == 2
    for path in stored:
        path.write_bytes(damage(path.read_bytes()))
    assert shown(project) == shown(project) == before


def test_a_cache_that_cannot_be_written_changes_nothing(project):
    project.write({**FILES, ".ddllint_cache": "not a folder"})
    assert shown(project) == shown(project, "--no-cache")


def test_the_cache_ignores_itself_and_no_cache_writes_none(project):
    project.write(FILES).git("init", "-q")
    project.run("check", "--no-cache")
    assert not (project.folder / ".ddllint_cache").exists()
    project.run("check")
    assert b"cache" not in project.git("status", "--porcelain").stdout


def test_concurrent_runs_agree(project):
    command = [sys.executable, "-m", "ddllint", "check", "--output-format", "json"]
    folder = project.write(FILES).folder
    runs = [
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        for _ in range(4)
    ]
    outputs = {run.communicate()[0].decode() for run in runs}
    assert outputs == {project.run(*command[3:]).stdout}


def test_jobs_give_the_same_output_in_the_same_order(project):
    project.write(FILES).write(
        {f"many/{i}.ddl": f"include <../part.ddl> uint8 a = {250 + i};" for i in range(80)}
    )
    assert shown(project, "--no-cache", "--jobs", "3") == shown(project, "--no-cache", "--jobs", "1")
