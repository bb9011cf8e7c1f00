"""The rules that one config and the command line choose, with their severities and options."""

from collections.abc import Set
from functools import cached_property

from ddllint.base.source import display_path
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.registry import Registry
from ddllint.lint.rule import RuleClass, groups
from ddllint.lint.rule_options import RuleOptions
from ddllint.lint.rule_table import RuleSet
from ddllint.lint.runner import Runner
from ddllint.lint.selection import Selection, SelectorCheck
from ddllint.workspace.config import Config


class Settings:
    """A `lenient` one passes over names in the config that no loaded plugin has.

    Unless it is `comparing`, the rules that need an earlier revision are off. If they counted as having run,
    their suppressions would look unused.
    """

    def __init__(
        self, config: Config, selection: Selection, registry: Registry, lenient: bool, comparing: bool
    ) -> None:
        self.config, self.registry, self._comparing = config, registry, comparing
        # For each config in which names were passed over, a message that lists them.
        self.passed_over: list[str] = []
        options = RuleOptions(registry.rules)
        # The farthest config comes first, so that an unknown name is reported for the file that states it.
        for layer in config.chain:
            where = display_path(layer.path or "config")
            self._check_names(layer, SelectorCheck(registry, where, lenient))
            options.apply(layer.options, where)
        SelectorCheck(registry, "command line").check(selection.selectors)
        self._selections = [*map(_selection_of, config.chain), selection]
        self.active = RuleSet(registry.rules, self._is_active)
        shared = {"entry-points": config.entry_points, "max-includes": config.max_includes}
        given: dict[str, object] = {key: value for key, value in shared.items() if value is not None}
        severities = [layer.severity for layer in config.chain]
        self.runner = Runner(registry, self.active, severities, {**options.by_rule, "": given})
        # What is wrong in the configs, but not enough to refuse them.
        self.warnings = options.warnings

    def _check_names(self, config: Config, names: SelectorCheck) -> None:
        names.check(_selection_of(config).selectors)
        for _, ignored in config.per_file_ignores:
            names.check(ignored)
        names.check([*config.options, *config.severity])
        languages = {name for name, _ in config.languages if name not in self.registry.languages}
        if languages and not names.is_lenient:
            self.registry.require_language(min(languages), names.where)
        # A plugin that failed to load has been reported, and explains the names.
        if not self.registry.failures and (message := names.describe_unknown(languages)):
            self.passed_over.append(message)

    def _is_active(self, rule: RuleClass) -> bool:
        if rule.compares and not self._comparing:
            return False
        is_active = rule.default
        for selection in self._selections:
            is_active = selection.includes(rule, is_active)
        return is_active

    def fails(self, finding: Finding, fail_on: str | None = None) -> bool:
        """Whether a finding fails a check. `fail_on` is the command line's, which outranks the config's."""
        fail_on = fail_on or self.config.fail_on
        return fail_on != "never" and finding.severity.rank >= Severity(fail_on).rank

    def ignored_in(self, path: str) -> Set[str]:
        """The rules that `per-file-ignores` turns off for a file."""
        selectors: set[str] = set()
        for patterns, names in self.config.per_file_ignores:
            if patterns.match(path):
                selectors.update(names)
        if not selectors:
            return set()
        return RuleSet(self.registry.rules, lambda rule: not selectors.isdisjoint(groups(rule)))

    @cached_property
    def unselected_errors(self) -> Runner:
        """Whether an alternative would break a file does not depend on which errors are to be shown."""

        def is_unselected_error(rule: RuleClass) -> bool:
            return rule.default and rule.severity is Severity.ERROR and not self._is_active(rule)

        return Runner(
            self.registry, RuleSet(self.registry.rules, is_unselected_error), None, self.runner.options
        )


def _selection_of(config: Config) -> Selection:
    return Selection(config.select, config.extend_select, config.ignore)
