"""Works out each rule's options from the `[options]` tables of configs, and finds the mistakes in them."""

import json
from collections.abc import Mapping

from ddllint.base.suggest import did_you_mean
from ddllint.lint.rule import OptionType, RuleClass, groups

_TYPE_NAMES = {bool: "true or false", int: "a whole number", str: "text", list: "a list", dict: "a table"}


class RuleOptions:
    """A faulty option gives a warning and has no effect, so that a config which once loaded still does."""

    def __init__(self, rules: Mapping[str, RuleClass]) -> None:
        self._rules = rules
        self.by_rule: dict[str, dict[str, object]] = {}
        self.warnings: list[str] = []

    def apply(self, tables: Mapping[str, Mapping[str, object]], where: str) -> None:
        """Add those of one config, which override the earlier ones. A rule's table outranks its prefix's."""
        for title in sorted(tables, key=lambda title: title in self._rules):
            readers = [rule for name, rule in self._rules.items() if title in (name, name.rpartition("/")[0])]
            for key, value in tables[title].items():
                if fault := self._fault(title, readers, key, value):
                    self.warnings.append(f"{where}: the option `{key}` of `{title}` is ignored: {fault}")
                    continue
                for rule in readers:
                    self.by_rule.setdefault(rule.name, {})[key] = value

    def _fault(self, title: str, readers: list[RuleClass], key: str, value: object) -> str | None:
        if not readers:  # Unless the title is a family, it is for a plugin that is not loaded.
            is_family = any(title in groups(rule) for rule in self._rules.values())
            return "options go under a plugin's prefix or a rule's name" if is_family else None
        declared = [rule.option_types for rule in readers if rule.option_types is not None]
        if types := [table[key] for table in declared if key in table]:
            wrong = next((one for one in types if not _accepts(one, value)), None)
            return None if wrong is None else f"it must be {_described(wrong)}, not {_spelt(value)}"
        if len(declared) < len(readers):
            return None  # A rule that does not declare its options may read any.
        known = sorted({name for table in declared for name in table})
        listing = f"it has {', '.join(f'`{name}`' for name in known) or 'none'}"
        return f"there is no such option; {did_you_mean(key, known) or listing}"


def _accepts(wanted: OptionType, value: object) -> bool:
    """Types are compared exactly, since `true` is no number in TOML."""
    if isinstance(wanted, tuple):
        return any(type(value) is type(choice) and value == choice for choice in wanted)
    return type(value) is wanted or (wanted is float and type(value) is int)


def _described(wanted: OptionType) -> str:
    if isinstance(wanted, tuple):
        return f"one of {', '.join(map(_spelt, wanted))}"
    return _TYPE_NAMES.get(wanted, f"a {wanted.__name__}")


def _spelt(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)
