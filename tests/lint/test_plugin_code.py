"""A plugin's other modules: how they are found, and that an edit to one of them counts."""

import os
import sys
from unittest import mock

import pytest

RULE = """
from ddllint.plugin import Rule, hookimpl
{top}

class Mine(Rule):
    name = "{name}"
    def check(self, program):
        {inner}
        yield self.finding(program.span_of("#a"), WORD)

@hookimpl
def ddllint_rules():
    return [Mine]
"""


def rule(top="", inner="", name="my/rule"):
    return RULE.format(top=top, inner=inner, name=name)


def messages(project, *arguments):
    return [finding["message"] for finding in project.findings(*arguments)]


def edit_in_disguise(path):
    """Change a file, and keep its size and time."""
    status = path.stat()
    path.write_bytes(path.read_bytes().replace(b"old", b"new"))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def leave_bytecode(path):
    """As an earlier import, by the plugin's own tests for one, would."""
    import py_compile

    py_compile.compile(str(path), invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)


# The plugin's files, of which the first is the one to load, and the module that has `WORD`.
FILE_LAYOUTS = {
    "module": ({"tools/rules.py": rule("from helper import WORD")}, "tools/helper.py"),
    "several on a line": (
        {"tools/rules.py": rule("import os, helper as h; WORD = h.WORD")},
        "tools/helper.py",
    ),
    "inside a function": ({"tools/rules.py": rule(inner="from helper import WORD")}, "tools/helper.py"),
    "by name": (
        {"tools/rules.py": rule("import importlib\nWORD = importlib.import_module('helper').WORD")},
        "tools/helper.py",
    ),
    "through another": (
        {"rules.py": rule("from helper import WORD"), "helper.py": "from words import WORD"},
        "words.py",
    ),
    "package": (
        {"tools/rules.py": rule("from kit import WORD"), "tools/kit/__init__.py": "from .words import WORD"},
        "tools/kit/words.py",
    ),
    "plain folder": ({"tools/rules.py": rule("from kit.words import WORD")}, "tools/kit/words.py"),
    "own package": ({"house/__init__.py": rule("from .words import WORD")}, "house/words.py"),
    "its own file": ({"tools/rules.py": rule("WORD = 'old'")}, "tools/rules.py"),
}


@pytest.mark.parametrize(("files", "edited"), FILE_LAYOUTS.values(), ids=FILE_LAYOUTS)
def test_a_plugin_file_imports_what_is_beside_it_as_it_is_now(project, files, edited):
    project.write({"main.ddl": "int a = 1;", edited: "WORD = 'old'", **files})
    leave_bytecode(project.folder / edited)
    assert messages(project, "--plugin", next(iter(files))) == ["old"]
    edit_in_disguise(project.folder / edited)
    assert messages(project, "--plugin", next(iter(files))) == ["new"]


# The entry point, the plugin's files, and the module that has `WORD`.
INSTALLED_LAYOUTS = {
    "package": ("acme", {"acme/__init__.py": rule("from acme.words import WORD")}, "acme/words.py"),
    "submodule": (
        "acme.lint",
        {"acme/__init__.py": "", "acme/lint.py": rule(inner="from .deep.words import WORD")},
        "acme/deep/words.py",
    ),
    "module": ("acme", {"acme.py": rule("from acme_words import WORD")}, "acme_words.py"),
}


@pytest.mark.parametrize(("target", "files", "edited"), INSTALLED_LAYOUTS.values(), ids=INSTALLED_LAYOUTS)
def test_an_installed_plugin_is_known_by_its_content(project, target, files, edited):
    site = project.folder.parent / "site"
    metadata = {"acme-1.0.dist-info/entry_points.txt": f"[ddllint]\nacme = {target}\n"}
    project.write({site / name: text for name, text in {**files, **metadata, edited: "WORD = 'old'"}.items()})
    project.write({"main.ddl": "int a = 1;"})
    leave_bytecode(site / edited)
    with mock.patch.object(sys, "path", [str(site), *sys.path]):
        assert messages(project) == ["old"]
        edit_in_disguise(site / edited)
        assert messages(project) == ["new"]


def test_plugins_in_two_folders_each_get_their_own_helper(project):
    for name in ("one", "two"):
        project.write({f"{name}/rules.py": rule("from helper import WORD", name=f"{name}/rule")})
        project.write({f"{name}/helper.py": f"WORD = '{name}'", "main.ddl": "int a = 1;"})
    assert sorted(messages(project, "--plugin", "one/rules.py", "--plugin", "two/rules.py")) == ["one", "two"]


def test_a_file_beside_a_plugin_does_not_stand_in_for_a_library(project):
    marker = "open('ran', 'w')"
    project.write({"rules.py": rule("import colorsys\nWORD = 'found'"), "main.ddl": "int a = 1; int b = b;"})
    project.write({"colorsys.py": marker, "networkx.py": marker})
    assert "found" in project.run("check", "--plugin", "rules.py", new_process=True).stdout
    assert not (project.folder / "ran").exists()
    assert not (project.folder / "__pycache__").exists()


def test_a_helper_that_fails_is_named_with_its_line(project):
    project.write({"rules.py": rule("import broken"), "broken.py": "\n1 / 0", "main.ddl": "int a = 1;"})
    result = project.run("check", "--plugin", "rules.py")
    assert (result.returncode, "division by zero (broken.py:2)" in result.stderr) == (2, True)
