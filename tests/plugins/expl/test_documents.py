"""What the rules, the manual and the specification show is what the checker does."""

import re
import shlex
from typing import get_args

import pytest

from ddllint.plugin.testing import assert_examples
from ddllint_expl import ddllint_rules
from ddllint_expl.facts import Kind


@pytest.mark.parametrize("rule", ddllint_rules("expl"), ids=lambda rule: rule.name)
def test_rule_examples(rule):
    assert_examples(rule)


def test_every_kind_of_problem_has_a_documented_rule(repository):
    names = {rule.name for rule in ddllint_rules("expl")}
    assert names == {f"expl/{kind}" for kind in get_args(Kind)}
    assert names >= set(re.findall(r"`(expl/[\w-]+)`", (repository / "docs/expl.md").read_text()))


def test_the_worked_example_of_the_manual(project, repository):
    manual = (repository / "docs/expl.md").read_text(encoding="utf-8")
    project.write(dict(re.findall(r"(?s)```expl (\S+)\n(.*?)```", manual)))
    steps = re.findall(r"(?s)```console\n\$ ddllint (.*?)\n(.*?)```", manual)
    assert steps
    for command, output in steps:
        assert project.run(*shlex.split(command)).stdout == output


@pytest.fixture(scope="module")
def block(shared):
    """The specification's example that has some words. A page break splits one of them."""
    text = (shared / "spec/expl-specification.md").read_text(encoding="utf-8").replace("```\n\n```\n", "")
    blocks = re.findall(r"^```\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return lambda words: next(block for block in blocks if words in block)


def test_the_program_of_the_specification(problems, block):
    assert problems(block("node fun(node t)")) == []


def test_the_fragments_of_the_specification(problems, block):
    main = "int main() { begin return fun(1, 2); end }"
    function = f"decl int fun(int a, int b); enddecl {block('int fun(int a,int b)')}"
    assert problems(block("marklist{") + function + main) == []
    declarations = f"type {block('str b;')} endtype {block('f3(str x)')} int main() {{ begin return 0; end }}"
    assert {problem.kind for problem in problems(declarations)} == {"missing-definition", "unused-variable"}
