"""Finds the entries of baselines whose findings a check has shown to be gone.

An entry that matches no finding is not stale for that alone: the check must have looked for its finding.
"""

import os
from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.checking.baselines.hidden_findings import HiddenFindings
from ddllint.checking.baselines.matching import Baselines, Matching
from ddllint.checking.run.merging import Outcome
from ddllint.lint.baseline import Baseline, Entry
from ddllint.lint.entry_names import UnmatchedEntryPoint
from ddllint.lint.rule import groups
from ddllint.lint.suppressions import SUPPRESSIONS, read_suppressions
from ddllint.workspace.disk import MISSING
from ddllint.workspace.git import not_checked_out
from ddllint.workspace.paths import is_checkout, is_within, upwards
from ddllint.workspace.roots import AMBIGUITIES

# The rules of these pseudo-languages draw on every program of the workspace.
_OF_ALL_PROGRAMS = (AMBIGUITIES, UnmatchedEntryPoint.language)


class StaleEntries(NamedTuple):
    by_baseline: dict[Baseline, Counter[Entry]]
    # How many more match no finding, in files where an error may hide it.
    uncertain: int

    @property
    def total(self) -> int:
        return sum(entries.total() for entries in self.by_baseline.values())


def stale_entries(outcomes: Sequence[Outcome], baselines: Baselines, matching: Matching) -> StaleEntries:
    coverages = [Coverage(outcome, baselines) for outcome in outcomes if not outcome.failures]
    stale, uncertain = {baseline: Counter[Entry]() for baseline in matching.unmatched}, 0
    for baseline, entries in matching.unmatched.items():
        for entry, count in entries.items():
            path, rule = baseline.file_of(entry), entry[1]
            looking = [one for one in coverages if rule in one.rules_run(path, baseline)]
            if any(one.may_hide(baseline, entry) for one in looking):
                uncertain += count
            elif looking:
                stale[baseline][entry] = count
    return StaleEntries(stale, uncertain)


class Coverage:
    """Which rules a check has run on which files."""

    def __init__(self, outcome: Outcome, baselines: Baselines) -> None:
        self.outcome, self._baselines, self._session = outcome, baselines, outcome.session
        self.rules_run = cache(self._rules_run)
        self._hidden, self._may_have_errors = HiddenFindings(outcome), cache(self._may_have_unseen_errors)

    def may_hide(self, baseline: Baseline, entry: Entry) -> bool:
        """Whether an error may be why the entry has matched no finding."""
        path = baseline.file_of(entry)
        if path in self.outcome.unsure:
            return not self._hidden.rules_out(baseline, entry)
        return self._may_have_errors(path)

    def _may_have_unseen_errors(self, path: str) -> bool:
        """Whether a file may have an error that no rule looked for.

        A check runs the `fatal` rules even if they are not selected. ExpL has none, so any of its errors that
        is not selected may be there.
        """
        session, language = self._session, self._session.language_of(path).name
        if any(
            rule.fatal and rule.language == language for rule in session.registry.rules.of(language).values()
        ):
            return False
        unselected = self.outcome.settings_of(path).unselected_errors.rules_of(language)
        return path in self.outcome.files and any(
            r.language == language and r.fatal is None for r in unselected
        )

    def _rules_run(self, path: str, baseline: Baseline) -> set[str]:
        """The rules whose findings in a file would have been matched against this baseline."""
        outcome, rules = self.outcome, self._session.registry.rules
        is_read = path in outcome.wanted and path in outcome.files
        if not (is_read or path in self._checked_configs or self._is_deleted_and_named(path)):
            return set()
        settings = outcome.settings_of(path)
        if baseline not in self._baselines.of(outcome, settings):
            return set()
        # What a rule that compares finds depends on the revision, which the baseline does not record.
        ran = {name for name in settings.active - settings.ignored_in(path) if not rules[name].compares}
        skipped: list[str] = []
        if not self._saw_everything:
            skipped += _OF_ALL_PROGRAMS
        if not self._judged_suppressions(path, ran):
            skipped.append(SUPPRESSIONS)
        return {name for name in ran if rules[name].language not in skipped}

    @cached_property
    def _saw_everything(self) -> bool:
        session = self._session
        return session.workspace.root in session.paths and not self.outcome.unsure

    @cached_property
    def _checked_configs(self) -> set[str | None]:
        settings = self.outcome.settings if self._saw_everything else ()
        return {config.path for one in settings for config in one.config.chain}

    def _judged_suppressions(self, path: str, ran: set[str]) -> bool:
        """A suppression is found to be unused only if all the rules that it names have run."""
        session = self._session
        source, rules = session.files.read(path), session.registry.rules
        written = read_suppressions(source, session.language_of(path)) if isinstance(source, Source) else []
        names = {name for suppression in written for name in suppression.names}
        return all(name in ran for name, rule in rules.items() if groups(rule) & names)

    def _is_deleted_and_named(self, path: str) -> bool:
        """Whether a file is gone, and would have been checked if it were there."""
        space = self._session.workspace
        try:
            is_named = any(is_within(path, top) and not space.is_pruned(path, top) for top in space.paths)
            if not is_named or not self.is_deleted(path) or space.is_excluded(path):
                return False
            return not space.config_of(path).generated.match(path) and not space.is_ignored(path)
        except UsageError:  # The config of a folder that has nothing left to check is not valid.
            return False

    def is_deleted(self, path: str) -> bool:
        """A file that a sparse checkout, or a submodule that is not checked out, leaves out is not."""
        if self._session.files.read(path) != MISSING:
            return False
        return self._left_out is not None and self._left_out.isdisjoint(upwards(path))

    @cached_property
    def _left_out(self) -> set[str] | None:
        """None if that cannot be known."""
        root = self._session.workspace.root
        found = not_checked_out(root) if is_checkout(root) else set()
        git = os.path.join(root, ".git")
        # Without git to ask, only a checkout that has never been sparse is known to be complete.
        if (
            found is None
            and os.path.isdir(git)
            and not os.path.exists(os.path.join(git, "info/sparse-checkout"))
        ):
            return set(self._session.files.disk.submodules(root))
        return found
