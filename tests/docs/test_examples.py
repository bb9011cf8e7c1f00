"""The examples of the plugin guide and of the Python API run as printed.

A block of the guide that is marked with a file name, like `python counts.py`, is saved under that name.
Each command of a `console` block must then print what stands below it.
"""

import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from editing import Ide
from markdown_it import MarkdownIt
from titles import cases

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language=None):
    """The fenced blocks of a page, as (file name, text)."""
    for token in MarkdownIt().parse((DOCS / page).read_text(encoding="utf-8")):
        kind, _, name = token.info.partition(" ")
        if token.type == "fence" and language in (None, kind):
            yield name, token.content


FILES = {name: text for name, text in blocks("plugins.md") if name}
SHOWN = dict(
    step.split("\n", 1)
    for _, text in blocks("plugins.md", "console")
    for step in f"\n{text}".replace("\n$ ", "\n\0").split("\0")[1:]
)


def files_in(command):
    return " ".join(word for word in command.split() if "." in word)


@pytest.mark.parametrize("command", SHOWN, ids=files_in)
def test_a_command_prints_what_the_guide_shows(project, command, monkeypatch):
    project.write(FILES)
    program, *arguments = shlex.split(command)
    if program == "ddllint":
        result = project.run(*arguments)
        assert result.returncode in (0, 1), result.stderr
    else:
        monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
        monkeypatch.setenv("COLUMNS", "80")
        line = [sys.executable, "-m", program, *arguments]
        result = subprocess.run(line, cwd=project.folder, capture_output=True, text=True, check=True)
    assert result.stdout == SHOWN[command]


def test_every_python_block_of_the_guide_is_run_by_a_command():
    words = {word for command in SHOWN for word in shlex.split(command)}
    names = [name for name, _ in blocks("plugins.md", "python")]
    assert names and set(names) <= words and len(set(names)) == len(names)


def test_the_first_rule_and_its_entry_point_are_those_of_the_example_plugin(repository):
    folder = repository / "plugins/example"
    assert FILES["ddllint_example.py"] == (folder / "ddllint_example.py").read_text(encoding="utf-8")
    (shown,) = (tomllib.loads(text) for name, text in blocks("plugins.md", "toml") if not name)
    packaged = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))
    assert shown["project"]["entry-points"] == packaged["project"]["entry-points"]


def test_the_first_rule_passes_over_values_that_failed(project):
    text = "struct S { int port; }; S[] a = { { 1/0 }, { 80 } }; Unknown b = { 80 }; S c = { c.port };"
    found = project.write({**FILES, "a.ddl": text}).findings("a.ddl", "--plugin", "ddllint_example.py")
    messages = [finding["message"] for finding in found if finding["rule"] == "example/low-port"]
    assert messages == ["`a[1].port` is 80, a privileged port"]


@cases(
    ("text", "lines"),
    {
        "only the unrelated field": (
            "struct B { int size; };\nB b = { .size = 1 };\nint size = b.size;\nint twice = size * 2;",
            [],
        ),
        "both fields": (
            "struct B { int size; };\nB b = { .size = 1 };\nA a = { .size = b.size };\nint n = a.size;",
            [4, 5],
        ),
    },
)
def test_deprecated_does_not_report_an_unrelated_field_of_the_same_name(project, text, lines):
    project.write({**FILES, "a.ddl": f"struct A {{ int size;  // ddllint: deprecated[no]\n}}; {text}"})
    found = project.findings("a.ddl", "--plugin", "deprecated.py")
    assert [(finding["rule"], finding["line"]) for finding in found] == [
        ("team/deprecated", n) for n in lines
    ]


def test_the_editor_features_of_the_guide(project):
    ide = Ide(project.write(FILES), [str(project.folder / "tasks.py")]).open("Taskfile")
    assert ide.definitions("Taskfile", "compile |test") == ["Taskfile:3:test"]
    assert ide.hover("Taskfile", "compile |test") == "test: compile"
    assert ide.completions("Taskfile", "compile |test") == ["compile", "test"]
    assert ide.references("Taskfile", "|compile:") == ["Taskfile:3:compile", "Taskfile:4:compile"]
    assert [symbol.name for symbol in ide.ask("outline", "Taskfile")] == ["compile", "test", "release"]


def test_the_example_of_the_python_api(repository, monkeypatch, capsys):
    monkeypatch.chdir(repository)
    for _, text in blocks("python.md", "python"):
        exec(text, {})
    lines = [line.split(" ", 3) for line in capsys.readouterr().out.splitlines()]
    assert {path for path, *_ in lines} == {"examples/mistakes.ddl"}
    assert "pointer-out-of-bounds" in {rule for _, _, rule, _ in lines}
