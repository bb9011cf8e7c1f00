"""Matches the findings of a check against its baselines: the one that is given, or that of each config."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.settings import Settings
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding

if TYPE_CHECKING:
    from ddllint.lint.baseline import Baseline, Entry

Judged = list[tuple[Finding, Settings]]


class Matching(NamedTuple):
    """Each finding is in it once, though roots in several workspaces may lead to it."""

    new: Judged
    accepted: Judged
    # With `--only-new`, those that no baseline accepts and that the earlier revision had.
    old: Judged
    # For each baseline, the entries that no finding has matched.
    unmatched: dict[Baseline, Counter[Entry]]


class Baselines:
    """Reads each baseline once. `given` is used in place of those of the configs."""

    def __init__(self, given: str | None = None, must_exist: bool = True, enabled: bool = True) -> None:
        self.given, self._must_exist, self._enabled = given, must_exist, enabled
        # Gives the identities of the findings that are not new, for `--only-new`.
        self.old_among: Callable[[Outcome], set[Hashable]] = lambda _: set()
        self._opened: dict[str, Baseline] = {}

    def open(self, path: str) -> Baseline:
        from ddllint.lint.baseline import Baseline

        real = os.path.realpath(path)
        if real not in self._opened:
            self._opened[real] = Baseline(path, self._must_exist)
        return self._opened[real]

    def of(self, outcome: Outcome, settings: Settings) -> list[Baseline]:
        """Those that apply to the files with these settings."""
        paths = [self.given] if self.given else outcome.session.workspace.baselines_of(settings.config)
        return list(map(self.open, paths)) if self._enabled else []

    def match(self, outcomes: Sequence[Outcome]) -> Matching:
        chains = {own: self.of(outcome, own) for outcome in outcomes for own in outcome.settings}
        matching = Matching(
            [], [], [], {one: one.counts.copy() for chain in chains.values() for one in chain}
        )
        old = {identity for outcome in outcomes for identity in self.old_among(outcome)}
        judged = with_settings(outcomes)
        by_cause: set[Hashable] = set()
        for baseline, left in matching.unmatched.items():
            by_cause |= _take_by_cause(outcomes, judged, baseline, left)
        for finding, settings in judged:
            identity = finding.identity
            if identity in by_cause or any(_take(finding, one, matching) for one in chains.get(settings, ())):
                matching.accepted.append((finding, settings))
            elif identity in old:
                matching.old.append((finding, settings))
            else:
                matching.new.append((finding, settings))
        return matching._replace(unmatched={one: +left for one, left in matching.unmatched.items()})


def _take(finding: Finding, baseline: Baseline, matching: Matching) -> bool:
    """An entry accepts as many findings as its count."""
    left, entry = matching.unmatched[baseline], baseline.entry(finding)
    left[entry] -= 1
    return left[entry] >= 0


def _take_by_cause(
    outcomes: Sequence[Outcome], judged: Judged, baseline: Baseline, left: Counter[Entry]
) -> set[Hashable]:
    """The identities of the findings that an entry for their `cause` accepts.

    Such an entry stands for a default, and does not say which users it had. So it accepts them only if all
    its users, also those in files that were not named, are no more than its count.
    """
    accepted: set[Hashable] = set()
    for entry, users in _by_cause((finding for finding, _ in judged), baseline).items():
        if len(users) > left[entry]:
            continue
        everywhere = _by_cause(_findings_around(outcomes, baseline.file_of(entry)), baseline)
        if len(users | everywhere.get(entry, set())) <= left[entry]:
            left[entry] -= len(users)
            accepted |= users
    return accepted


def _by_cause(findings: Iterable[Finding], baseline: Baseline) -> dict[Entry, set[Hashable]]:
    """The identities of the findings that have a `cause`, by the entry of a finding at that cause."""
    users: dict[Entry, set[Hashable]] = {}
    for finding in findings:
        if cause := finding.cause:
            at_cause = replace(finding, span=cause.span, definition=cause.definition, cause=None)
            users.setdefault(baseline.entry(at_cause), set()).add(finding.identity)
    return users


def _findings_around(outcomes: Sequence[Outcome], path: str) -> Iterator[Finding]:
    """The findings of every root that uses a file."""
    for outcome in outcomes:
        session = outcome.session
        if path in outcome.wanted:
            yield from outcome.findings
        elif path in outcome.files:
            yield from check(Subject(session.with_files(session.files, [path]))).findings


def with_settings(outcomes: Sequence[Outcome]) -> Judged:
    found: dict[object, tuple[Finding, Settings]] = {}
    for outcome in outcomes:
        settings_of = cache(outcome.settings_of)
        for finding in outcome.findings:
            found.setdefault(finding.identity, (finding, settings_of(finding.span.source.path)))
    return list(found.values())
