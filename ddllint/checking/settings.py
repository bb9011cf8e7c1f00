"""The rules that one config and the command line choose, with their severities and options."""

from functools import cached_property

from ddllint.base.source import display_path
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.registry import Registry
from ddllint.lint.rule_options import RuleOptions
from ddllint.lint.runner import Runner
from ddllint.lint.selection import Selection, Selector
from ddllint.workspace.config import Config


class Settings:
    """A `lenient` one passes over names in the config that no loaded plugin has."""

    def __init__(self, config: Config, selection: Selection, registry: Registry, lenient: bool) -> None:
        self.config, self.registry, rules = config, registry, registry.rules
        active = {name for name, rule in rules.items() if rule.default}
        severities: dict[str, Severity] = {}
        options = RuleOptions(rules)
        # For each config in which names were passed over, a message that lists them.
        self.passed_over: list[str] = []
        # The farthest config comes first, so that an unknown name is reported for the file that states it.
        for one in config.chain:
            stated = Selector(rules, display_path(one.path or "config"), lenient or bool(registry.failures))
            active = stated.apply(Selection(one.select, one.extend_select, one.ignore), active)
            self._file_ignores = [(files, stated.expand(names)) for files, names in one.per_file_ignores]
            stated.expand(one.options)
            options.apply(one.options, stated.where)
            severities |= _severities(one, stated)
            languages = {name for name, _ in one.languages if name not in registry.languages}
            if languages and not stated.lenient:
                registry.require_language(min(languages), stated.where)
            # A plugin that failed to load has been reported, and explains the names.
            if not registry.failures and (message := stated.describe_unknown(languages)):
                self.passed_over.append(message)
        self.active = Selector(rules, "command line", bool(registry.failures)).apply(selection, active)
        shared = {"entry-points": config.entry_points, "max-includes": config.max_includes}
        given: dict[str, object] = {key: value for key, value in shared.items() if value is not None}
        self.runner = Runner(registry, self.active, severities, {**options.by_rule, "": given})
        # What is wrong in the configs, but not enough to refuse them.
        self.warnings = options.warnings

    def fails(self, finding: Finding, fail_on: str | None = None) -> bool:
        """Whether a finding fails a check. `fail_on` is the command line's, which outranks the config's."""
        fail_on = fail_on or self.config.fail_on
        return fail_on != "never" and finding.severity.rank >= Severity(fail_on).rank

    def ignored_in(self, path: str) -> set[str]:
        return {name for patterns, names in self._file_ignores if patterns.match(path) for name in names}

    @cached_property
    def unselected_errors(self) -> Runner:
        """Whether an alternative would break a file does not depend on which errors are to be shown."""
        errors = {
            n for n, rule in self.registry.rules.items() if rule.default and rule.severity is Severity.ERROR
        }
        return Runner(self.registry, errors - self.active, None, self.runner.options)


def _severities(config: Config, selector: Selector) -> dict[str, Severity]:
    """Within one config, a rule's own entry outranks its family's."""
    by_breadth = sorted(config.severity, key=lambda key: key in selector.rules)
    return {name: Severity(config.severity[key]) for key in by_breadth for name in selector.expand([key])}
