"""The input of editor features: a document, and what they may ask about the workspace around it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol, Self, TypeVar

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, display_path
from ddllint.lint.editor.moves import Moves
from ddllint.lint.finding import Finding
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_read_only, is_within
from ddllint.workspace.roots import Alternative, Root
from ddllint.workspace.workspace import Workspace

Index = TypeVar("Index")


class Plugins(Protocol):
    """What the plugins' hooks add to editor features."""

    def hover(self, program: Any, name: str) -> list[str]: ...

    def mentions(self, program: Any) -> Sequence[Any]: ...


class Project(Protocol):
    """One workspace, whose programs are loaded on demand and kept until one of their files changes."""

    @property
    def workspace(self) -> Workspace: ...

    def own_roots(self, path: str) -> list[str]:
        """The file itself, or for a fragment the roots that include it."""

    def all_roots(self, path: str) -> list[str]:
        """The roots that `ddllint check` would check for this file."""

    def root(self, path: str) -> Root: ...

    def findings(self, root: str) -> list[Finding]: ...

    def ambiguities(self, root: str) -> list[Alternative]:
        """The alternatives to a root's inferred context that would give other findings."""

    def index(self, root: str, source: Source, build: Callable[[Any, Plugins], Index]) -> Index | None:
        """`build(program, plugins)`, computed once for a root. None if `source` is not in its program."""


class Snapshot(Protocol):
    """One consistent view of the open documents and the disk."""

    @property
    def files(self) -> Files: ...

    def project(self, path: str) -> Project: ...

    def is_open(self, path: str) -> bool: ...

    def is_in_editor_folder(self, path: str) -> bool: ...

    def roots_for(self, paths: Iterable[str]) -> list[str]:
        """The roots, of any project, whose programs may contain one of these files."""

    def with_text(self, path: str, text: str) -> Snapshot:
        """A separate view, in which an open document has other text."""

    def with_contents(self, changes: Mapping[str, bytes]) -> Snapshot:
        """A separate view, in which the disk is read again and these files have other bytes."""

    def with_moves(self, moves: Moves, changes: Mapping[str, bytes]) -> Snapshot:
        """A separate view, in which these files have other bytes and then the moves are made."""


# Gives a language's index of one root's program, or None if the program does not contain the source.
IndexLoader = Callable[[Project, str, Source], Index | None]


class Document:
    """A file as the editor sees it. `path` is the editor's name for it, which may lead through a link."""

    def __init__(self, snapshot: Snapshot, path: str, source: Source) -> None:
        self.snapshot, self.path, self.source = snapshot, path, source
        self.project = snapshot.project(path)

    def in_snapshot(self, snapshot: Snapshot) -> Self:
        source = snapshot.files.read(self.path)
        return type(self)(snapshot, self.path, source) if isinstance(source, Source) else self

    def require_editable(self, paths: Iterable[str]) -> None:
        """Raise UsageError unless an edit that starts in this document may change these real paths."""
        root = self.project.workspace.root
        for path in sorted(paths):
            if reason := self._why_not_editable(path):
                raise UsageError(f"{display_path(path, root)} would have to change, but {reason}")

    def _why_not_editable(self, path: str) -> str | None:
        own = self.project.workspace
        is_inside = is_within(path, own.root)
        if not is_inside and not self.snapshot.is_in_editor_folder(path):
            return "it is outside the workspace"
        space = own if is_inside else self.snapshot.project(path).workspace
        if space.is_borrowed(path):
            return "it belongs to another checkout"
        if space.is_excluded(path):
            return "the config excludes it"
        return "it is read-only" if is_read_only(path) else None

    def load_indexes(self, load: IndexLoader[Index], with_dependents: bool = False) -> Iterator[Index]:
        """The index of each program that includes the file.

        `with_dependents` adds the programs that have it as a prelude or a virtual include.
        """
        project, found = self.project, False
        roots = list(project.own_roots(self.path))
        if with_dependents:
            roots += project.all_roots(self.path)
        for root in dict.fromkeys(roots):
            if (index := load(project, root, self.source)) is not None:
                found = True
                yield index
        # An error in a root may have cut off the include that leads here.
        if not found and (index := load(project, self.path, self.source)) is not None:
            yield index


def indexes_by_root(snapshot: Snapshot, source: Source, load: IndexLoader[Index]) -> dict[str, Index]:
    """One for each program, of any project, that contains a file."""
    loaded = {root: load(snapshot.project(root), root, source) for root in snapshot.roots_for([source.path])}
    return {root: index for root, index in loaded.items() if index is not None}
