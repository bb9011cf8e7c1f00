"""Finds the source files under a folder: those that git keeps, or would keep."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ddllint.workspace.git import git_ignored, kept_files
from ddllint.workspace.ignores import Ignores
from ddllint.workspace.paths import is_checkout, is_within

_OF_TOOLS = frozenset([".git", ".hg", ".svn", ".ddllint_cache"])
_OF_PACKAGES = frozenset(["node_modules", "__pycache__"])

IGNORED = "ignored by git"
CHECKOUT = "in a submodule or another checkout"
PACKAGE = "in a virtual environment or node_modules"
LINKED = "behind a link to a folder"
LITTER = "left by an editor or by macOS"


class Listing(NamedTuple):
    files: list[str]
    # (folder, reason) for those that could not be listed.
    closed: Sequence[tuple[str, str]] = ()
    # The files that are outside a sparse checkout, and cannot be read.
    left_out: Sequence[str] = ()
    # The files that `--language` has not added, since their text is not plainly in that language.
    unrecognized: Sequence[str] = ()

    def under(self, folder: str) -> "Listing":
        def within(paths: Sequence[str]) -> list[str]:
            return [path for path in paths if is_within(path, folder)]

        closed = [entry for entry in self.closed if is_within(entry[0], folder)]
        return Listing(within(self.files), closed, within(self.left_out), within(self.unrecognized))


class Obstacles:
    """Why a file below `top` is passed over, apart from git's patterns."""

    def __init__(self, top: str) -> None:
        self._folders: dict[str, str | None] = {top: None}

    def of_file(self, path: str) -> str | None:
        folder, name = os.path.split(path)
        is_litter = name.startswith("._") or (name.startswith(".#") and not os.path.exists(path))
        return self.of_folder(folder) or (LITTER if is_litter else None)

    def of_folder(self, folder: str) -> str | None:
        if folder not in self._folders:
            above = self.of_folder(os.path.dirname(folder))
            if above in (None, PACKAGE):  # A checkout or a link inside a package is the stronger reason.
                self._folders[folder] = _obstacle(folder) or above
            else:
                self._folders[folder] = above
        return self._folders[folder]


def _obstacle(folder: str) -> str | None:
    if _is_link(folder):
        return LINKED
    if is_checkout(folder):
        return CHECKOUT
    if os.path.basename(folder) in _OF_PACKAGES or os.path.exists(os.path.join(folder, "pyvenv.cfg")):
        return PACKAGE
    return None


def _is_link(folder: str) -> bool:
    """A junction on Windows is no symbolic link, but can loop like one."""
    if os.name != "nt":
        return os.path.islink(folder)
    return os.path.normcase(os.path.realpath(folder)) != os.path.normcase(folder)


def discover(top: str, suffixes: tuple[str, ...]) -> Listing:
    """The files of a workspace as git lists them. Without git, the folders are walked."""
    kept = kept_files(top, suffixes) if is_checkout(top) else None
    if kept is None:
        return _walk_unignored(top, suffixes, Ignores(top))
    tags, unlisted = kept
    obstacles, files = Obstacles(top), []
    for path, tag in tags.items():
        obstacle = obstacles.of_file(path)
        if tag != "?" and obstacle in (PACKAGE, CHECKOUT):
            obstacle = None  # A tracked file is the user's own, even in such a folder.
        if obstacle is None and _is_entry(path):
            files.append(path)
    closed = sorted((folder, reason) for folder, reason in unlisted if not obstacles.of_folder(folder))
    left_out = sorted(path for path, tag in tags.items() if tag == "S" and not os.path.lexists(path))
    return Listing(sorted(files), closed, left_out)


def discover_ignored(folder: str, suffixes: tuple[str, ...]) -> Listing:
    """The files of a folder that the workspace's own listing leaves out."""
    return _walk_unignored(folder, suffixes, Ignores(folder, outer=False))


def ignored(top: str, paths: Sequence[str]) -> set[str]:
    """Those of some paths that git ignores, or would."""
    paths = [path for path in paths if path != top and is_within(path, top)]
    if is_checkout(top):
        if (found := git_ignored(top, paths)) is not None:
            return found
        # git gives up at one path behind a link or in a submodule. Halving finds it, unless git
        # cannot even answer for a plain name.
        half = len(paths) // 2
        if half and git_ignored(top, [os.path.join(top, ".gitignore")]) is not None:
            return ignored(top, paths[:half]) | ignored(top, paths[half:])
    return set(filter(Ignores(top).covers, paths))


def _is_entry(path: str) -> bool:
    """git also lists tracked files that are deleted. A broken link stays, to be reported."""
    return os.path.isfile(path) or (os.path.lexists(path) and not os.path.isdir(path))


def _walk_unignored(top: str, suffixes: tuple[str, ...], ignores: Ignores) -> Listing:
    obstacles = Obstacles(top)
    found = walk(top, suffixes, lambda path: not obstacles.of_folder(path) and not ignores.hides(path, True))
    files = [path for path in found.files if not obstacles.of_file(path) and not ignores.hides(path, False)]
    return Listing(files, found.closed)


def walk(top: str, suffixes: tuple[str, ...], enters: Callable[[str], bool] = lambda _: True) -> Listing:
    """Links to folders are not followed, so a loop of them does no harm."""
    files, closed, pending = [], [], [top]
    while pending:
        folder = pending.pop()
        try:
            with os.scandir(folder) as listing:
                entries = list(listing)
        except OSError as error:
            closed.append((folder, (error.strerror or str(error)).lower()))
            continue
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                if entry.name not in _OF_TOOLS and not _is_link(entry.path) and enters(entry.path):
                    pending.append(entry.path)
            elif entry.name.lower().endswith(suffixes) and not os.path.isdir(entry.path):
                files.append(entry.path)
    return Listing(sorted(files), sorted(closed))
