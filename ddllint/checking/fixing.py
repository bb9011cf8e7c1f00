"""Works out the fixed content of files, in memory, until no fix is left."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ddllint.base.source import Source
from ddllint.checking.baselines import Baselines
from ddllint.checking.check import check
from ddllint.checking.comparison import Subject, current_session
from ddllint.checking.merging import Outcome
from ddllint.checking.session import Session
from ddllint.lint.finding import Finding, Fix
from ddllint.lint.fixes import apply_fixes, compatible, edits_of, offset_mapping
from ddllint.lint.runner import without_fix
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within

# One fix can uncover the next. A plugin whose fixes undo each other stops here.
PASSES = 20


@dataclass
class Repair:
    original: Source
    data: bytes
    fixes: int = 0


@dataclass
class Fixing:
    # What is left after the repairs.
    outcome: Outcome
    repairs: dict[str, Repair] = field(default_factory=dict)


def fix(
    subject: Subject, unsafe: bool, only: str | None = None, baselines: Baselines | None = None
) -> Fixing:
    """`only` is the real path of the one file that may change. What `baselines` accept is left alone."""
    fixing, accepted = Fixing(check(subject)), _Accepted(baselines)
    for _ in range(PASSES):
        session, progress = current_session(subject), False
        _withhold_disputed(subject, fixing.outcome)
        for source, fixes in _chosen(session, accepted.others(fixing.outcome), unsafe).items():
            data, count = apply_fixes(source, fixes)
            if data != source.data and only in (None, source.path):
                repair = fixing.repairs.setdefault(source.path, Repair(source, data))
                repair.data, repair.fixes, progress = data, repair.fixes + count, True
                accepted.follow(source, fixes)
        if not progress:
            break
        subject = with_repairs(subject, fixing.repairs)
        fixing.outcome = check(subject)
    return fixing


def with_repairs(subject: Subject, repairs: Mapping[str, Repair]) -> Subject:
    files = current_session(subject).files
    return subject.with_files(Files(files.overlays | {path: repairs[path].data for path in repairs}, files))


def may_edit(session: Session, path: str) -> bool:
    return is_within(path, session.workspace.root) and not session.workspace.is_excluded(path)


class _Accepted:
    """The findings that baselines accept. A fix beside one can change its fingerprint, so places are kept."""

    def __init__(self, baselines: Baselines | None) -> None:
        self._baselines = baselines
        self._places: dict[str, set[tuple[str, int]]] = {}

    def others(self, outcome: Outcome) -> list[Finding]:
        places = self._places
        for one, _ in self._baselines.match([outcome]).accepted if self._baselines else ():
            places.setdefault(one.span.source.path, set()).add((one.rule, one.span.start))
        return [
            f for f in outcome.findings if (f.rule, f.span.start) not in places.get(f.span.source.path, ())
        ]

    def follow(self, source: Source, fixes: list[Fix]) -> None:
        if places := self._places.get(source.path):
            moved = offset_mapping(edits_of(compatible(fixes)))
            self._places[source.path] = {(rule, moved(offset)) for rule, offset in places}


def _withhold_disputed(subject: Subject, outcome: Outcome) -> None:
    """Files that were only reached on the way may have other roots, which must agree to a fix."""
    session = current_session(subject)
    fixes = _available(session, outcome.findings)
    if unnamed := sorted({source.path for source, _ in fixes} - outcome.wanted):
        wider = subject.with_files(session.files, [*session.paths, *unnamed])
        disputed = set(fixes) - set(_available(current_session(wider), check(wider).findings))
        outcome.findings = [
            without_fix(one) if (one.span.source, one.fix) in disputed else one for one in outcome.findings
        ]


def _chosen(session: Session, findings: list[Finding], unsafe: bool) -> dict[Source, list[Fix]]:
    """Unsafe fixes wait until no safe one is left, since a fixed file may need fewer of them."""
    fixes = _available(session, findings)
    safe = [pair for pair in fixes if pair[1].safe]
    chosen: dict[Source, list[Fix]] = {}
    for source, one in safe or (fixes if unsafe else []):
        chosen.setdefault(source, []).append(one)
    return chosen


def _available(session: Session, findings: list[Finding]) -> list[tuple[Source, Fix]]:
    return [(f.span.source, f.fix) for f in findings if f.fix and may_edit(session, f.span.source.path)]
