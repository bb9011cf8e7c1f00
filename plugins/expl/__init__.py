"""expl."""

from collections.abc import Iterable

from ddllint.plugin import RuleClass, hookimpl


@hookimpl
def ddllint_rules() -> Iterable[RuleClass]:
    return []
