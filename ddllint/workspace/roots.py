"""A language's map of a workspace, as plain data: which files are checked, and with what."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ddllint.workspace.workspace import Workspace

PRELUDE = "prelude"


class Link(NamedTuple):
    """The file `user` draws in `target` under `name`. `target` is None where there is no such file."""

    user: str
    name: str
    target: str | None
    is_prelude: bool = False


class Guess(NamedTuple):
    """A part of a context that nobody stated: a prelude, or the `folder` of the device `role`.

    `path` is the prelude, or a file that the folder serves.
    """

    role: str
    path: str
    folder: str = ""


class Alternative(NamedTuple):
    """What could as well have been guessed in place of `taken`, and the context that it would give."""

    taken: Guess
    other: Guess
    context: object
    # Equal for alternatives that are copies of each other.
    content: str


class Root(NamedTuple):
    """A file that is checked as a program. `context` is the language's own data, compared by `repr`."""

    path: str
    context: object = None
    links: tuple[Link, ...] = ()
    guesses: tuple[Guess, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    # The real paths of its files, itself first; and of those that it has whatever is guessed.
    files: tuple[str, ...] = ()
    own_files: tuple[str, ...] = ()
    # Absent files that are taken for a build's output, because git ignores them.
    generated: tuple[str, ...] = ()


class RootMap:
    """The map of a language of single files: each is its own root."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def take_over(self, earlier: RootMap, changed: Sequence[str]) -> None:
        """Keep what still holds of a map of the same files, of which only `changed` may have other bytes."""

    def root(self, path: str) -> Root:
        """A file as a root, whether or not it is one."""
        return Root(path)

    def context_with(self, root: Root, taken: Guess, other: Guess) -> object:
        """The context that a root would have, if `other` had been guessed in place of `taken`."""
        return root.context

    def own_roots(self, path: str) -> list[str]:
        """The file itself, or for a fragment the roots that include it."""
        return [path]

    def part_names(self) -> set[str]:
        """The base names, in lower case, of the files that a root may draw in. They need not be sources."""
        return set()

    def roots_for(self, paths: Sequence[str]) -> list[Root]:
        """Every root on which these files have a bearing."""
        # A file that has several names is checked once.
        return [
            self.root(path) for path in {self.workspace.files.real(path): path for path in paths}.values()
        ]
