"""Works out the fixed content of files, in memory, until no fix is left."""

from dataclasses import dataclass, field, replace

from ddllint.base.source import Source
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.editing.edited_files import EditedFile, may_edit, with_edited_files
from ddllint.checking.editing.head_veto import withhold_vetoed
from ddllint.checking.editing.migrating import Migrating, accept_guesses, migrate
from ddllint.checking.editing.migration_groups import migration_rules
from ddllint.checking.revisions.comparison import Comparison
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding, Fix
from ddllint.lint.fixes import apply_fixes, compatible, edits_of, offset_mapping
from ddllint.lint.runner import without_fix

# One fix can uncover the next. A plugin whose fixes undo each other stops here.
PASSES = 20


@dataclass
class Fixing:
    # What is left after the edited_files.
    outcome: Outcome
    edited_files: dict[str, EditedFile] = field(default_factory=dict)
    migration: Migrating | None = None

    @property
    def refusal(self) -> str | None:
        """Why the data was not migrated, if verification has failed."""
        return self.migration.refusal if self.migration else None

    def record(self) -> str | None:
        """To be called before the files are saved. See `Migrating.record`."""
        return self.migration.record() if self.migration else None


def fix(
    subject: Subject, unsafe: bool, only: str | None = None, baselines: Baselines | None = None
) -> Fixing:
    """`only` is the real path of the one file that may change. What `baselines` accept is left alone."""
    subject, fixing = _migrated(subject, only, baselines) if unsafe else (subject, Fixing(check(subject)))
    accepted = _Accepted(baselines)
    for _ in range(PASSES):
        session, progress = subject.session, False
        if unsafe:
            _withhold_migrations(subject, fixing.outcome)
        withhold_vetoed(subject, fixing.outcome)
        _withhold_disputed(subject, fixing.outcome)
        for source, fixes in _chosen(session, accepted.others(fixing.outcome), unsafe).items():
            data, count = apply_fixes(source, fixes)
            if data != source.data and only in (None, source.path):
                edited = fixing.edited_files.setdefault(source.path, EditedFile(source, data))
                edited.data, edited.fixes, progress = data, edited.fixes + count, True
                accepted.follow(source, fixes)
        if not progress:
            break
        subject = with_edited_files(subject, fixing.edited_files)
        fixing.outcome = check(subject)
    return fixing


def _migrated(subject: Subject, only: str | None, baselines: Baselines | None) -> tuple[Subject, Fixing]:
    """A migration comes first, since other fixes would be made for lists that fill the wrong fields."""
    if not isinstance(subject, Comparison):
        return subject, Fixing(check(subject))
    migrating = migrate(subject, accept_guesses, only, baselines)
    outcome = check(replace(migrating.after, migrated=migrating.finished))
    return migrating.after, Fixing(outcome, dict(migrating.edited_files), migrating)


def _withhold_migrations(subject: Subject, outcome: Outcome) -> None:
    """Take away the fixes of the shifts that are left. Only a verified migration may make them."""
    if isinstance(subject, Comparison):
        rules = migration_rules(subject.session)
        outcome.findings = [replace(one, fix=None) if one.rule in rules else one for one in outcome.findings]


class _Accepted:
    """The findings that baselines accept. A fix beside one can change its fingerprint, so places are kept."""

    def __init__(self, baselines: Baselines | None) -> None:
        self._baselines = baselines
        self._places: dict[str, set[tuple[str, int]]] = {}

    def others(self, outcome: Outcome) -> list[Finding]:
        places = self._places
        if self._baselines:
            matching = self._baselines.match([outcome])
            for one, _ in (*matching.accepted, *matching.old):
                places.setdefault(one.span.source.path, set()).add((one.rule, one.span.start))
        return [
            f for f in outcome.findings if (f.rule, f.span.start) not in places.get(f.span.source.path, ())
        ]

    def follow(self, source: Source, fixes: list[Fix]) -> None:
        if places := self._places.get(source.path):
            moved = offset_mapping(edits_of(compatible(fixes)))
            self._places[source.path] = {(rule, moved(offset)) for rule, offset in places}


def _withhold_disputed(subject: Subject, outcome: Outcome) -> None:
    """Take away a fix in an included file that was not named, unless all the file's roots offer it."""
    session = subject.session
    fixes = _available(session, outcome.findings)
    if unnamed := sorted({source.path for source, _ in fixes} - outcome.wanted):
        wider = subject.with_files(session.files, [*session.paths, *unnamed])
        disputed = set(fixes) - set(_available(wider.session, check(wider).findings))
        outcome.findings = [
            without_fix(one) if (one.span.source, one.fix) in disputed else one for one in outcome.findings
        ]


def _chosen(session: Session, findings: list[Finding], unsafe: bool) -> dict[Source, list[Fix]]:
    """Unsafe fixes wait until no safe one is left, since a fixed file may need fewer of them."""
    fixes = _available(session, findings)
    safe = [pair for pair in fixes if pair[1].safe]
    if safe or not unsafe:
        fixes = safe
    chosen: dict[Source, list[Fix]] = {}
    for source, one in fixes:
        chosen.setdefault(source, []).append(one)
    return chosen


def _available(session: Session, findings: list[Finding]) -> list[tuple[Source, Fix]]:
    sources = {finding.span.source for finding in findings if finding.fix}
    editable = {source for source in sources if may_edit(session, source.path)}
    return [(f.span.source, f.fix) for f in findings if f.fix and f.span.source in editable]
