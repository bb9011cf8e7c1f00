"""Runs rules over a program and merges what they find."""

import sys
from collections.abc import Callable, Container, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from functools import cache
from operator import attrgetter
from typing import Any

from ddllint.base.source import Source, Span, display_path
from ddllint.lint.directives import DIRECTIVES, SUPPRESSION_FORMS, read_directives, unknown_directives
from ddllint.lint.finding import Finding, Related, Severity
from ddllint.lint.grouping import apply_group_help
from ddllint.lint.language import ANY_LANGUAGE, BaseProgram
from ddllint.lint.ordering import in_program_order
from ddllint.lint.registry import PLUGIN_ERRORS, Registry, describe
from ddllint.lint.rule import LanguageRule, RuleClass, groups

_INCLUDES_SHOWN = 20
_OPTIONAL_TEXTS = ("label", "help", "definition", "key", "group", "data_path", "help_if_many")
_optional_texts = attrgetter(*_OPTIONAL_TEXTS)


class Runner:
    """`severities` are the `[severity]` tables of configs, of which a later one outranks an earlier."""

    def __init__(
        self,
        registry: Registry,
        active: Container[str],
        severities: Sequence[Mapping[str, str]] | None = None,
        options: Mapping[str, Mapping[str, object]] | None = None,
    ) -> None:
        self.registry = registry
        self.severities = severities or ()
        self.options = options or {}
        self._active = active
        self._by_language: dict[str, list[RuleClass]] = {}

    def rules_of(self, language: str) -> list[RuleClass]:
        """The active ones among the general rules and those of a language, by name."""
        if language not in self._by_language:
            rules = self.registry.rules.of(language)
            self._by_language[language] = [rules[name] for name in sorted(rules) if name in self._active]
        return self._by_language[language]

    def run(
        self, program: BaseProgram, language: str, any_language: bool = True
    ) -> tuple[list[Finding], dict[str, str]]:
        """The findings, each once, and what went wrong in the rules that failed."""
        findings, failures = [], {}
        for rule in self.rules_of(language):
            is_for_it = rule.language == language or (any_language and rule.language == ANY_LANGUAGE)
            if not (is_for_it or (rule.language == DIRECTIVES and language in self.registry.languages)):
                continue
            try:
                with redirect_stdout(sys.stderr):  # A stray print must not spoil the report.
                    subject = program if is_for_it else self._directives(program, language)
                    severity = self._severity(rule)
                    for finding in self._make(rule).check(subject) or ():
                        findings.append(_completed(finding, rule.name, severity))
            except PLUGIN_ERRORS as error:
                plugin, path = (
                    self.registry.origins["rule", rule.name],
                    display_path(program.source.path),
                )
                failures[rule.name] = (
                    f"rule `{rule.name}` of plugin `{plugin}` failed on {path}: {describe(error)}"
                )
        return self._deduplicated(findings, program), failures

    def _deduplicated(self, findings: list[Finding], program: BaseProgram) -> list[Finding]:
        rules = self.registry.rules.loaded
        superseded = {
            (other, f.span.source, f.span.start) for f in findings for other in rules[f.rule].supersedes
        }
        needed = [f for f in findings if (f.rule, f.span.source, f.span.start) not in superseded]
        unanimous = {finding.rule for finding in needed if rules[finding.rule].unanimous}
        return in_program_order(merge(needed, program.inclusions, unanimous, trust_safe_fixes=True), program)

    def _directives(self, program: BaseProgram, language: str) -> BaseProgram:
        """The directives that no rule reads, whether that rule is selected or not."""
        forms = list(SUPPRESSION_FORMS)
        for rule in self.registry.rules.of(language).values():
            if rule.language in (language, ANY_LANGUAGE):
                forms += [form for form in rule.directives if form not in forms]
        comments = self.registry.languages[language].comments
        written = [directive for source in program.sources for directive in read_directives(source, comments)]
        return BaseProgram(program.source, unknown_directives(written, forms))

    def _make(self, rule: type[LanguageRule[Any]]) -> LanguageRule[Any]:
        prefix = rule.name.rpartition("/")[0]
        return rule({**self.options.get(prefix, {}), **self.options.get(rule.name, {})})

    def _severity(self, rule: RuleClass) -> Severity | None:
        """The one that the configs give. Within one table, a rule's own entry outranks its family's."""
        for table in reversed(self.severities):
            if rule.name in table:
                return Severity(table[rule.name])
            for selector in reversed(list(table)):
                if selector in groups(rule):
                    return Severity(table[selector])
        return None


def _completed(finding: Finding, rule: str, severity: Severity | None) -> Finding:
    """A rule's finding, with the includes that lead to it and the severity that the config gives."""
    _validate(finding, rule)
    chain: list[Related] = []
    via = finding.span.via
    while via is not None and len(chain) < _INCLUDES_SHOWN:
        chain.append(Related(via, "included here"))
        via = via.via
    if not chain and severity is None:
        return finding
    return replace(finding, severity=severity or finding.severity, included_from=tuple(chain))


def _validate(finding: Finding, rule: str) -> None:
    """Reject a malformed finding while its rule is known, rather than let it break a report later."""
    if not isinstance(finding, Finding) or finding.rule != rule or not isinstance(finding.message, str):
        raise TypeError(f"it gave {finding!r}, not a result of `self.finding`")
    for text in _optional_texts(finding):
        if text is not None and not isinstance(text, str):
            name = next(name for name in _OPTIONAL_TEXTS if getattr(finding, name) is text)
            raise TypeError(f"`{name}` must be text")
    _validate_place(finding.span, "")
    for place in finding.places:
        _validate_place(place.span, place.message)
    if fix := finding.fix:
        if not isinstance(fix.edits, tuple):
            raise TypeError("the edits of a fix must be a tuple")
        _validate_place(finding.span, fix.title)
        for edit in fix.edits:
            _validate_place(edit.span, edit.text)
        if {edit.span.source for edit in fix.edits} != {finding.span.source}:
            raise ValueError("a fix must have edits, and only in the file of its finding")


def _validate_place(span: object, text: object) -> None:
    if not isinstance(text, str):
        raise TypeError("related messages, and the title and edits of a fix, must be text")
    if not isinstance(span, Span) or not 0 <= span.start <= span.end <= len(span.source.text):
        raise ValueError(f"{span!r} is not a span of its source")


def without_fix(finding: Finding) -> Finding:
    """Drop a fix that not every root or inclusion of its file calls for, and say why in the help."""
    why = "there is no fix, since another root or inclusion of this file needs other text here"
    return replace(finding, fix=None, help=f"{finding.help}; {why}" if finding.help else why)


def merge(
    findings: list[Finding],
    times_checked: Callable[[Source], int],
    unanimous: Container[str],
    trust_safe_fixes: bool = False,
) -> list[Finding]:
    """Deduplicate the findings of files that are checked several times: once for each inclusion, or root.

    A fix stays only if every one of those checks gave it, and so does the finding of a `unanimous` rule.
    """
    same: dict[object, list[Finding]] = {}
    for finding in findings:
        same.setdefault(finding.identity, []).append(finding)
    merged, times_checked = [], cache(times_checked)
    for alike in same.values():
        if len(alike) == 1 == times_checked(alike[0].span.source):
            merged += alike
            continue
        first, *others = sorted(alike, key=lambda finding: finding.repeats is not None)
        needed, fix = times_checked(first.span.source) - 1, first.fix
        if first.rule in unanimous and len(others) < needed:
            continue
        agreed = len(others) >= needed and all(other.fix == fix for other in others)
        stays = fix is None or agreed or (fix.safe and trust_safe_fixes)
        merged.append(first if stays else without_fix(first))
    return apply_group_help(merged)
