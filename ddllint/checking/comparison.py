"""Two sessions side by side: the working files, and the same workspace in an earlier revision.

A session knows nothing of revisions. What needs both sides takes a `Comparison`, and what works with or
without the earlier one, as `check` and `fix` do, takes a `Subject`.
"""

from __future__ import annotations

from collections.abc import Sequence

from ddllint.base.source import display_path
from ddllint.checking.base_revision import BaseRevision
from ddllint.checking.previous_roots import notes_on_deleted
from ddllint.checking.session import Session
from ddllint.lint.language import BaseProgram
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Alternative, Root


class Comparison:
    """`current` needs `Options.comparing`, which enables the rules that read the earlier revision."""

    def __init__(self, current: Session, base: BaseRevision) -> None:
        assert current.options.comparing
        self.current, self.base = current, base

    def with_files(self, files: Files, paths: Sequence[str] | None = None) -> Comparison:
        """Another view of the working files, such as one with fixes applied, against the same revision."""
        return Comparison(self.current.with_files(files, paths), self.base)

    def is_unchanged(self, old: Root, new: Root) -> bool:
        """Whether a root has the same context and the same bytes on both sides."""
        if (new.path, new.files, repr(new.context)) != (old.path, old.files, repr(old.context)):
            return False
        now, then = self.current.files, self.base.session.files
        return all(now.data(path) == then.data(path) for path in new.files or [new.path])

    def attach_earlier(
        self, root: Root, program: BaseProgram, alternative: Alternative | None = None
    ) -> None:
        """Set `program.earlier`, and have its language record what has changed since.

        If `program` was loaded with an `alternative` to an inferred choice, so is the earlier program.
        """
        old = self.base.previous_root(root)
        if old is None:
            return
        if alternative is not None:
            contexts = (one.context for one in old.alternatives if one.other.path == alternative.other.path)
            old = old._replace(context=next(contexts, None) or old.context)
        elif self.is_unchanged(old, root):
            program.earlier = program
            return
        earlier = self.base.session.load(old).program
        if type(earlier) is type(program):  # Otherwise one of the two files could not be read.
            program.earlier = earlier
            if support := self.current.language_of(root.path).comparison_support():
                support.record_changes(earlier, program)


# What a check or a fix runs on.
Subject = Session | Comparison


def current_session(subject: Subject) -> Session:
    return subject.current if isinstance(subject, Comparison) else subject


def compare_with(session: Session, revision: str | None) -> Subject:
    """A session beside a git revision. It stays alone if none is given, or the repository has no commit."""
    if revision is None:
        return session
    from ddllint.workspace.commits import find_commit
    from ddllint.workspace.revision import Revision

    space = session.workspace
    if not (commit := find_commit(space.root, revision)):
        return session
    disk = Revision(space.root, commit, space.listing.files)
    return Comparison(session, BaseRevision(revision, disk, session))


def comparison_notes(subject: Subject) -> list[tuple[str, str]]:
    """What cannot be compared although a revision was given: a path, and a sentence about it."""
    if isinstance(subject, Session):
        return [(display_path(subject.workspace.root), "there is no commit yet, and so nothing to compare")]
    return [*subject.base.notes(), *notes_on_deleted(subject.current, subject.base)]
