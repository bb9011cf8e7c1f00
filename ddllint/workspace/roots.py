"""A language's map of a workspace, as plain data: which files are checked, and with what."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ddllint.base.source import Span, display_path
from ddllint.workspace.config import Config
from ddllint.workspace.workspace import Workspace

# The `language` of the rules that read the facts from `RootMap.ambiguity`.
AMBIGUITIES = "contexts"


class Link(NamedTuple):
    """The file `user` includes `target` under `name`. `target` is None where there is no such file."""

    user: str
    name: str
    target: str | None
    # Whether the root's context adds the file, and no text names it.
    is_implicit: bool = False


class Choice(NamedTuple):
    """An inferred part of a root's context: the file `path`, in a `role` that the language names.

    If a whole `folder` was chosen, `path` is one of the files that it supplies.
    """

    role: str
    path: str
    folder: str = ""


@dataclass(frozen=True)
class RootContext:
    """What a language needs, besides a root's files, to load it. A language that needs more subclasses this.

    A root whose context and files are equal to an earlier one's gives the same program.
    """


class Alternative(NamedTuple):
    """A choice that could have been inferred in place of `taken`, and the context that it would give."""

    taken: Choice
    other: Choice
    context: RootContext
    # Equal for alternatives that are copies of each other.
    content: str


class Root(NamedTuple):
    """A file that is checked as a program."""

    path: str
    context: RootContext = RootContext()
    links: tuple[Link, ...] = ()
    choices: tuple[Choice, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    # The real paths of its files, itself first.
    files: tuple[str, ...] = ()
    # Those of them that it has without any inference.
    own_files: tuple[str, ...] = ()
    # Absent files that are taken for a build's output, because git ignores them.
    generated: tuple[str, ...] = ()
    # Choices that are tried only if the root fails, to tell the user of one with which it passes.
    fallbacks: tuple[Alternative, ...] = ()


class RootMap:
    """Which files are roots, and what was inferred for each. By default, every file is a root by itself."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def take_over(self, earlier: RootMap, changed: Sequence[str]) -> None:
        """Reuse what is still valid in a map of the same files, of which only `changed` may differ."""

    def root(self, path: str) -> Root:
        """A file as a root, whether or not it is one."""
        return Root(path)

    def context_with(self, root: Root, taken: Choice, other: Choice) -> RootContext:
        """The context that a root would have, if `other` had been inferred in place of `taken`."""
        return root.context

    def own_roots(self, path: str) -> list[str]:
        """The file itself, or for a fragment the roots that include it."""
        return [path]

    def part_names(self) -> set[str]:
        """The base names, in lower case, of the files that a root may include. They need not be sources."""
        return set()

    def roots_for(self, paths: Sequence[str]) -> list[Root]:
        """Every root whose findings these files may affect."""
        # A file that has several names is checked once.
        by_real_path = {self.workspace.files.real(path): path for path in paths}
        return [self.root(path) for path in by_real_path.values()]

    # A map that infers choices also supplies the words for them, and the way to make them explicit.

    def describe_file(self, choice: Choice) -> str:
        """What the chosen file is to its root, to follow the words `the inferred`."""
        return choice.role

    def describe_choices(self, root: Root) -> str:
        """All that was inferred for a root, to follow the word `inferred`. Empty if nothing was."""
        return ", ".join(f"{role} {display_path(folder or path)}" for role, path, folder in root.choices)

    def how_to_pin(self, root: Root, alternative: Alternative) -> str:
        """What to write so that a root gets the alternative, to follow the words `say so with`."""
        return "the config"

    def ambiguity(
        self, taken: Choice, users: Sequence[Span], candidates: Sequence[tuple[Span, int]], config: Config
    ) -> object:
        """The fact for a choice whose alternatives give the roots `users` different findings.

        Each candidate is the start of a file, and how many users fail with it. The first is that of `taken`.
        """
        raise NotImplementedError

    def config_entries(self, roots: Sequence[Root], config: Config) -> str:
        """TOML that pins this map's choices. `roots` are all those under the config, in any language."""
        return ""
