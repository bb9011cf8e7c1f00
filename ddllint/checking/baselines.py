"""Matches the findings of a check against its baselines: the one that is given, or that of each config."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from ddllint.checking.merging import Outcome
from ddllint.checking.plan import make_plan
from ddllint.checking.settings import Settings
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
        by_cause = {
            identity
            for baseline, left in matching.unmatched.items()
            for identity in _take_by_cause(outcomes, judged, baseline, left)
        }
        for finding, settings in judged:
            accepted = bool(by_cause) and finding.identity in by_cause
            accepted = accepted or any(_take(finding, one, matching) for one in chains.get(settings, ()))
            others = matching.old if old and finding.identity in old else matching.new
            (matching.accepted if accepted else others).append((finding, settings))
        return matching._replace(unmatched={one: +left for one, left in matching.unmatched.items()})


def _take(finding: Finding, baseline: Baseline, matching: Matching) -> bool:
    """An entry accepts as many findings as its count."""
    left, entry = matching.unmatched[baseline], baseline.entry(finding)
    left[entry] -= 1
    return left[entry] >= 0


def _take_by_cause(
    outcomes: Sequence[Outcome], judged: Judged, baseline: Baseline, left: Counter[Entry]
) -> list[Hashable]:
    """The identities of the findings that an entry for their `cause` accepts.

    Such an entry stands for a default, and does not say which users it had. So it accepts them only if the
    check has seen them all, and they are no more than its count.
    """
    users: dict[Entry, list[Hashable]] = {}
    for finding, _ in judged:
        if cause := finding.cause:
            at_cause = replace(finding, span=cause.span, definition=cause.definition, cause=None)
            users.setdefault(baseline.entry(at_cause), []).append(finding.identity)
    accepted = []
    for entry, identities in users.items():
        if len(identities) <= left[entry] and _saw_every_root(outcomes, baseline.file_of(entry)):
            left[entry] -= len(identities)
            accepted += identities
    return accepted


def _saw_every_root(outcomes: Sequence[Outcome], path: str) -> bool:
    checked = {result.path for outcome in outcomes for result in outcome.results}
    sessions = [outcome.session for outcome in outcomes if path in outcome.files]
    return all(root.path in checked for session in sessions for root in make_plan(session, [path]).roots)


def with_settings(outcomes: Sequence[Outcome]) -> Judged:
    found: dict[object, tuple[Finding, Settings]] = {}
    for outcome in outcomes:
        settings_of = cache(outcome.settings_of)
        for finding in outcome.findings:
            found.setdefault(finding.identity, (finding, settings_of(finding.span.source.path)))
    return list(found.values())
