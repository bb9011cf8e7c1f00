import pytest

from ddllint.lint.registry import Registry
from ddllint.plugin.testing import assert_examples

REGISTRY = Registry()
SHIPPED = [
    rule
    for name, rule in REGISTRY.rules.items()
    if REGISTRY.origins["rule", name] in ("rules", "vmake", "expl")
]


# No text makes a file unreadable; tests/workspace has that rule's cases.
@pytest.mark.parametrize(
    "rule", [rule for rule in SHIPPED if rule.name != "unreadable-file"], ids=lambda rule: rule.name
)
def test_examples(rule):
    assert_examples(rule)


def test_the_rules_page_is_current(project, repository):
    page = (repository / "docs/rules.md").read_text(encoding="utf-8")
    assert page == project.run("explain", "--markdown").stdout, (
        "run: ddllint explain --markdown > docs/rules.md"
    )
