"""What `migrate` last wrote: which of the journal's states still hold, and the recording of new ones."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from ddllint.checking.run.session import Session
from ddllint.lint.comparison import Earlier
from ddllint.lint.language import BaseProgram
from ddllint.workspace.commits import resolve
from ddllint.workspace.files import Files, digest
from ddllint.workspace.git import committed
from ddllint.workspace.history import branch_tips, commits_since
from ddllint.workspace.journal import Entry, Journal, State, Status, saved_at
from ddllint.workspace.roots import Root

if TYPE_CHECKING:
    from ddllint.checking.revisions.base_revision import BaseRevision

# How many states a root keeps, and how many while some data waits. Each may cost an evaluation.
_KEPT_STATES = 4
_MAX_STATES = 8
# How many of the commits that followed a state are searched for it.
_MAX_COMMITS = 20


class Visit(NamedTuple):
    """A root that a migration has examined, the real paths of its files, and those that it leaves stale."""

    root: Root
    files: Sequence[str]
    stale: Collection[str]
    # The ignored files that it has taken to be written for the revision.
    presumed: Sequence[str]


class RecordedStates:
    def __init__(self, base: BaseRevision, top: str) -> None:
        self._base, self._top, self._journal = base, top, Journal(top)
        self._commits_since = cache(self._later_commits)
        self._lines_in = cache(lambda commit, path: _digest_of_lines(committed(top, path, commit) or b""))

    @cached_property
    def _head(self) -> BaseRevision:
        commit = resolve(self._top, "HEAD")
        return self._base.other(commit) if commit and commit != self._base.origin.commit else self._base

    def _committed(self, path: str) -> str | None:
        if self._head.disk.is_unversioned(path):
            return None
        data = self._head.disk.read(path)
        return _digest_of_lines(data) if isinstance(data, bytes) else ""

    def _valid(self, root: Root, files: Files, schemas: Sequence[str]) -> Iterator[tuple[State, set[str]]]:
        """Each state that still holds, with the files for which it does."""
        for at, state in enumerate(states := self._states(root)):
            if state.context != _context_of(root):
                continue
            recommitted = self._recommitted(state)
            has_other_schema = not recommitted.isdisjoint(schemas)
            known = set()
            for path, entry in state.files.items():
                text = files.data(path)
                if entry.committed is None:
                    holds = not recommitted or entry.text == digest(text)
                elif not has_other_schema:
                    holds = True
                elif path not in recommitted:
                    holds = entry.is_edited
                else:  # A pull may have changed both, under a migration that is still not committed.
                    is_dirty = self._committed(path) != _digest_of_lines(text)
                    holds = is_dirty and state is states[-1] and not self._is_committed(state, schemas)
                if holds and entry.status != "unknown":
                    known.add(path)
            versioned = {path for path in known if state.files[path].committed is not None}
            if versioned and any(self._is_on_a_branch(one, schemas) for one in states[at:]):
                known -= versioned
            if known:
                yield state, known

    def _states(self, root: Root) -> list[State]:
        roots = self._journal.roots
        if not roots:
            return []
        return roots.get(root.path) or roots.get(self._base.previous_path(root.path), [])

    def _recommitted(self, state: State) -> set[str]:
        """The files of which HEAD has another text than it had when the state was recorded."""
        return {path for path, entry in state.files.items() if entry.committed != self._committed(path)}

    def _is_committed(self, state: State, paths: Iterable[str]) -> bool:
        """Whether HEAD has some files as the state has them."""
        return all(path in state.files and state.files[path].lines == self._committed(path) for path in paths)

    def _is_on_a_branch(self, state: State, schemas: Sequence[str]) -> bool:
        """Whether its change of the schema was committed with the data, though HEAD may not have that commit.

        Such a migration is finished. On another branch, or after a revert, it says nothing about any list.
        """
        edited = {path: one for path, one in state.files.items() if one.committed and one.is_edited}
        if edited.keys().isdisjoint(schemas):
            return False
        for commit in self._commits_since(state.tips):
            # Some of the files may have been edited further before the commit.
            has_all = all(self._lines_in(commit, path) != edited[path].committed for path in edited)
            if has_all and any(self._lines_in(commit, path) == edited[path].lines for path in edited):
                return True
        return False

    def _later_commits(self, tips: str) -> list[str]:
        listing = self._journal.text(tips)
        return commits_since(self._top, listing)[:_MAX_COMMITS] if listing else []

    def known_files(self, root: Root, files: Files, schemas: Sequence[str]) -> set[str]:
        return {path for _, known in self._valid(root, files, schemas) for path in known}

    def is_ahead(self, root: Root, files: Files) -> bool:
        """Whether a root that equals HEAD may have data which was written for another schema.

        That is so for an ignored file, and for a migrated file that was committed without its schema.
        """
        for state in self._states(root):
            if _is_current(state, files):
                continue
            for path, entry in state.files.items():
                if entry.committed is None or (entry.is_edited and entry.text == digest(files.data(path))):
                    return True
        return False

    def steps(
        self, session: Session, root: Root, program: BaseProgram, schemas: Sequence[str]
    ) -> Iterator[Earlier[BaseProgram]]:
        base, files = self._base, session.files
        paths = {source.path for source in program.sources}
        for state, known in self._valid(root, files, schemas):
            if self._is_undone(state, schemas, files):
                continue
            earlier = program if _is_current(state, files) else self._program(session, root, state)
            if earlier is None or type(earlier) is not type(program):
                continue
            # Data that is up to date since HEAD may be stale since an older revision.
            is_same_question = self._head is base or state.revision == base.origin.commit
            settled = {
                base.current_path(path)
                for path, entry in state.files.items()
                if entry.status == "settled" and (is_same_question or entry.committed is None)
            }
            recommitted = self._recommitted(state)
            yield Earlier(
                earlier,
                base.origin.option,
                is_accepted=False,
                is_step=True,
                settled=settled,
                unknown=paths - known - set(map(base.current_path, known)),
                preferred=recommitted if recommitted.isdisjoint(schemas) else (),
                doubted=self._saved_after_schema(self._states(root)[-1], schemas, files),
            )

    def _is_undone(self, state: State, schemas: Sequence[str], files: Files) -> bool:
        """Whether the data was restored, as by `git checkout`, and the schema is as the state has it."""
        is_restored = False
        for path, entry in state.files.items():
            data = files.data(path)
            if path in schemas:
                if entry.text != digest(data):
                    return False
            elif entry.committed != _digest_of_lines(data):
                return False
            elif entry.is_edited:
                is_restored = True
        return is_restored and self._head is self._base

    def _saved_after_schema(self, latest: State, schemas: Sequence[str], files: Files) -> set[str]:
        """The files that someone may have edited for today's schema, since they were saved after it."""
        found = set()
        for path, entry in latest.files.items():
            if entry.is_written and entry.text == digest(files.data(path)) and _is_current(latest, files):
                continue
            if path in schemas:  # Its time says nothing, but a reset or a checkout may have come between.
                is_later = self._journal.saved_at < self._journal.head_moved_at
            else:
                is_later = saved_at(path) > max(map(saved_at, schemas), default=0)
            if is_later:
                found.add(path)
        return found

    def _program(self, session: Session, root: Root, state: State) -> BaseProgram | None:
        texts = self._journal.texts(state)
        if texts is None:
            return None
        renamed = {self._base.current_path(path): text for path, text in texts.items()}
        return session.with_files(Files(renamed | texts, session.files)).load(root).program

    def record(self, visits: Sequence[Visit], before: Files, after: Files) -> None:
        """`before` and `after` are the files around a migration."""
        roots, tips = self._journal.roots, self._journal.add(branch_tips(self._top))
        # While one root waits for a directive, the others need the states to which it will refer.
        is_finished = not any(visit.stale for visit in visits)
        for visit in visits:
            states = list(self._states(visit.root))
            if visit.presumed:
                states.append(self._presumption(visit, before, tips))
            files = {}
            for path in visit.files:
                entry = self._entry(path, after.data(path), "open" if path in visit.stale else "settled")
                files[path] = entry._replace(is_written=before.data(path) != after.data(path))
            latest = State(files, _context_of(visit.root), self._base.origin.commit, tips)
            states = [*(one for one in states if not _says_the_same(one, latest)), latest]
            if is_finished:
                del states[:-_KEPT_STATES]
            # The data that waits may be as old as the last state in which none did.
            while len(states) > _MAX_STATES:
                del states[0 if any(map(_is_settled, states[1:])) else 1]
            roots[visit.root.path] = states
        if visits:
            self._journal.save()

    def _presumption(self, visit: Visit, before: Files, tips: str) -> State:
        """An ignored file with the revision's schema. Otherwise a commit would make it look up to date."""
        base, files = self._base, {}
        for path in visit.files:
            if path in visit.presumed:
                files[path] = self._entry(path, before.data(path), "settled")
            else:
                files[path] = self._entry(path, base.session.files.data(base.previous_path(path)), "unknown")
        return State(files, _context_of(visit.root), base.origin.commit, tips)

    def _entry(self, path: str, text: bytes, status: Status) -> Entry:
        return Entry(self._journal.add(text), _digest_of_lines(text), self._committed(path), status)


def _digest_of_lines(data: bytes) -> str:
    """git may change the line ends of a file as it checks it out."""
    return digest(data.replace(b"\r\n", b"\n"))


def _context_of(root: Root) -> str:
    return digest(ascii(root.context).encode())


def _is_current(state: State, files: Files) -> bool:
    return all(entry.text == digest(files.data(path)) for path, entry in state.files.items())


def _is_settled(state: State) -> bool:
    return all(entry.status == "settled" for entry in state.files.values())


def _says_the_same(one: State, other: State) -> bool:
    def entries(state: State) -> dict[str, Entry]:
        return {path: entry._replace(is_written=False) for path, entry in state.files.items()}

    return one.context == other.context and entries(one) == entries(other)
