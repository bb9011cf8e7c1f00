"""Works out which rules run from `select`, `extend-select` and `ignore`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.suggest import closest
from ddllint.lint.rule import RuleClass, groups

_NO_PLUGIN = "a plugin that offers it may be missing: install it, or pass `--plugin FILE`"


class Selection(NamedTuple):
    select: Sequence[str] | None = None
    extend_select: Sequence[str] = ()
    ignore: Sequence[str] = ()


class Selector:
    """`where` names the source of the selectors, for errors.

    A `lenient` one passes over unknown names: they may be those of a plugin that failed to load,
    which is reported already and must not stop the other rules. It notes them in `unknown`.
    """

    def __init__(self, rules: Mapping[str, RuleClass], where: str, lenient: bool = False) -> None:
        self.rules = rules
        self.where = where
        self.lenient = lenient
        self.unknown: set[str] = set()

    def expand(self, selectors: Iterable[str]) -> set[str]:
        """The rules that some names and families stand for."""
        found: set[str] = set()
        for selector in selectors:
            matched = {name for name, rule in self.rules.items() if selector in groups(rule)}
            if not matched:
                if not self.lenient:
                    raise UsageError(f"{self.where}: unknown rule `{selector}`; {self._advice(selector)}")
                self.unknown.add(selector)
            found |= matched
        return found

    def describe_unknown(self, languages: Iterable[str]) -> str | None:
        """One sentence for the rules that were passed over, and for the unknown languages of their config."""
        by_advice: dict[str, list[str]] = {}
        for name in sorted(self.unknown):
            by_advice.setdefault(self._advice(name), []).append(f"rule `{name}`")
        for name in sorted(languages):
            by_advice.setdefault(_NO_PLUGIN, []).append(f"language `{name}`")
        parts = [f"unknown {' and '.join(names)}; {advice}" for advice, names in by_advice.items()]
        return f"{self.where}: {'; '.join(parts)}" if parts else None

    def _advice(self, selector: str) -> str:
        """A plugin's prefix is any word at all, so only a very close match is taken for a typo."""
        known = sorted({group for rule in self.rules.values() for group in groups(rule)})
        prefix = selector.partition("/")[0]
        guess = closest(selector, known)
        if guess and (prefix in known or "-" in prefix or abs(len(guess) - len(selector)) <= 1):
            return f"did you mean `{guess}`?" + (f" If not, {_NO_PLUGIN}" if prefix not in known else "")
        return "`ddllint explain` lists the rules" if prefix in known else _NO_PLUGIN

    def apply(self, selection: Selection, active: set[str]) -> set[str]:
        """`ignore` wins, except that ignoring a family spares a rule selected by its own name."""
        if selection.select is not None:
            active = self.expand(selection.select)
        spared = {*(selection.select or ()), *selection.extend_select} - set(selection.ignore)
        return (active | self.expand(selection.extend_select)) - (self.expand(selection.ignore) - spared)
