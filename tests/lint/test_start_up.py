"""A run imports a language's engine and rules only if a file needs them."""

import json
import subprocess
import sys

from titles import cases

import ddllint.plugin

FILES = {
    "a.ddl": "uint8 level = 1000;\n",
    "b.expl": "int main() { decl int n; enddecl begin write(n); return 0; end }\n",
}
# Runs a command, and then prints the modules that it imported.
SCRIPT = "import sys; from ddllint.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"


def imported(project, *arguments):
    command = [sys.executable, "-c", SCRIPT, *arguments]
    result = subprocess.run(command, cwd=project.folder, capture_output=True, text=True, check=True)
    *output, modules = result.stdout.splitlines()
    return "\n".join(output), modules.split()


def starting_with(modules, *prefixes):
    return [module for module in modules if module.startswith(prefixes)]


def test_a_check_of_ddl_imports_no_rule_of_expl_and_nothing_that_compares(project):
    project.write({**FILES, "ddllint.toml": 'ignore = ["leading-zero"]\n[severity]\nnumbers = "note"\n'})
    output, modules = imported(project, "check", "a.ddl")
    assert "note[literal-overflow]" in output
    assert starting_with(modules, "ddllint_expl.", "networkx", "rapidfuzz") == []
    assert starting_with(modules, "ddllint.checking.revisions", "ddllint.checking.editing") == []


def test_a_check_of_expl_imports_no_engine_or_rule_of_ddl(project):
    output, modules = imported(project.write(FILES), "check", "b.expl")
    assert "expl/unassigned-variable" in output
    assert starting_with(modules, "ddllint.ddl.s", "ddllint_rules.base", "ddllint_contract.") == []


def test_a_cached_check_imports_no_engine_and_no_rule(project):
    first, _ = imported(project.write(FILES), "check")
    output, modules = imported(project, "check")
    assert output == first and "literal-overflow" in output
    engine = "ddllint.ddl.semantics", "ddllint.ddl.syntax.parser"
    assert starting_with(modules, *engine, "ddllint_rules.", "ddllint_expl.") == []


@cases(("file", "has_ddl", "has_expl"), {"DDL": ("a.ddl", True, False), "ExpL": ("b.expl", False, True)})
def test_sarif_lists_the_rules_of_the_languages_that_were_checked(project, file, has_ddl, has_expl):
    project.write(FILES)
    for _ in ("checked", "cached"):
        log = json.loads(project.run("check", file, "--output-format", "sarif").stdout)
        listed = {rule["id"] for rule in log["runs"][0]["tool"]["driver"]["rules"]}
        assert ("literal-overflow" in listed, "expl/unassigned-variable" in listed) == (has_ddl, has_expl)
        assert "unreadable-file" in listed


def test_explain_starts_with_ddl_and_ends_with_expl(project):
    names = [line.split()[0] for line in project.run("explain").stdout.splitlines()]
    assert names[0] == "syntax-error"
    of_expl = [name for name in names if name.startswith("expl/")]
    assert of_expl and names[-len(of_expl) :] == of_expl


def test_rules_that_fail_to_load_late_fail_every_run(project):
    plugin = """
from ddllint.plugin import hookimpl

@hookimpl
def ddllint_rules(language):
    if language == "ddl":
        import absent_library
    return []
"""
    project.write({"a.ddl": "int a = 1;", "late.py": plugin})
    for _ in ("checked", "would be cached"):
        result = project.run("check", "--plugin", "late.py")
        assert result.returncode == 2
        assert "No module named 'absent_library' (late.py:7)" in result.stderr


def test_every_name_of_the_plugin_api_loads():
    assert [name for name in ddllint.plugin.__all__ if not hasattr(ddllint.plugin, name)] == []
