"""Merges the results of roots into one list of findings, after excludes and suppressions."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

from ddllint.base.source import Source
from ddllint.checking.run.ambiguity import (
    ambiguities,
    traits_of,
    with_inference_notes,
    with_passing_fallbacks,
)
from ddllint.checking.run.entry_points import unmatched_entry_points
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.session import Session
from ddllint.checking.run.settings import Settings
from ddllint.lint.finding import Finding, Severity, without_repeats
from ddllint.lint.language import ANY_LANGUAGE, BaseProgram, unreadable
from ddllint.lint.ordering import causes_first
from ddllint.lint.rule import RuleClass, groups
from ddllint.lint.runner import merge
from ddllint.lint.suppressions import (
    SUPPRESSIONS,
    Suppression,
    read_suppressions,
    unsuppressed,
    unused_suppressions,
)


@dataclass(eq=False, repr=False)
class Outcome:
    """The result of a whole check."""

    session: Session
    findings: list[Finding]
    # By path.
    results: list[RootResult]
    failures: list[str]
    # The real paths of the files asked about. Every root of theirs was checked.
    wanted: set[str]
    # The findings that comments silence.
    suppressed: list[Finding] = field(default_factory=list)
    # Which other schema fits, by the identity of the finding whose help says so.
    schema_advice: dict[Hashable, str] = field(default_factory=dict)

    @cached_property
    def files(self) -> set[str]:
        """The real paths of the sources of all its programs."""
        return {path for result in self.results for path in result.files}

    @cached_property
    def rules(self) -> set[RuleClass]:
        """The rules that ran: the active ones of the languages that were checked."""
        languages = {self.session.language_of(result.path).name for result in self.results}
        rules: set[RuleClass] = set()
        for settings in self.settings:
            for language in languages or [ANY_LANGUAGE]:
                rules.update(settings.runner.rules_of(language))
        return rules

    @cached_property
    def wanted_results(self) -> list[RootResult]:
        """Those of the programs that have a wanted file, less any that could not be loaded."""
        loaded = [result for result in self.results if "" not in result.failures]
        return [result for result in loaded if not self.wanted.isdisjoint(result.files)]

    @cached_property
    def unsure(self) -> set[str]:
        """The files in which an error may hide findings."""
        return {path for result in self.results if result.may_hide_findings for path in result.files}

    def settings_of(self, path: str) -> Settings:
        """The settings that apply to the findings in a file."""
        return self.session.settings_of(path, self._first_roots.get(path))

    @property
    def settings(self) -> list[Settings]:
        """The settings of every config that applied to the check."""
        files = sorted({*self.wanted, *self._first_roots})
        return list(dict.fromkeys([*self.session.named_settings, *map(self.settings_of, files)]))

    @property
    def warnings(self) -> list[str]:
        """The mistakes in its configs that did not stop it."""
        return [warning for settings in self.settings for warning in settings.warnings]

    @cached_property
    def _first_roots(self) -> dict[str, str]:
        return {path: result.path for result in reversed(self.results) for path in result.files}


def conclude(
    session: Session, wanted: set[str], results: list[RootResult], closed: Sequence[tuple[str, str]] = ()
) -> Outcome:
    """Merge the results. `closed` has each folder that could not be listed, with the reason."""
    results = sorted(results, key=lambda result: result.path)
    for result in results:
        result.traits = result.traits or traits_of(session, result.findings)
    failures = dict(item for result in reversed(results) for item in result.failures.items() if item[0])
    crashes = [result.failures[""] for result in results if "" in result.failures]
    outcome = Outcome(
        session, [], results, [*session.registry.failures, *crashes, *failures.values()], wanted
    )
    findings = [*_merged(outcome), *ambiguities(session, results)]
    findings += unmatched_entry_points(session, outcome.settings, results)
    for folder, reason in closed:
        findings += session.settings_of(folder).runner.run(unreadable(folder, "unreadable", reason), "")[0]
    findings = without_repeats(_after_suppressions(outcome, findings))
    findings = causes_first(findings, [result.findings for result in results])
    outcome.findings, outcome.schema_advice = with_passing_fallbacks(session, results, findings)
    return outcome


def _merged(outcome: Outcome) -> list[Finding]:
    session = outcome.session
    excluded = cache(session.workspace.is_excluded)
    findings = []
    unanimous: set[str] = set()
    for result in outcome.results:
        unanimous.update(name for name, traits in result.traits.items() if traits.unanimous)
        for finding in with_inference_notes(session, result):
            path = finding.span.source.path
            # An error in an excluded file still breaks the root that includes it.
            if excluded(path) and (excluded(result.path) or finding.severity is not Severity.ERROR):
                continue
            if path in outcome.wanted or finding.rule not in unanimous:
                findings.append(replace(finding, fix=None) if excluded(path) else finding)
    roots = Counter(path for result in outcome.results for path in result.files)
    return list(merge(findings, lambda source: roots[source.path], unanimous))


def _after_suppressions(outcome: Outcome, findings: list[Finding]) -> list[Finding]:
    """The findings that count. The silenced ones are added to `outcome.suppressed`."""
    session = outcome.session
    by_file: dict[str, list[Finding]] = {path: [] for path in outcome.wanted}
    for finding in findings:
        by_file.setdefault(finding.span.source.path, []).append(finding)
    # Each file's are read once, since they keep track of which of them are in use.
    read: dict[str, list[Suppression]] = {}

    def suppressions_in(source: Source) -> list[Suppression]:
        if source.path not in read:
            read[source.path] = read_suppressions(source, session.language_of(source.path))
        return read[source.path]

    silenced = _silenced_at_cause(session, findings, suppressions_in)
    kept = []
    for path, own in by_file.items():
        source = own[0].span.source if own else session.files.read(path)
        if not isinstance(source, Source) or not (own or path in outcome.files):
            continue
        settings = outcome.settings_of(path)
        suppressions, ignored = suppressions_in(source), settings.ignored_in(path)
        shown = unsuppressed(own, suppressions, session.registry.rules)
        if silenced:
            shown = [finding for finding in shown if finding.identity not in silenced]
        if suppressions and path in outcome.wanted:
            unused = _unused(outcome, source, suppressions)
            own, shown = own + unused, shown + unsuppressed(unused, suppressions, session.registry.rules)
        kept += [finding for finding in shown if finding.rule not in ignored]
        counted = set(map(id, shown))
        outcome.suppressed += [one for one in own if id(one) not in counted and one.rule not in ignored]
    return kept


def _silenced_at_cause(
    session: Session, findings: list[Finding], suppressions_in: Callable[[Source], list[Suppression]]
) -> set[Hashable]:
    """The identities of the findings that a comment at their `cause` silences, as at a field's default."""
    silenced: set[Hashable] = set()
    for finding in findings:
        if finding.cause and (suppressions := suppressions_in(finding.cause.span.source)):
            at_cause = replace(finding, span=finding.cause.span)
            if not unsuppressed([at_cause], suppressions, session.registry.rules):
                silenced.add(finding.identity)
    return silenced


def _unused(outcome: Outcome, source: Source, suppressions: list[Suppression]) -> list[Finding]:
    session, settings = outcome.session, outcome.settings_of(source.path)
    rules: Mapping[str, RuleClass] = session.registry.rules.of(session.language_of(source.path).name)
    known = {group for rule in rules.values() for group in groups(rule)}
    if not all(known.issuperset(suppression.names) for suppression in suppressions):
        rules = session.registry.rules  # Such a name may be that of another language's rule.
    ran: set[str] = set()
    # An error may hide the very finding that a suppression is there for.
    if source.path not in outcome.unsure:
        ignored = settings.ignored_in(source.path)
        ran = {name for name in rules if name in settings.active and name not in ignored}
    # A rule that compares revisions has its finding only in the change that made it.
    lasting = {name for name in ran if rules[name].language != SUPPRESSIONS and not rules[name].compares}
    unused = unused_suppressions(suppressions, rules, lasting)
    return settings.runner.run(BaseProgram(source, unused), SUPPRESSIONS, any_language=False)[0]
