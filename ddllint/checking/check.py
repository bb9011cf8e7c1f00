"""Checks what a session was asked about: plan, run or recall each root, and merge."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import ddllint
from ddllint.checking.plan import Plan, make_plan
from ddllint.checking.results import RootResult, pack, unpack
from ddllint.checking.session import Session
from ddllint.checking.workers import check_roots
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.language import BaseProgram, UnreadableFile
from ddllint.lint.runner import merge
from ddllint.lint.suppressions import (
    SUPPRESSIONS,
    Suppression,
    idle_suppressions,
    read_suppressions,
    unsuppressed,
)
from ddllint.source import Source
from ddllint.workspace.cache import Cache, digest

Progress = Callable[[int, int], None]


@dataclass
class Outcome:
    findings: list[Finding]
    # The roots that count, by path.
    results: list[RootResult]
    failures: list[str]
    # The real paths of the files asked about. Every root of theirs was checked.
    wanted: set[str]


def check(
    session: Session, jobs: int | None = 1, cached: bool = False, progress: Progress | None = None
) -> Outcome:
    plan = make_plan(session)
    roots, results = [*plan.roots, *plan.tentative], []
    for result in _results(session, roots, jobs, cached):
        results.append(result)
        if progress is not None:
            progress(len(results), len(roots))
    if (plan.strangers or plan.tentative) and _has_lone_schema(plan, results):
        # A change may have left a schema with no type in common with its users.
        results += _results(session, plan.strangers, jobs, cached)
        stranded = {result.path for result in results if result.lacks_prelude}
        plan.tentative = [root for root in (*plan.tentative, *plan.strangers) if root not in stranded]
    return conclude(session, plan, results)


def _has_lone_schema(plan: Plan, results: list[RootResult]) -> bool:
    used = {path for result in results for path in result.files[1:]}
    return any(result.is_schema and result.files[0] in plan.wanted - used for result in results)


def _results(session: Session, roots: list[str], jobs: int | None, cached: bool) -> Iterator[RootResult]:
    cache = Cache(session.workspace, _settings(session)) if cached and roots else None
    pending = []
    for root in roots:
        data = cache.get(root) if cache else None
        if data is None:
            pending.append(root)
        else:
            yield unpack(data, session.files)
    for result in check_roots(session, pending, jobs):
        if cache and not result.failures:
            cache.put(result.path, pack(result))
        yield result
    if cache:
        cache.save()


def _settings(session: Session) -> object:
    """Messages name files from the working folder, so that counts too."""
    plugins = [
        (name, version, _code_stamp(file)) for name, (version, file) in session.registry.versions.items()
    ]
    code = ddllint.__version__, sys.version, _code_stamp(ddllint.__file__), plugins
    return (
        code,
        session.options,
        session.config,
        sorted(set(session.workspace.trusted)),
        os.getcwd(),
    )


def _code_stamp(module: str) -> object:
    """Code under development changes without a new version number."""
    if not os.path.isfile(module):
        return None
    if os.path.basename(module) != "__init__.py":
        with open(module, "rb") as file:
            return digest(file.read())
    walk = os.walk(os.path.dirname(module))
    paths = sorted(
        os.path.join(folder, name) for folder, _, names in walk for name in names if name.endswith(".py")
    )
    return [(path, (status := os.stat(path)).st_size, status.st_mtime_ns) for path in paths]


def conclude(session: Session, plan: Plan, results: list[RootResult]) -> Outcome:
    results = _counted(plan, results)
    failures = dict(item for result in reversed(results) for item in result.failures.items() if item[0])
    crashes = [result.failures[""] for result in results if "" in result.failures]
    findings = _merged(session, plan, results)
    for folder, reason in plan.closed:
        source = Source(folder, b"")
        findings += session.runner.run(
            BaseProgram(source, [UnreadableFile(source.span(0, 0), "unreadable", reason)]), ""
        )[0]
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
    unsure = {path for result in results if result.has_errors for path in result.files}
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
