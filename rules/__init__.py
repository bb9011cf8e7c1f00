"""The built-in rules, one module a family. They use `ddllint.plugin` like anyone's."""

from collections.abc import Iterable

from ddllint.plugin import RuleClass, hookimpl

from . import cycles, files, initializers, names, numbers, pointers, syntax, unused, values


@hookimpl
def ddllint_rules() -> Iterable[RuleClass]:
    families = syntax, files, names, cycles, values, pointers, initializers, numbers, unused
    return [rule for family in families for rule in family.RULES]
