"""The built-in rules, grouped by subject. They use `ddllint.plugin` like anyone's."""

from collections.abc import Iterable

from ddllint.plugin import RuleClass, hookimpl

from . import contexts, cycles, files, initializers, names, numbers, pointers, qnames, syntax, unused, values


@hookimpl
def ddllint_rules() -> Iterable[RuleClass]:
    families = syntax, files, contexts, names, qnames, cycles, values, pointers, initializers, numbers, unused
    return [rule for family in families for rule in family.RULES]
