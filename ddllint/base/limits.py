"""Bounds that keep a runaway file from exhausting time or memory. See docs/limits.md."""

import _thread
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

FILE_BYTES: Final = 64 * 1024 * 1024
NESTING: Final = 500
NUMBER_DIGITS: Final = 4000
# Tokens that includes may repeat. Each inclusion also costs INCLUDE_COST, so that empty files count.
REPEATED_TOKENS: Final = 5_000_000
INCLUDE_COST: Final = 50
# Numbers, pointers, arrays and structs in all values of one program.
CELLS: Final = 10_000_000
CHARACTERS_PER_CELL: Final = 8
CELLS_BESIDE_A_RUNAWAY: Final = 10_000
SYNTAX_ERRORS: Final = 100

_FRAMES_PER_LEVEL: Final = 24


class _Room:
    """Both settings belong to the process, so the first to enter changes them and the last restores."""

    lock = _thread.allocate_lock()
    users = 0
    frames = 0
    collecting = False


@contextmanager
def room_to_work() -> Iterator[None]:
    """Give the stack that NESTING levels need, and pause the collector.

    Trees and values are many small objects that all stay alive, so a collection finds nothing
    and only costs time.
    """
    with _Room.lock:
        if not _Room.users:
            _Room.frames, _Room.collecting = sys.getrecursionlimit(), gc.isenabled()
            sys.setrecursionlimit(_Room.frames + NESTING * _FRAMES_PER_LEVEL)
            gc.disable()
        _Room.users += 1
    try:
        yield
    finally:
        with _Room.lock:
            _Room.users -= 1
            if not _Room.users:
                sys.setrecursionlimit(_Room.frames)
                if _Room.collecting:
                    gc.enable()
