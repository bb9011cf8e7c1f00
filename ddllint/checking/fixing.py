"""Works out the fixed content of files, in memory, until no fix is left."""

from dataclasses import dataclass, field

from ddllint.base.source import Source
from ddllint.checking.check import check
from ddllint.checking.comparison import Subject, current_session
from ddllint.checking.merging import Outcome
from ddllint.checking.session import Session
from ddllint.lint.finding import Fix
from ddllint.lint.fixes import apply_fixes
from ddllint.lint.runner import without_fix
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within

# One fix can uncover the next. A plugin whose fixes undo each other stops here.
_PASSES = 20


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


def fix(subject: Subject, unsafe: bool, only: str | None = None) -> Fixing:
    """`only` is the real path of the one file that may change."""
    fixing = Fixing(check(subject))
    for _ in range(_PASSES):
        session, progress = current_session(subject), False
        _withhold_disputed(subject, fixing.outcome)
        for source, fixes in _chosen(session, fixing.outcome, unsafe).items():
            data, count = apply_fixes(source, fixes)
            if data != source.data and only in (None, source.path):
                repair = fixing.repairs.setdefault(source.path, Repair(source, data))
                repair.data, repair.fixes, progress = data, repair.fixes + count, True
        if not progress:
            break
        overlays = {
            **session.files.overlays,
            **{path: repair.data for path, repair in fixing.repairs.items()},
        }
        subject = subject.with_files(Files(overlays, session.files))
        fixing.outcome = check(subject)
    return fixing


def _withhold_disputed(subject: Subject, outcome: Outcome) -> None:
    """Files that were only reached on the way may have other roots, which must agree to a fix."""
    session = current_session(subject)
    fixes = _available(session, outcome)
    if unnamed := sorted({source.path for source, _ in fixes} - outcome.wanted):
        wider = subject.with_files(session.files, [*session.paths, *unnamed])
        disputed = set(fixes) - set(_available(current_session(wider), check(wider)))
        outcome.findings = [
            without_fix(one) if (one.span.source, one.fix) in disputed else one for one in outcome.findings
        ]


def _chosen(session: Session, outcome: Outcome, unsafe: bool) -> dict[Source, list[Fix]]:
    """Unsafe fixes wait until no safe one is left, since a fixed file may need fewer of them."""
    fixes = _available(session, outcome)
    safe = [pair for pair in fixes if pair[1].safe]
    chosen: dict[Source, list[Fix]] = {}
    for source, one in safe or (fixes if unsafe else []):
        chosen.setdefault(source, []).append(one)
    return chosen


def _available(session: Session, outcome: Outcome) -> list[tuple[Source, Fix]]:
    def is_ours(path: str) -> bool:
        return is_within(path, session.workspace.root) and not session.workspace.is_excluded(path)

    return [(f.span.source, f.fix) for f in outcome.findings if f.fix and is_ours(f.span.source.path)]
