"""A check of the working files that also sees the same workspace in an earlier revision."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from heapq import nlargest
from math import inf
from typing import Self

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.revisions.base_revision import BaseRevision
from ddllint.checking.revisions.deleted_files import check_deleted_files
from ddllint.checking.revisions.not_compared import record_not_compared
from ddllint.checking.revisions.previous_roots import (
    has_other_guess,
    notes_on_deleted,
    previous_users,
    users_of_unnamed,
    with_previous_choices,
)
from ddllint.checking.revisions.recorded_states import RecordedStates
from ddllint.checking.run.plan import Plan, make_plan
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.lint.comparison import Earlier, Past
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram, UnreadableFile
from ddllint.workspace.commits import PRE_COMMIT, resolve
from ddllint.workspace.files import Files
from ddllint.workspace.history import Change, History
from ddllint.workspace.journal import saved_at
from ddllint.workspace.origins import find_origins, pushed_commit
from ddllint.workspace.renames import likeness
from ddllint.workspace.roots import Alternative, Root

# Each costs an evaluation for each new root.
_MAX_DONORS = 3


@dataclass(frozen=True, eq=False)
class Comparison(Subject):
    """Its `session` needs `Options.comparing`, which enables the rules that read the earlier revision.

    `base` is the revision that was asked for. Text may also have come from the `others`, as in a merge, from
    a commit `since` then, or from an earlier migration, which is `recorded`.
    """

    base: BaseRevision
    others: Sequence[BaseRevision] = ()
    since: History | None = None
    recorded: RecordedStates | None = None
    # The roots in which a verified migration has left nothing to find.
    migrated: Container[str] = ()

    def with_files(self, files: Files, paths: Sequence[str] | None = None) -> Self:
        return replace(self, session=self.session.with_files(files, paths), migrated=())

    def plan(self) -> Plan:
        """The roots that the named files affect, or affected in the earlier revision."""
        session = self.session
        plan = make_plan(session, session.workspace.wanted.files)
        plan.roots.extend(previous_users(session, self.base, plan))
        if session.options.hook:
            planned = {root.path for root in plan.roots}
            others = {root.path: root for root in users_of_unnamed(session, self.base)}
            for path, root in others.items():
                if path not in planned and self.has_changed(root):
                    plan.roots.append(root)
        return plan

    def before_loading(self, root: Root) -> Root:
        return with_previous_choices(self.session, self.base, root)

    def before_rules(self, root: Root, program: BaseProgram, alternative: Alternative | None) -> None:
        self.attach_earlier(root, program, alternative)
        record_not_compared(self.session, self.base, self.others, root, program)

    def after_rules(self, root: Root, program: BaseProgram, findings: list[Finding]) -> list[Finding]:
        support = self.session.language_of(root.path).comparison_support()
        if support is None or next(program.facts(UnreadableFile), None):
            return findings
        return support.link_consequences(findings, program)

    def further_results(self) -> Iterator[RootResult]:
        return check_deleted_files(self, self.base)

    def maker(self) -> Callable[[Session], Subject]:
        return partial(compare_with, revision=self.base.name)

    def release_programs(self) -> None:
        for revision in (self.base, *self.others):
            revision.release_programs()

    @property
    def joins_accepted_work(self) -> bool:
        """Whether a hook judges a merge or a rebase, which is not to blame for its parents' findings."""
        return self.session.options.hook and any(other.origin.is_accepted for other in self.others)

    def is_unchanged(self, old: Root, new: Root) -> bool:
        """Whether a root has the same context and the same bytes on both sides."""
        if (new.path, new.files, new.context) != (old.path, old.files, old.context):
            return False
        now, then = self.session.files, self.base.session.files
        return all(now.data(path) == then.data(path) for path in new.files or [new.path])

    def has_changed(self, root: Root) -> bool:
        old = self.base.previous_root(root)
        if old is None or not self.is_unchanged(old, root):
            return True
        return self.recorded is not None and self.recorded.is_ahead(root, self.session.files)

    def attach_earlier(
        self, root: Root, program: BaseProgram, alternative: Alternative | None = None
    ) -> None:
        """Set `program.earlier`, and have its language record what has changed since.

        If `program` was loaded with an `alternative` to an inferred choice, so is the earlier program.
        """
        if not self.base.hidden.keys().isdisjoint(root.files):
            return
        if alternative is None and not self.has_changed(root):
            program.earlier = program
            return
        found = [_earlier(base, root, program, alternative) for base in (self.base, *self.others)]
        program.earlier = found[0].program if found[0] else None
        support = self.session.language_of(root.path).comparison_support()
        if support is None or next(program.facts(UnreadableFile), None):
            return
        if found[0]:
            found[0] = replace(found[0], donors=partial(self._donors, root, program))
        states = list(filter(None, found)) or list(self._donors(root, program))
        schemas = support.schema_files(program)
        if not states and not set(schemas).isdisjoint(self.base.changed):
            # It has none of a new root's lists, but shows which of their structs have changed.
            absent = [path for path in root.files if not self.base.disk.exists(path)]
            if schema := self._with_schema_of(self.base, root, program):
                donors = partial(self._original, root, program, schemas)
                states.append(
                    replace(schema, has_lists=True, is_accepted=False, absent=absent, donors=donors)
                )
        steps = list(self._steps(root, program, alternative, schemas))
        if not states and not steps:
            return
        for base, one in zip((self.base, *self.others), found, strict=True):
            if one is None and base.origin.is_accepted and (base is not self.base or any(found)):
                states += filter(None, [self._with_schema_of(base, root, program)])
        states += steps
        if alternative is None and root.path in self.migrated:
            states = [replace(one, has_lists=False) for one in states]
        support.record_changes(program, self._with_unversioned(states, root, program, schemas))

    def _steps(
        self, root: Root, program: BaseProgram, alternative: Alternative | None, schemas: Sequence[str]
    ) -> Iterator[Earlier[BaseProgram]]:
        """The known states after the revision, the oldest first."""
        unknown = self._unversioned(program)
        if self.since:
            origins = {one.origin.commit for one in (self.base, *self.others)}
            # A partial clone may lack these commits' files.
            with suppress(UsageError):
                for revision in self.base.steps(self.since, schemas):
                    if (commit := revision.origin.commit) in origins:
                        continue
                    found = _earlier(revision, root, program, alternative)
                    if found and found.is_certain:
                        found = replace(found, commit=commit, ancestors=self.since.ancestors(commit))
                        yield replace(
                            found, is_step=True, is_merge=self.since.is_merge(commit), unknown=unknown
                        )
        if self.recorded and alternative is None:
            yield from self.recorded.steps(self.session, root, program, schemas)

    # Files whose earlier text git lacks

    def _unversioned(self, program: BaseProgram) -> list[str]:
        return [source.path for source in program.sources if self.base.disk.is_unversioned(source.path)]

    def is_named(self, path: str) -> bool:
        """Whether the user has named the file itself. The paths that a hook gets do not count."""
        return not self.session.options.hook and path in map(self.session.files.real, self.base.named_paths)

    def presumed_files(self, root: Root, program: BaseProgram, schemas: Sequence[str]) -> list[str]:
        """The unversioned files that are taken to be written for the revision, since nothing says otherwise.

        One that was saved after a changed schema, or that a migration has seen, may be up to date.
        """
        paths = self._unversioned(program)
        if paths and self.recorded:
            known = self.recorded.known_files(root, self.session.files, schemas)
            paths = [path for path in paths if path not in known]
        edited = min((saved_at(path) for path in schemas if paths and path in self.base.changed), default=inf)
        return [path for path in paths if saved_at(path) <= edited]

    def _with_unversioned(
        self, states: list[Earlier[BaseProgram]], root: Root, program: BaseProgram, schemas: Sequence[str]
    ) -> list[Earlier[BaseProgram]]:
        paths = self._unversioned(program)
        if not paths:
            return states
        unnamed = [path for path in paths if not self.is_named(path)]
        presumed = self.presumed_files(root, program, schemas)
        states = [one if one.is_step else replace(one, unknown=paths) for one in states]
        return [replace(one, unnamed=unnamed, presumed=presumed) for one in states]

    def _donors(self, root: Root, program: BaseProgram) -> Iterator[Earlier[BaseProgram]]:
        """The other roots of a root's schema from which data may have come into it.

        They have changed, or had a file that it includes only now. Those that shrank the most come first.
        """
        base, shared = self.base, set(root.files[1:])
        if not shared:
            return
        edited = {path for path in base.changed if base.disk.exists(path) and path not in root.files}

        def growth(old: Root) -> int:
            return len(self.session.files.data(old.path)) - len(base.session.files.data(old.path))

        previous = base.previous_root(root)
        gained = set(filter(base.disk.exists, shared.difference(previous.files))) if previous else set()
        olds = make_plan(base.session, sorted(edited | gained)).roots
        olds = sorted((old for old in olds if old.path in edited or gained & set(old.files)), key=growth)
        olds = [old for old in olds if not shared.isdisjoint(old.files)]
        yield from self._as_donors(olds[:_MAX_DONORS], root, program)

    def _original(
        self, root: Root, program: BaseProgram, schemas: Sequence[str]
    ) -> Iterator[Earlier[BaseProgram]]:
        """The old root of its schemas that a new one is most like, and so may be a copy of."""
        base, text = self.base, self.session.files.data(root.path)
        olds = make_plan(base.session, list(filter(base.disk.exists, schemas))).roots
        olds = nlargest(1, olds, key=lambda one: likeness(base.session.files.data(one.path), text))
        return self._as_donors(olds, root, program)

    def _as_donors(
        self, olds: list[Root], root: Root, program: BaseProgram
    ) -> Iterator[Earlier[BaseProgram]]:
        base = self.base
        for old in olds:
            if type(earlier := base.program(old)) is type(program):
                yield Earlier(earlier, base.origin.option, False, not has_other_guess(base, old, root))

    def _with_schema_of(
        self, base: BaseRevision, root: Root, program: BaseProgram
    ) -> Earlier[BaseProgram] | None:
        """A root that a revision lacks, evaluated with today's new files and that revision's schema."""
        then = base.session.files
        added = {path: self.session.files.data(path) for path in root.files if not base.disk.exists(path)}
        found = base.session.with_files(Files(then.overlays | added, then)).load(root).program
        return Earlier(found, has_lists=False) if type(found) is type(program) else None


def _earlier(
    base: BaseRevision, root: Root, program: BaseProgram, alternative: Alternative | None
) -> Earlier[BaseProgram] | None:
    """None if the revision lacks the root, or one of the two files could not be read."""
    old = base.previous_root(root)
    if old is None:
        return None
    is_certain = not has_other_guess(base, old, root)
    if alternative is not None:
        contexts = (one.context for one in old.alternatives if one.other.path == alternative.other.path)
        old = old._replace(context=next(contexts, None) or old.context)
    earlier = base.program(old)
    if type(earlier) is not type(program):
        return None

    def program_in(commit: str) -> BaseProgram | None:
        # History can only withdraw a finding, so it ends where a partial clone lacks it.
        with suppress(UsageError):
            found = _earlier(base.other(commit), root, program, alternative)
            return found.program if found and found.is_certain else None
        return None

    def programs(line: Iterable[Change]) -> Iterator[Past[BaseProgram]]:
        with suppress(UsageError):
            for change in line:
                if (older := program_in(change.parent)) is None:
                    return
                yield Past(older, partial(program_in, change.commit))

    def history(schemas: Sequence[str], data: Sequence[str]) -> Iterator[Iterator[Past[BaseProgram]]]:
        return map(programs, base.history(schemas, [base.previous_path(path) for path in data]))

    return Earlier(earlier, base.origin.option, base.origin.is_accepted, is_certain, history=history)


def compare_with(session: Session, revision: str) -> Subject:
    """A session beside a git revision. In a repository with no commit, there is nothing to compare."""

    root = session.workspace.root
    if not (origins := find_origins(root, revision)):
        return Subject(session)
    base = BaseRevision.at(revision, origins[0], session)
    base.require_submodules()
    others = origins[1:] if base.changed or base.hidden else []
    if missing := next((one.commit for one in others if not resolve(root, one.commit)), None):
        raise UsageError(
            f"this shallow clone lacks {missing[:12]}, a parent of the merge, so shifted data cannot be "
            "found; get it with `git fetch --deepen=1`, or give actions/checkout `fetch-depth: 2`"
        )
    pushed = pushed_commit(root) if revision == PRE_COMMIT else None
    tip = pushed if revision in ("HEAD", PRE_COMMIT) else resolve(root, "HEAD")
    accepted = [origin.commit for origin in origins if origin.is_accepted]
    return Comparison(
        session,
        base,
        [BaseRevision.at(revision, origin, session) for origin in others],
        History(root, tip, accepted) if tip and accepted and tip not in accepted else None,
        None if pushed else RecordedStates(base, root),
    )


def comparison_notes(subject: Subject) -> list[tuple[str, str]]:
    """What cannot be compared although a revision was given: a path, and a sentence about it."""
    if not isinstance(subject, Comparison):
        root = display_path(subject.session.workspace.root)
        return [(root, "there is no commit yet, and so nothing to compare")]
    return [*subject.base.notes(), *notes_on_deleted(subject.session, subject.base)]
