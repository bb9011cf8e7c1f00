"""What the place of a schema says about whether it is a file's own."""

import os
from collections.abc import Iterable

from ddllint.workspace.paths import is_within, upwards


def climb(user: str, folder: str) -> int:
    """How far up the way from a file to a folder leads."""
    above = list(upwards(os.path.dirname(user)))
    return next((steps for steps, top in enumerate(above) if is_within(folder, top)), len(above))


def is_placed(user: str, folder: str) -> bool:
    """Whether a folder is the file's own, or above it."""
    return is_within(os.path.dirname(user), folder)


def nearness(user: str, folder: str) -> tuple[int, bool]:
    """Less is nearer."""
    return climb(user, folder), not is_placed(user, folder)


def unsettled(user: str, taken: str, rivals: Iterable[str]) -> list[str]:
    """The rivals of a file that place does not rule out, nearest first."""
    own = nearness(user, os.path.dirname(taken))
    by_place = sorted((nearness(user, os.path.dirname(rival)), rival) for rival in rivals)
    return [rival for near, rival in by_place if own[1] or near <= own]
