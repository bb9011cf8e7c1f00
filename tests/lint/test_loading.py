"""Plugins through the real command."""

import json
import textwrap

import pytest
from titles import cases

SOURCE = {"main.ddl": "uint8 a = 1000;\n"}
RULE = '''
class Mine(Rule):
    """Reports every program."""
    name = "my/rule"
    def check(self, program):
        yield self.finding(program.span_of("#a"), f"options: {sorted(self.options.items())}")

@hookimpl
def ddllint_rules():
    return [Mine]
'''
FORMAT = """
class Count(OutputFormat):
    name = "count"
    def render(self, report):
        return f"{len(report.findings)} found\\n"

@hookimpl
def ddllint_formats():
    return [Count()]
"""
LANGUAGE = """
import re

class Notes(Language):
    name = "notes"
    suffixes = (".notes",)
    def analyze(self, source):
        return BaseProgram(source, [source.span(*m.span()) for m in re.finditer("TODO", source.text)])
    def comments(self, source):
        return [source.span(*m.span()) for m in re.finditer("//.*", source.text)]

class Todo(LanguageRule):
    name = "notes/todo"
    language = "notes"
    def check(self, program):
        return [self.finding(span, "left to do") for span in program.facts(Span)]

@hookimpl
def ddllint_languages():
    return [Notes()]

@hookimpl
def ddllint_rules():
    return [Todo]
"""


def plugin(body):
    return "from ddllint.plugin import *\n" + textwrap.dedent(body)


def distribution(folder, body):
    return {
        f"{folder}/my_plugin.py": plugin(body),
        f"{folder}/my_plugin-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: my-plugin\nVersion: 1.0",
        f"{folder}/my_plugin-1.0.dist-info/entry_points.txt": "[ddllint]\nmine = my_plugin\n",
    }


def test_a_file_is_loaded_once_however_it_is_spelt(project):
    project.write({**SOURCE, "p.py": plugin(RULE)})
    assert project.places("--plugin", "p.py", "--plugin", "./p.py", "--select", "my") == [
        "main.ddl:1:my/rule"
    ]
    assert "Reports every program." in project.run("explain", "my/rule", "--plugin", "p.py").stdout


def test_an_entry_point(project):
    project.write({**SOURCE, **distribution("../site", RULE)})
    env = {"PYTHONPATH": str(project.folder.parent / "site")}
    assert "main.ddl:1:my/rule" in project.places(env=env)
    project.write(distribution("../site", "import absent_library"))
    result = project.run("check", env=env)
    assert (result.returncode, "literal-overflow" in result.stdout) == (2, True)
    assert "plugin `mine` failed to load: ModuleNotFoundError" in result.stderr


def test_an_edited_plugin_is_not_answered_from_the_cache(project):
    project.write({**SOURCE, "p.py": plugin(RULE)})
    assert "options:" in project.run("check", "--plugin", "p.py").stdout
    project.write({"p.py": plugin(RULE.replace("options:", "settings:"))})
    assert "settings:" in project.run("check", "--plugin", "p.py").stdout


def test_a_rules_own_options_outrank_its_prefixs(project):
    config = '[options.my]\nx = 1\ny = 1\n[options."my/rule"]\ny = 2\n[severity]\nmy = "note"'
    project.write({**SOURCE, "p.py": plugin(RULE), "ddllint.toml": config})
    (finding,) = project.findings("--plugin", "p.py", "--select", "my")
    assert (finding["message"], finding["severity"]) == ("options: [('x', 1), ('y', 2)]", "note")


def test_a_format(project):
    project.write({**SOURCE, "p.py": plugin(FORMAT)})
    result = project.run("check", "--plugin", "p.py", "--output-format", "count")
    assert (result.returncode, result.stdout) == (1, "1 found\n")


def test_a_format_that_fails_leaves_the_findings_readable(project):
    project.write({**SOURCE, "p.py": plugin(FORMAT.replace("report.findings", "report.nothing"))})
    result = project.run("check", "--plugin", "p.py", "--output-format", "count")
    assert result.returncode == 2
    assert "format `count` of plugin `p.py` failed" in result.stderr
    assert "literal-overflow" in result.stderr


def test_a_language(project):
    notes = "TODO // ddllint: ignore[notes/todo]\nTODO\n"
    project.write({**SOURCE, "p.py": plugin(LANGUAGE), "a.NOTES": notes})
    assert project.places("--plugin", "p.py") == ["a.NOTES:2:notes/todo", "main.ddl:1:literal-overflow"]


def test_printing_on_import_does_not_spoil_the_results(project):
    project.write({**SOURCE, "p.py": plugin("print('hello')" + RULE)})
    assert len(project.findings("--plugin", "p.py")) == 2


FAULTS = {
    "import": ("raise RuntimeError('no')", "failed to load: RuntimeError: no (p.py:2)"),
    "exit": ("raise SystemExit(0)", "failed to load: SystemExit"),
    "syntax": ("def (", "failed to load: SyntaxError"),
    "no hook": ("", "no function marked with `@hookimpl`"),
    "unmarked hook": (FORMAT + RULE.replace("@hookimpl", ""), "`ddllint_rules` is not marked"),
    "misspelt hook": (RULE.replace("ddllint_rules", "ddllint_rule"), "there is no hook `ddllint_rule`"),
    "no list": (RULE.replace("[Mine]", "Mine"), "`ddllint_rules` must return a list"),
    "instance": (RULE.replace("[Mine]", "[Mine()]"), "not instances"),
    "no name": (RULE.replace("name =", "title ="), "it needs a `name`"),
    "severity": (RULE.replace('"my/rule"', '"my/rule"; severity = "error"'), "must be a `Severity`"),
    "rule name": (RULE.replace("my/rule", "literal-overflow"), "reuses the rule name `literal-overflow`"),
    "mid-rule": (RULE.replace("#a", "#b"), "failed on main.ddl: KeyError: '#b' (p.py:7)"),
    "no finding": (RULE.replace("yield self.finding", "yield "), "not a result of `self.finding`"),
    "format name": (FORMAT.replace("count", "json"), "reuses the format name `json`"),
    "format class": (FORMAT.replace("[Count()]", "[Count]"), "instances of `OutputFormat`"),
    "suffixes": (LANGUAGE.replace('(".notes",)', '".notes"'), "`suffixes` must be a tuple"),
    "taken suffix": (LANGUAGE.replace(".notes", ".ddl"), "`.ddl` belongs to the language `ddl`"),
    "analysis": (LANGUAGE.replace('"TODO"', '"("'), "failed on a.notes"),
}


@pytest.mark.parametrize(("body", "words"), FAULTS.values(), ids=FAULTS)
def test_a_faulty_plugin_is_named_and_the_run_goes_on(project, body, words):
    project.write({**SOURCE, "p.py": plugin(body), "a.notes": ""})
    result = project.run("check", "--plugin", "p.py", "--output-format", "json")
    assert result.returncode == 2
    assert "plugin `p.py`" in result.stderr
    assert words in result.stderr
    assert [finding["rule"] for finding in json.loads(result.stdout)["findings"]] == ["literal-overflow"]


def test_a_missing_file(project):
    result = project.write(SOURCE).run("check", "--plugin", "p.py")
    assert (result.returncode, "cannot read the plugin p.py" in result.stderr) == (2, True)


@cases(
    "config",
    {
        "ddllint.toml": {"ddllint.toml": 'plugins = ["p.py"]'},
        "pyproject.toml": {"pyproject.toml": '[tool.ddllint]\nplugin = "p.py"'},
    },
)
def test_a_config_cannot_load_code(project, config):
    result = project.write({**SOURCE, **config, "p.py": "open('ran', 'w')"}).run("check")
    assert (result.returncode, "a config cannot load code" in result.stderr) == (2, True)
    assert not (project.folder / "ran").exists()


def test_a_distribution_in_the_checked_folder_is_not_loaded(project):
    project.write({**SOURCE, **distribution(".", "open('ran', 'w')")})
    assert project.places() == ["main.ddl:1:literal-overflow"]
    assert not (project.folder / "ran").exists()


def test_the_example_works_as_a_file(project, repository):
    project.write({"main.ddl": "struct S { int port; }; S s = { 80 };"})
    options = "--plugin", repository / "plugins/example/ddllint_example.py"
    # Where the example is installed as well, the name is reused, but the finding is the same.
    assert "`s.port` is 80" in project.run("check", *options).stdout
