"""Tells the findings that an earlier revision had from those that are new, for `--only-new`."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence

from ddllint.checking.revisions.base_revision import BaseRevision
from ddllint.checking.revisions.comparison import Comparison
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding
from ddllint.lint.fingerprint import signature

_LINE_CONTEXT = 200


def _line(finding: Finding) -> str:
    span = finding.span
    line = span.source.line_span(span.line)
    start, end = max(line.start, span.start - _LINE_CONTEXT), min(line.end, span.start + _LINE_CONTEXT)
    return "".join(span.source.text[start:end].split())


# From the surest to the weakest: an untouched line, an edited one, and one whose definition was renamed.
_KEYS: list[Callable[[Finding], Hashable]] = [
    lambda finding: (signature(finding), _line(finding)),
    signature,
    lambda finding: (finding.rule, _line(finding), finding.span.text),
]


class OldFindings:
    def __init__(self, comparisons: Iterable[Comparison]) -> None:
        self._comparisons = {one.session.workspace.root: one for one in comparisons}
        self._earlier: dict[tuple[BaseRevision, tuple[str, ...]], list[Finding]] = {}

    def among(self, outcome: Outcome) -> set[Hashable]:
        """The identities of the findings that the revision had, or in a merge, that either parent had."""
        comparison = self._comparisons.get(outcome.session.workspace.root)
        if comparison is None:
            return set()
        rules = outcome.session.registry.rules
        left = [finding for finding in outcome.findings if not rules[finding.rule].compares]
        old: set[Hashable] = set()
        for base in (comparison.base, *comparison.others):
            if left and base.origin.is_accepted:
                old.update(_matched(base, self._findings_in(base, outcome), outcome.findings))
                left = [finding for finding in left if finding.identity not in old]
        return old

    def _findings_in(self, base: BaseRevision, outcome: Outcome) -> list[Finding]:
        session, exists = outcome.session, base.disk.exists
        folders = filter(session.files.disk.is_folder, session.paths)
        files = map(base.previous_path, {*outcome.wanted, *(result.path for result in outcome.results)})
        paths = tuple(sorted(filter(exists, {*folders, *files})))
        if (base, paths) not in self._earlier:
            found = (
                check(Subject(base.session.with_files(base.session.files, paths))).findings if paths else []
            )
            self._earlier[base, paths] = found
        return self._earlier[base, paths]


def _matched(
    base: BaseRevision, earlier: Sequence[Finding], current: Sequence[Finding]
) -> Iterable[Hashable]:
    """Each earlier finding accounts for one of today's, so that a copy of an old mistake is new."""
    for key in _KEYS:
        old_keys = [(base.current_path(one.span.source.path), key(one)) for one in earlier]
        new_keys = [(one.span.source.path, key(one)) for one in current]
        shared = Counter(old_keys) & Counter(new_keys)
        earlier, unmatched = _without(earlier, old_keys, shared.copy()), _without(current, new_keys, shared)
        yield from {one.identity for one in current} - {one.identity for one in unmatched}
        current = unmatched


def _without(
    findings: Sequence[Finding], keys: Sequence[tuple[str, Hashable]], counts: Counter[tuple[str, Hashable]]
) -> list[Finding]:
    """The findings that are left after taking out, for each key, the first `counts[key]` that have it."""
    left = []
    for finding, key in zip(findings, keys, strict=True):
        counts[key] -= 1
        if counts[key] < 0:
            left.append(finding)
    return left
