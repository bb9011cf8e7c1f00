import pytest

from ddllint.lint.registry import Registry
from ddllint.plugin.testing import assert_examples

REGISTRY = Registry()
SHIPPED = [
    rule
    for name, rule in REGISTRY.rules.items()
    if REGISTRY.origins["rule", name] in ("rules", "vmake", "expl")
]


# No printable text alone gives these findings. Their cases are in tests/workspace and tests/checking.
WITHOUT_EXAMPLES = ("unreadable-file", "nul-in-comment", "not-compared")


@pytest.mark.parametrize(
    "rule", [rule for rule in SHIPPED if rule.name not in WITHOUT_EXAMPLES], ids=lambda rule: rule.name
)
def test_examples(rule):
    assert_examples(rule)


def test_the_rules_page_is_current(project, repository):
    page = (repository / "docs/rules.md").read_text(encoding="utf-8")
    assert page == project.run("explain", "--markdown").stdout, (
        "run: ddllint explain --markdown > docs/rules.md"
    )
