"""Merges the results of roots into one list of findings, after excludes and suppressions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ddllint.checking.plan import Plan
from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.language import BaseProgram, unreadable
from ddllint.lint.runner import merge
from ddllint.lint.suppressions import (
    SUPPRESSIONS,
    Suppression,
    idle_suppressions,
    read_suppressions,
    unsuppressed,
)
from ddllint.source import Source


@dataclass
class Outcome:
    findings: list[Finding]
    # The roots that count, by path.
    results: list[RootResult]
    failures: list[str]
    # The real paths of the files asked about. Every root of theirs was checked.
    wanted: set[str]


def conclude(session: Session, plan: Plan, results: list[RootResult]) -> Outcome:
    results = _counted(plan, results)
    failures = dict(item for result in reversed(results) for item in result.failures.items() if item[0])
    crashes = [result.failures[""] for result in results if "" in result.failures]
    findings = _merged(session, plan, results)
    for folder, reason in plan.closed:
        findings += session.runner.run(unreadable(folder, "unreadable", reason), "")[0]
    findings = _after_suppressions(session, plan, results, findings)
    findings.sort(key=lambda finding: finding.identity)
    return Outcome(findings, results, [*session.registry.failures, *crashes, *failures.values()], plan.wanted)


def _counted(plan: Plan, results: list[RootResult]) -> list[RootResult]:
    """A file that turned out to be part of another's program is judged there, not alone."""
    tentative = set(plan.tentative)
    kept: list[RootResult] = []
    covered: set[str] = set()
    for result in sorted(results, key=lambda result: (-len(result.files), result.path)):
        unrelated = result.path in tentative and plan.wanted.isdisjoint([*result.files, *result.near_misses])
        if not unrelated and result.files[0] not in covered:
            kept.append(result)
            covered.update(result.files[1:])
    return sorted(kept, key=lambda result: result.path)


def _merged(session: Session, plan: Plan, results: Sequence[RootResult]) -> list[Finding]:
    excluded, rules = session.config.exclude.match, session.registry.rules
    findings = []
    for result in results:
        for finding in result.findings:
            path = finding.span.source.path
            # An error in an excluded file still breaks the root that includes it.
            if excluded(path) and (excluded(result.path) or finding.severity is not Severity.ERROR):
                continue
            if path in plan.wanted or not rules[finding.rule].unanimous:
                findings.append(finding)
    roots = Counter(path for result in results for path in result.files)
    return list(merge(findings, lambda source: roots[source.path], rules))


def _after_suppressions(
    session: Session, plan: Plan, results: Sequence[RootResult], findings: list[Finding]
) -> list[Finding]:
    by_file: dict[str, list[Finding]] = {path: [] for path in plan.wanted}
    for finding in findings:
        by_file.setdefault(finding.span.source.path, []).append(finding)
    # An error may hide the very finding that a suppression is there for.
    unsure = {path for result in results if result.may_hide_findings for path in result.files}
    checked = {path for result in results for path in result.files}
    kept = []
    for path, own in by_file.items():
        source = own[0].span.source if own else session.files.read(path)
        if not isinstance(source, Source) or not (own or path in checked):
            continue
        suppressions = read_suppressions(source, session.language_of(path))
        ignored = {name for patterns, names in session.file_ignores if patterns.match(path) for name in names}
        own = unsuppressed(own, suppressions, session.registry.rules)
        if suppressions and path in plan.wanted:
            ran = session.active - ignored if path not in unsure else set()
            own += _idle(session, source, suppressions, ran)
        kept += [finding for finding in own if finding.rule not in ignored]
    return kept


def _idle(session: Session, source: Source, suppressions: list[Suppression], ran: set[str]) -> list[Finding]:
    rules = session.registry.rules
    idle = idle_suppressions(
        suppressions, rules, {name for name in ran if rules[name].language != SUPPRESSIONS}
    )
    findings, _ = session.runner.run(BaseProgram(source, idle), SUPPRESSIONS, any_language=False)
    return unsuppressed(findings, suppressions, rules)
