"""Compares folders: the nearer a schema is to a data file, the likelier it is that file's schema."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache

from ddllint.workspace.paths import is_within

_STALE = frozenset(["old", "bak", "backup", "copy", "orig", "legacy", "archive", "attic", "deprecated"])


@lru_cache(maxsize=4096)
def nearness(user: str, folder: str) -> tuple[int, bool]:
    """How many `..` the path from a file to a folder has, and whether it then descends. Less is nearer.

    From `a/doc/x.ddl`, `a/doc` is `(0, False)`, `a` is `(1, False)` and `a/src` is `(1, True)`.
    """
    here, there = user.split(os.sep)[:-1], folder.rstrip(os.sep).split(os.sep)
    shared = 0
    while shared < min(len(here), len(there)) and here[shared] == there[shared]:
        shared += 1
    return len(here) - shared, len(there) > shared


def climb(user: str, folder: str) -> int:
    """How many `..` the path from a file to a folder has."""
    return nearness(user, folder)[0]


def is_placed(user: str, folder: str) -> bool:
    """Whether a folder is the file's own, or above it."""
    return not nearness(user, folder)[1]


def looks_stale(user: str, path: str) -> bool:
    """Whether the relative path from a file to a schema has a word like `old` in it."""
    own = path.lower().split(os.sep)[user.count(os.sep) - climb(user, os.path.dirname(path)) :]
    return not _STALE.isdisjoint(re.findall("[a-z]+", " ".join(own)))


def not_outranked(user: str, taken: str, alternatives: Iterable[str]) -> list[str]:
    """The alternatives, nearest first. If `taken` is beside or above the user, farther ones are left out."""

    def place(path: str) -> tuple[int, bool]:
        return nearness(user, os.path.dirname(path))

    ordered = sorted(alternatives, key=lambda path: (place(path), path))
    if is_placed(user, os.path.dirname(taken)):
        return [path for path in ordered if place(path) <= place(taken)]
    return ordered


def parallel_project(user: str, taken: str, other: str) -> str | None:
    """The folder of another project with the same layout as the user's, if `other` is in one.

    For the user `client/run/c.ddl`, `taken` `client/ddl/t.ddl` and `other` `server/ddl/t.ddl` it is `server`.
    """
    parts = user.split(os.sep)[:-1]
    project = os.sep.join(parts[: len(parts) - climb(user, os.path.dirname(taken))])
    tail, folder = os.path.dirname(taken).removeprefix(project), os.path.dirname(other)
    parallel = folder.removesuffix(tail)
    is_apart = not is_within(parallel, project) and not is_within(project, parallel)
    return parallel if folder.endswith(tail) and is_apart else None
