"""Finds the files under a folder."""

import os
from collections.abc import Iterator

from ddllint.workspace.files import is_within
from ddllint.workspace.patterns import Patterns, read_ignore_file

_NEVER_SOURCES = frozenset([".git", ".hg", ".svn", ".ddllint_cache", "node_modules", "__pycache__"])


def git_root(folder: str) -> str | None:
    return next((above for above in upwards(folder) if os.path.exists(os.path.join(above, ".git"))), None)


def upwards(folder: str) -> Iterator[str]:
    yield folder
    while (parent := os.path.dirname(folder)) != folder:
        yield (folder := parent)


def discover(top: str, suffixes: tuple[str, ...]) -> tuple[list[str], list[tuple[str, str]]]:
    """The files that git would not ignore, and the (folder, reason) that could not be listed.

    Links to folders are not followed, so a loop of them does no harm.
    """
    found, closed = [], []
    pending = [(top, _ignores_above(top))]
    while pending:
        folder, ignores = pending.pop()
        try:
            with os.scandir(folder) as listing:
                entries = {entry.name: entry for entry in listing}
        except OSError as error:
            closed.append((folder, (error.strerror or str(error)).lower()))
            continue
        if "pyvenv.cfg" in entries and folder != top:
            continue
        if ".gitignore" in entries and (own := read_ignore_file(entries[".gitignore"].path, folder)):
            ignores = (own, *ignores)
        for name, entry in entries.items():
            if entry.is_dir(follow_symlinks=False):
                if name not in _NEVER_SOURCES and not _is_ignored(entry.path, True, ignores):
                    pending.append((entry.path, ignores))
            elif name.lower().endswith(suffixes) and not _is_ignored(entry.path, False, ignores):
                found.append(entry.path)
    return sorted(path for path in found if not os.path.isdir(path)), sorted(closed)


def _ignores_above(top: str) -> tuple[Patterns, ...]:
    """The ignore files between a folder and its repository's root, nearest first."""
    repository = git_root(top)
    if repository is None:
        return ()
    places = [
        (os.path.join(f, ".gitignore"), f) for f in upwards(top) if f != top and is_within(f, repository)
    ]
    places.append((os.path.join(repository, ".git", "info", "exclude"), repository))
    found = tuple(patterns for place in places if (patterns := read_ignore_file(*place)))
    # Whoever names an ignored folder wants it checked.
    return () if top != repository and _is_ignored(top, True, found) else found


def _is_ignored(path: str, is_folder: bool, ignores: tuple[Patterns, ...]) -> bool:
    for patterns in ignores:
        verdict = patterns.verdict(path, is_folder)
        if verdict is not None:
            return verdict
    return False
