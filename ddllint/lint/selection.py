"""Works out which rules run from `select`, `extend-select` and `ignore`, and checks the names in them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.suggest import closest
from ddllint.lint.registry import Registry
from ddllint.lint.rule import RuleClass, groups

_NO_PLUGIN = "a plugin that offers it may be missing: install it, or pass `--plugin FILE`"


class Selection(NamedTuple):
    """Each selector is a rule's name, a family or a plugin's prefix."""

    select: Sequence[str] | None = None
    extend_select: Sequence[str] = ()
    ignore: Sequence[str] = ()

    @property
    def selectors(self) -> list[str]:
        return [*(self.select or ()), *self.extend_select, *self.ignore]

    def includes(self, rule: RuleClass, was_included: bool) -> bool:
        """`ignore` wins, except that ignoring a family spares a rule selected by its own name."""
        names, chosen = groups(rule), [*(self.select or ()), *self.extend_select]
        if rule.name in chosen:
            return rule.name not in self.ignore
        if not names.isdisjoint(self.ignore):
            return False
        return not names.isdisjoint(chosen) or (was_included and self.select is None)


class SelectorCheck:
    """Refuses the selectors that match no rule. `where` names their source, for the message.

    A `lenient` check only collects them in `unknown`. Every check is lenient once a plugin has failed to
    load: the names may be that plugin's, and its failure must not stop the other rules.
    """

    def __init__(self, registry: Registry, where: str, lenient: bool = False) -> None:
        self._registry = registry
        self._lenient = lenient
        self.where = where
        self.unknown: set[str] = set()

    @property
    def is_lenient(self) -> bool:
        return self._lenient or bool(self._registry.failures)

    def check(self, selectors: Iterable[str]) -> None:
        for selector in selectors:
            if self._registry.rules.has_group(selector):
                continue
            if not self.is_lenient:
                raise UsageError(f"{self.where}: unknown rule `{selector}`; {self._advice(selector)}")
            self.unknown.add(selector)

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
        """What to do about an unknown selector.

        A plugin's prefix may be any word, so an unknown word is taken for a typo only if its length is within
        one of a known name's, as `sytax` is of `syntax`.
        """
        known = sorted({group for rule in self._registry.rules.values() for group in groups(rule)})
        prefix = selector.partition("/")[0]
        guess = closest(selector, known)
        if guess and (prefix in known or "-" in prefix or abs(len(guess) - len(selector)) <= 1):
            return (
                f"did you mean `{guess}`?"
                if prefix in known
                else f"did you mean `{guess}`? If not, {_NO_PLUGIN}"
            )
        return "`ddllint explain` lists the rules" if prefix in known else _NO_PLUGIN
