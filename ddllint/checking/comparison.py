"""Two sessions side by side: the working files, and the same workspace in an earlier revision.

A session knows nothing of revisions. What needs both sides takes a `Comparison`, and what works with or
without the earlier one, as `check` and `fix` do, takes a `Subject`.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.plan import make_plan
from ddllint.checking.previous_roots import has_other_guess, notes_on_deleted
from ddllint.checking.session import Session
from ddllint.lint.comparison import Earlier
from ddllint.lint.language import BaseProgram
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Alternative, Root

if TYPE_CHECKING:
    from ddllint.checking.base_revision import BaseRevision

# Each costs an evaluation for each new root.
_MAX_DONORS = 3


class Comparison:
    """`current` needs `Options.comparing`, which enables the rules that read the earlier revision.

    `base` is the revision that was asked for. Text may also have come from the `others`, as in a merge.
    """

    def __init__(self, current: Session, base: BaseRevision, others: Sequence[BaseRevision] = ()) -> None:
        assert current.options.comparing
        self.current, self.base, self.others = current, base, others
        self._migrated: Container[str] = ()

    def with_files(self, files: Files, paths: Sequence[str] | None = None) -> Comparison:
        """Another view of the working files, such as one with fixes applied, against the same revision."""
        return Comparison(self.current.with_files(files, paths), self.base, self.others)

    def without_search(self, roots: Container[str]) -> Comparison:
        """For roots in which a verified migration has left nothing to find."""
        same = Comparison(self.current, self.base, self.others)
        same._migrated = roots
        return same

    @property
    def joins_accepted_work(self) -> bool:
        """Whether a hook judges a merge or a rebase, which is not to blame for its parents' findings."""
        return self.current.options.hook and any(other.origin.is_accepted for other in self.others)

    def is_unchanged(self, old: Root, new: Root) -> bool:
        """Whether a root has the same context and the same bytes on both sides."""
        if (new.path, new.files, repr(new.context)) != (old.path, old.files, repr(old.context)):
            return False
        now, then = self.current.files, self.base.session.files
        return all(now.data(path) == then.data(path) for path in new.files or [new.path])

    def has_changed(self, root: Root) -> bool:
        old = self.base.previous_root(root)
        return old is None or not self.is_unchanged(old, root)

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
        donors = [] if any(found) else list(self._donors(root, program))
        if (any(found) or donors) and (support := self.current.language_of(root.path).comparison_support()):
            lacking = [base for base, one in zip(self.others, found[1:], strict=True) if one is None]
            found += [
                self._with_schema_of(base, root, program) for base in lacking if base.origin.is_accepted
            ]
            found += donors
            is_migrated = alternative is None and root.path in self._migrated
            support.record_changes(
                program, [replace(one, has_lists=False) if is_migrated else one for one in found if one]
            )

    def _donors(self, root: Root, program: BaseProgram) -> Iterator[Earlier[BaseProgram]]:
        """For a new root, the changed roots of its schema, from which its data may have been moved."""
        base, shared = self.base, set(root.files[1:])
        edited = (
            [path for path in base.changed if base.disk.exists(path) and path not in shared] if shared else []
        )
        olds = (old for old in make_plan(base.session, edited).roots if old.path in edited)
        for old in islice((old for old in olds if not shared.isdisjoint(old.files)), _MAX_DONORS):
            if type(earlier := base.program(old)) is type(program):
                yield Earlier(earlier, base.origin.option, False, not has_other_guess(base, old, root))

    def _with_schema_of(
        self, base: BaseRevision, root: Root, program: BaseProgram
    ) -> Earlier[BaseProgram] | None:
        """A parent that lacks a root may still be where its schema was changed."""
        then = base.session.files
        added = {path: self.current.files.data(path) for path in root.files if not base.disk.exists(path)}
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

    def programs(line: Iterable[BaseRevision]) -> Iterator[BaseProgram]:
        # History can only withdraw a finding, so it ends where a partial clone lacks it.
        with suppress(UsageError):
            for older in line:
                found = _earlier(older, root, program, alternative)
                if found is None or not found.is_certain:
                    return
                yield found.program

    def history(schemas: Sequence[str], data: Sequence[str]) -> Iterator[Iterator[BaseProgram]]:
        return map(programs, base.history(schemas, [base.previous_path(path) for path in data]))

    return Earlier(earlier, base.origin.option, base.origin.is_accepted, is_certain, history=history)


# What a check or a fix runs on.
Subject = Session | Comparison


def current_session(subject: Subject) -> Session:
    return subject.current if isinstance(subject, Comparison) else subject


def compare_with(session: Session, revision: str | None) -> Subject:
    """A session beside a git revision. It stays alone if none is given, or the repository has no commit."""
    if revision is None:
        return session
    from ddllint.checking.base_revision import BaseRevision
    from ddllint.workspace.commits import resolve
    from ddllint.workspace.origins import find_origins

    root = session.workspace.root
    if not (origins := find_origins(root, revision)):
        return session
    base = BaseRevision.at(revision, origins[0], session)
    base.require_submodules()
    others = origins[1:] if base.changed or base.hidden else []
    if missing := next((one.commit for one in others if not resolve(root, one.commit)), None):
        raise UsageError(
            f"this shallow clone lacks {missing[:12]}, a parent of the merge, so shifted data cannot be "
            "found; get it with `git fetch --deepen=1`, or give actions/checkout `fetch-depth: 2`"
        )
    return Comparison(session, base, [BaseRevision.at(revision, origin, session) for origin in others])


def comparison_notes(subject: Subject) -> list[tuple[str, str]]:
    """What cannot be compared although a revision was given: a path, and a sentence about it."""
    if isinstance(subject, Session):
        return [(display_path(subject.workspace.root), "there is no commit yet, and so nothing to compare")]
    return [*subject.base.notes(), *notes_on_deleted(subject.current, subject.base)]
