"""Works out which rules run from `select`, `extend-select` and `ignore`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ddllint.errors import UsageError
from ddllint.lint.rule import RuleClass, groups
from ddllint.suggest import unknown


@dataclass(frozen=True)
class Selection:
    select: Sequence[str] | None = None
    extend_select: Sequence[str] = ()
    ignore: Sequence[str] = ()


def expand(selectors: Iterable[str], rules: Mapping[str, RuleClass], where: str) -> set[str]:
    """The rules that some names and families stand for."""
    found: set[str] = set()
    for selector in selectors:
        matched = {name for name, rule in rules.items() if selector in groups(rule)}
        if not matched:
            known = sorted({group for rule in rules.values() for group in groups(rule)})
            raise UsageError(f"{where}: {unknown('rule', selector, known)}")
        found |= matched
    return found


def apply(selection: Selection, active: set[str], rules: Mapping[str, RuleClass], where: str) -> set[str]:
    """`ignore` wins, except that ignoring a family spares a rule selected by its own name."""
    if selection.select is not None:
        active = expand(selection.select, rules, where)
    active = active | expand(selection.extend_select, rules, where)
    spared = {*(selection.select or ()), *selection.extend_select} - set(selection.ignore)
    return active - (expand(selection.ignore, rules, where) - spared)
