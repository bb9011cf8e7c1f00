"""What `migrate` last wrote: which of the journal's states still hold, and the recording of new ones."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ddllint.checking.run.session import Session
from ddllint.lint.comparison import Earlier
from ddllint.lint.language import BaseProgram
from ddllint.workspace.commits import resolve
from ddllint.workspace.files import Files, digest
from ddllint.workspace.journal import Entry, Journal, State, Status
from ddllint.workspace.roots import Root

if TYPE_CHECKING:
    from ddllint.checking.revisions.base_revision import BaseRevision

# For a root that is never migrated in full. Each costs an evaluation.
_MAX_STATES = 8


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

    @cached_property
    def _head(self) -> BaseRevision:
        commit = resolve(self._top, "HEAD")
        return self._base.other(commit) if commit and commit != self._base.origin.commit else self._base

    def _committed(self, path: str) -> str | None:
        if self._head.disk.is_unversioned(path):
            return None
        data = self._head.disk.read(path)
        return _digest_of_lines(data) if isinstance(data, bytes) else ""

    def _valid(self, root: Root, files: Files) -> Iterator[tuple[State, set[str]]]:
        """Each state that still says something, with the files about which it does."""
        roots = self._journal.roots
        if not roots:
            return
        for state in roots.get(root.path) or roots.get(self._base.previous_path(root.path), []):
            if state.context == _context_of(root) and (known := self._known_files(state, files)):
                yield state, known

    def _known_files(self, state: State, files: Files) -> set[str]:
        """A commit outdates the state of the files that it changes, but an ignored file has no other."""
        entries = {path: entry for path, entry in state.files.items() if entry.status != "unknown"}
        outdated = {path for path, entry in state.files.items() if entry.committed != self._committed(path)}
        if not outdated:
            return set(entries)
        known = set()
        for path in entries.keys() - outdated:
            if entries[path].committed is None:
                is_known = entries[path].text == digest(files.data(path))
            else:
                is_known = entries[path].is_edited
            if is_known:
                known.add(path)
        return known

    def known_files(self, root: Root, files: Files) -> set[str]:
        return {path for _, known in self._valid(root, files) for path in known}

    def is_ahead(self, root: Root, files: Files) -> bool:
        """Whether an ignored file was last seen with other files than today's, which git cannot show."""
        for state, known in self._valid(root, files):
            if any(state.files[path].committed is None for path in known) and not _is_current(state, files):
                return True
        return False

    def steps(
        self, session: Session, root: Root, program: BaseProgram, schemas: Sequence[str]
    ) -> Iterator[Earlier[BaseProgram]]:
        base, paths = self._base, {source.path for source in program.sources}
        for state, known in self._valid(root, session.files):
            if self._is_undone(state, schemas, session.files):
                continue
            earlier = program if _is_current(state, session.files) else self._program(session, root, state)
            if earlier is None or type(earlier) is not type(program):
                continue
            # Data that is up to date since one revision may be stale since another.
            settled = {
                base.current_path(path)
                for path, entry in state.files.items()
                if entry.status == "settled"
                and (state.revision == base.origin.commit or entry.committed is None)
            }
            unknown = paths - known - set(map(base.current_path, known))
            yield Earlier(earlier, base.origin.option, False, is_step=True, settled=settled, unknown=unknown)

    def _is_undone(self, state: State, schemas: Sequence[str], files: Files) -> bool:
        """Whether the data was restored since, as by `git checkout`, and the schema is as the state has it."""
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

    def _program(self, session: Session, root: Root, state: State) -> BaseProgram | None:
        texts = self._journal.texts(state)
        if texts is None:
            return None
        renamed = {self._base.current_path(path): text for path, text in texts.items()}
        return session.with_files(Files(renamed | texts, session.files)).load(root).program

    def record(self, visits: Sequence[Visit], unchanged: Sequence[Root], before: Files, after: Files) -> None:
        """`before` and `after` are the files around a migration. git knows the `unchanged` roots."""
        roots = self._journal.roots
        # While one root waits for a directive, the others need the states to which it will refer.
        is_finished = not any(visit.stale for visit in visits)
        if is_finished:
            for root in unchanged:
                if not any(map(self._base.disk.is_unversioned, root.files)):
                    roots.pop(root.path, None)
        for visit in visits:
            states = [state for state, _ in self._valid(visit.root, before)]
            if is_finished:
                states = _since_settled(states)
            if visit.presumed:
                states.append(self._presumption(visit, before))
            files = {
                path: self._entry(path, after.data(path), "open" if path in visit.stale else "settled")
                for path in visit.files
            }
            latest = State(files, _context_of(visit.root), self._base.origin.commit)
            states = [*(one for one in states if one != latest), latest]
            del states[1 : 1 - _MAX_STATES]
            roots[visit.root.path] = states
        for path in [path for path in roots if not after.disk.exists(path)]:
            del roots[path]
        self._journal.save()

    def _presumption(self, visit: Visit, before: Files) -> State:
        """An ignored file with the revision's schema. Otherwise a commit would make it look up to date."""
        base, files = self._base, {}
        for path in visit.files:
            if path in visit.presumed:
                files[path] = self._entry(path, before.data(path), "settled")
            else:
                files[path] = self._entry(path, base.session.files.data(base.previous_path(path)), "unknown")
        return State(files, _context_of(visit.root), base.origin.commit)

    def _entry(self, path: str, text: bytes, status: Status) -> Entry:
        committed = self._committed(path)
        return Entry(self._journal.add(text), committed, committed != _digest_of_lines(text), status)


def _digest_of_lines(data: bytes) -> str:
    """git may change the line ends of a file as it checks it out."""
    return digest(data.replace(b"\r\n", b"\n"))


def _context_of(root: Root) -> str:
    return digest(ascii(root.context).encode())


def _is_current(state: State, files: Files) -> bool:
    return all(entry.text == digest(files.data(path)) for path, entry in state.files.items())


def _since_settled(states: list[State]) -> list[State]:
    """No list can be written for a state before one in which all were up to date."""
    for at in reversed(range(len(states))):
        if all(entry.status == "settled" for entry in states[at].files.values()):
            return states[at:]
    return states
