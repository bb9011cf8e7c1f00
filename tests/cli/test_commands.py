import json
import os
import pty
import signal
import subprocess
import sys

import pytest
from titles import cases

import ddllint

COMMAND = [sys.executable, "-m", "ddllint"]


def test_text_output(project):
    result = project.write({"a.ddl": "int[] a = {1};\n\tint *p = a + 3;\n"}).run("check")
    assert result.returncode == 1
    assert result.stdout == (
        "error[pointer-out-of-bounds]: `p` points to element 3 of `a`, which has 1\n"
        " --> a.ddl:2:11\n"
        "  |\n"
        "2 |     int *p = a + 3;\n"
        "  |              ^^^^^ the last element is 0\n"
        "  = note: `a` is filled at a.ddl:1:11\n\n"
    )
    assert result.stderr == "Checked 1 file: 1 error.\n"


def test_json_output(project):
    document = json.loads(
        project.write({"a.ddl": "int a = 0x1;"}).run("check", "--output-format", "json").stdout
    )
    place = {"path": "a.ddl", "line": 1, "column": 9, "end_line": 1, "end_column": 12}
    (finding,) = document["findings"]
    assert document["version"] == 1
    assert finding.items() >= {"rule": "syntax-error", "severity": "error", "related": [], **place}.items()
    assert (finding["fix"]["safe"], finding["fix"]["edits"]) == (True, [{**place, "text": "1h"}])


def test_an_output_file_leaves_text_on_the_terminal(project):
    result = project.write({"a.ddl": "int a = 1/0;"}).run(
        "check", "--output-format", "json", "--output-file", "out/r.json"
    )
    assert "error[division-by-zero]" in result.stdout
    assert len(json.loads(project.read("out/r.json"))["findings"]) == 1


def test_a_long_line_is_trimmed_around_the_finding(project):
    result = project.write({"a.ddl": "int[] a = {" + "1," * 5000 + "1/0" + ",1" * 5000 + "};"}).run("check")
    excerpt, carets = result.stdout.splitlines()[3:5]
    assert len(excerpt) < 140
    assert excerpt[carets.index("^")] == "0"


@pytest.mark.parametrize("format", ["text", "concise", "json"])
def test_control_characters_never_reach_the_terminal(project, format):
    project.write({"a\x1b[2J.ddl": "include <\x1b]0;x\x07\u202e> // \x1b[31m\x9b\nint a = \x1b;"})
    result = project.run("check", "--output-format", format)
    assert result.returncode == 1
    assert (result.stdout + result.stderr).replace("\n", "").isprintable()


@cases(("no_color", "colored"), {"by default": ("", True), "NO_COLOR": ("1", False)})
def test_color_on_a_terminal(project, no_color, colored):
    leader, follower = pty.openpty()
    env = {**os.environ, "NO_COLOR": no_color, "FORCE_COLOR": "", "TERM": "xterm"}
    folder = project.write({"a.ddl": "int a = 1/0;"}).folder
    subprocess.run([*COMMAND, "check"], cwd=folder, stdout=follower, env=env, check=False)
    assert (b"\x1b[" in os.read(leader, 4096)) == colored
    os.close(leader)
    os.close(follower)


SLOW_RULE = """
import time
from ddllint.plugin import Rule, hookimpl

class Slow(Rule):
    name = "slow/slow"
    def check(self, program):
        time.sleep(0.6)

@hookimpl
def ddllint_rules():
    return [Slow]
"""


@pytest.mark.slow
def test_a_long_run_shows_progress_on_a_terminal_only(project):
    project.write({"a.ddl": "", "b.ddl": "", "slow.py": SLOW_RULE})
    arguments = ["check", "--no-cache", "--plugin", "slow.py"]
    leader, follower = pty.openpty()
    subprocess.run([*COMMAND, *arguments], cwd=project.folder, stderr=follower, check=True)
    assert b"Checking 2 of 2" in os.read(leader, 4096)
    assert "Checking" not in project.run(*arguments).stderr
    os.close(leader)
    os.close(follower)


def test_a_closed_pipe_is_quiet(project):
    project.write({"a.ddl": "uint8[] a = {" + "1000," * 2000 + "1};"})
    with subprocess.Popen(
        [*COMMAND, "check", "--show-all"], cwd=project.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stdout.read(10)
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


def test_ctrl_c_is_quiet(project):
    project.write({"a.ddl": "", "slow.py": "import time\nprint('ready', flush=True)\ntime.sleep(60)"})
    command = [*COMMAND, "check", "--plugin", "slow.py"]
    with subprocess.Popen(
        command,
        cwd=project.folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        run.stderr.readline()
        run.send_signal(signal.SIGINT)
        assert (run.stderr.read(), run.wait()) == (b"", 130)


@cases(
    ("arguments", "words"),
    {
        "a missing file": (["check", "gone.ddl"], "gone.ddl: no such file"),
        "a misspelt rule": (["check", "--select", "leading-zeor"], "did you mean `leading-zero`"),
        "a misspelt format": (["check", "--output-format", "jsno"], "did you mean `json`"),
        "a missing prelude": (["check", "--prelude", "gone.ddl"], "cannot read the prelude"),
        "a malformed include map": (["check", "--include-map", "x"], "PREFIX=DIR"),
        "no jobs": (["check", "--jobs", "0"], "above 0"),
        "a missing config": (["check", "--config", "gone.toml"], "cannot read gone.toml"),
        "a missing baseline": (["check", "--baseline", "gone.json"], "--update-baseline"),
        "output over a source": (["check", "--output-file", "a.ddl"], "named like a source"),
        "output that cannot be written": (["check", "--output-file", "a.ddl/x"], "cannot write"),
        "a misspelt constant": (["eval", "a.ddl", "sizse"], "did you mean `sizes`"),
        "an index out of bounds": (["eval", "a.ddl", "sizes[2]"], "there is no #sizes[2]"),
        "a folder to evaluate": (["eval", "."], "is a folder"),
        "a misspelt rule to explain": (["explain", "type-mismach"], "did you mean `type-mismatch`"),
        "no command": ([], "usage"),
    },
)
def test_wrong_usage_names_its_cause(project, arguments, words):
    result = project.write({"a.ddl": "int[] sizes = {1, 2};"}).run(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr


def test_standard_input_stands_in_for_a_file(project):
    project.write({"main.ddl": "include <part.ddl> int b = 1/n;", "part.ddl": "int n = 1;"})
    assert project.places("-", "--stdin-filename", "part.ddl", stdin="int n = 0;") == [
        "main.ddl:1:division-by-zero"
    ]
    assert project.places("-", stdin="int a = b;") == ["<stdin>:1:unresolved-name"]


def test_eval(project):
    project.write(
        {"a.ddl": b'scope A { int[] x = {1, 2}; } int *p = A#x + 1; text t = "\xd1\x8f\xff"; int bad = 1/0;'}
    )
    result = project.run("eval", "a.ddl")
    assert json.loads(result.stdout) == {"#A#x": [1, 2], "#p": {"$ref": "#A#x[1]"}, "#t": "я\udcff"}
    assert (result.returncode, "division-by-zero" in result.stderr) == (1, True)
    assert json.loads(project.run("eval", "a.ddl", "x[1]", "#t").stdout) == {"#A#x[1]": 2, "#t": "я\udcff"}


def test_explain_and_version(project):
    assert ".widht" in project.run("explain", "ignored-initializer").stdout
    assert "opt-in" in project.run("explain").stdout
    assert project.run("--version").stdout == f"ddllint {ddllint.__version__}\n"


def test_the_checked_folder_cannot_supply_code(project):
    trap = "open('ran', 'w')"
    project.write({"pluggy.py": trap, "networkx.py": trap, "trap.py": trap, "a.ddl": "int a = a;"})
    project.write(
        {
            "x-1.dist-info/METADATA": "Name: x\nVersion: 1",
            "x-1.dist-info/entry_points.txt": "[ddllint]\nx = trap",
        }
    )
    assert project.places(new_process=True) == ["a.ddl:1:constant-cycle"]
    assert not (project.folder / "ran").exists()


@cases(
    ("config", "comment"),
    {
        "not hidden": ("", ""),
        "ignored": ('ignore = ["division-by-zero"]', ""),
        "not selected": ('select = ["unused"]', ""),
        "excluded": ('exclude = ["a.ddl"]', ""),
        "a warning": ('[severity]\ndivision-by-zero = "warning"', ""),
        "ignored for the file": ('[per-file-ignores]\n"a.ddl" = ["ALL"]', ""),
        "suppressed": ("", "// ddllint: ignore[division-by-zero]"),
    },
)
def test_eval_reports_the_error_behind_a_missing_value_even_if_check_hides_it(project, config, comment):
    project.write({"ddllint.toml": config, "a.ddl": f"int b = 1;\nint a = 1/0; {comment}"})
    result = project.run("eval", "a.ddl")
    assert (result.returncode, result.stderr.count("error[division-by-zero]")) == (1, 1)
    assert list(json.loads(result.stdout)) == ["#b"]
