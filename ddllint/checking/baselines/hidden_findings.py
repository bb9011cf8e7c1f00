"""Tells which entries of a baseline the errors of a program cannot be hiding.

An entry holds only a hash, so it does not say where its finding was. But the finding of a local rule can be
hidden only in a definition that has failed, and the hashes that such a definition could give can be listed.
"""

from collections.abc import Sequence
from functools import cache

from ddllint.base import limits
from ddllint.base.source import Span
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.results import RootResult
from ddllint.lint.baseline import Baseline, Entry
from ddllint.lint.fingerprint import possible_fingerprints, user_fingerprint
from ddllint.lint.registry import PLUGIN_ERRORS

# In characters for each file. Each one costs up to 200 hashes.
_MAX_FAILED_TEXT = 2000


class HiddenFindings:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome, self._rules = outcome, outcome.session.registry.rules
        self._failed_in = cache(self._failed_definitions)
        self._possible = cache(self._possible_fingerprints)

    def rules_out(self, baseline: Baseline, entry: Entry) -> bool:
        """Whether the entry's finding would have been found in spite of the errors, if it were there."""
        _, rule, mark = entry
        if not self._rules[rule].local:
            return False
        possible = self._possible(baseline.file_of(entry), rule, baseline.folder)
        return possible is not None and mark not in possible

    def _possible_fingerprints(self, path: str, rule: str, folder: str) -> set[str] | None:
        """The fingerprints of the findings that errors may hide in a file. None if they may hide any."""
        own: dict[tuple[str, int], Span] = {}
        possible: set[str] = set()
        for result in self._outcome.results:
            if not result.may_hide_findings or path not in result.files:
                continue
            if (failed := self._failed_in(result)) is None:
                return None
            for name, span in failed:
                possible.add(user_fingerprint(rule, name, path, folder))
                if span.source.path == path:
                    # A file that is included in several scopes has each definition under several names.
                    own[name.rpartition("#")[2], span.start] = span
        if sum(len(span.text) for span in own.values()) > _MAX_FAILED_TEXT:
            return None
        for (name, _), span in own.items():
            possible.update(possible_fingerprints(rule, name, span, folder))
        return possible

    def _failed_definitions(self, result: RootResult) -> Sequence[tuple[str, Span]] | None:
        """The definitions of a root that have no value. None if it is not known where findings may hide."""
        # A shifted list gives its values to other fields, which can hide a finding without any failure.
        if any(self._rules[finding.rule].compares for finding in result.findings):
            return None
        try:
            with limits.room_to_work():
                return self._outcome.session.load(result.root).program.failed_definitions()
        except PLUGIN_ERRORS:
            return None
