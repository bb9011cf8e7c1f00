"""Mistakes that a plugin's author makes cost that plugin's findings, and nobody else's."""

from titles import cases

RULE = """
from ddllint.plugin import *

class Mine(Rule):
    name = "my/rule"
    def check(self, program):
        span = program.span_of("#a")
        yield self.finding(span, {})

@hookimpl
def ddllint_rules():
    return [Mine]
"""
GRAPH = """
import networkx
from ddllint.plugin import *

class Bare(BaseProgram):
    def build_graph(self):
        return networkx.MultiDiGraph([("a", "b")])

class Mine(Language):
    name, suffixes = "mine", (".mine",)
    def analyze(self, source):
        return Bare(source)

@hookimpl
def ddllint_languages():
    return [Mine()]
"""


@cases(
    "arguments",
    {
        "a number in the key": "'m', key=('a', 1)",
        "a related place without text": "'m', related=[Related(span, 1)]",
        "edits in a list": "'m', fix=Fix('t', [Edit(span, '')])",
    },
)
def test_a_malformed_finding(project, arguments):
    project.write({"a.ddl": "uint8 a = 1000;", "my.py": RULE.format(arguments)})
    for _ in ("fresh", "cached"):
        result = project.run("check", "--plugin", "my.py")
        assert (result.returncode, "`my/rule`" in result.stderr, "literal-overflow" in result.stdout) == (
            2,
            True,
            True,
        )


def test_a_config_may_name_the_rules_of_a_plugin_that_fails_to_load(project):
    config = '[severity]\n"my/rule" = "note"\n[options.my]\nsize = 1'
    project.write({"a.ddl": "uint8 a = 1000;", "my.py": "import not_there", "ddllint.toml": config})
    result = project.run("check", "--plugin", "my.py", "--extend-select", "my")
    assert (result.returncode, "not_there" in result.stderr, "literal-overflow" in result.stdout) == (
        2,
        True,
        True,
    )


def test_the_cache_follows_what_a_plugin_file_imports(project):
    head = "import os, sys\nsys.path.insert(0, os.path.dirname(__file__))\nfrom words import MESSAGE\n"
    project.write({"a.ddl": "int a = 1;", "p/my.py": head + RULE.format("MESSAGE")})
    for message in ("one", "another"):
        project.write({"p/words.py": f"MESSAGE = {message!r}"})
        assert [finding["message"] for finding in project.findings("--plugin", "p/my.py")] == [message]


def test_a_graph_without_its_attributes(project):
    result = project.write({"a.mine": "", "my.py": GRAPH}).run("graph", "a.mine", "--plugin", "my.py")
    assert (result.returncode, "`Bare.build_graph`" in result.stderr) == (2, True)
