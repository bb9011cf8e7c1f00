"""What the place of a schema says about whether it is a file's own."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile

_STALE = frozenset(["old", "bak", "backup", "copy", "orig", "legacy", "archive", "attic", "deprecated"])


@lru_cache(maxsize=4096)
def nearness(user: str, folder: str) -> tuple[int, bool]:
    """How far up the way from a file to a folder leads, and whether it then leads down. Less is nearer."""
    here, there = user.split(os.sep)[:-1], folder.rstrip(os.sep).split(os.sep)
    shared = sum(takewhile(bool, map(str.__eq__, here, there)))
    return len(here) - shared, len(there) > shared


def climb(user: str, folder: str) -> int:
    return nearness(user, folder)[0]


def is_placed(user: str, folder: str) -> bool:
    """Whether a folder is the file's own, or above it."""
    return not nearness(user, folder)[1]


def looks_stale(user: str, path: str) -> bool:
    """Whether the way from a file to a schema has a word like `old` in it."""
    own = path.lower().split(os.sep)[user.count(os.sep) - climb(user, os.path.dirname(path)) :]
    return not _STALE.isdisjoint(re.findall("[a-z]+", " ".join(own)))


def unsettled(user: str, taken: str, alternatives: Iterable[str]) -> list[str]:
    """The alternatives of a file that place does not rule out, nearest first."""
    own = nearness(user, os.path.dirname(taken))
    by_place = sorted(
        (nearness(user, os.path.dirname(alternative)), alternative) for alternative in alternatives
    )
    return [alternative for near, alternative in by_place if own[1] or near <= own]
