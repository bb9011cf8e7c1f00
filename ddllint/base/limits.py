"""Bounds that keep a pathological file from exhausting time or memory. See docs/limits.md."""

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
# Once the CELLS limit has been exceeded, only the constants of at most this many cells are exported.
CELLS_BESIDE_A_RUNAWAY: Final = 10_000
SYNTAX_ERRORS: Final = 100

_FRAMES_PER_LEVEL: Final = 24


class _SavedSettings:
    """The recursion limit and the garbage collector are global: the first user saves, the last restores."""

    lock = _thread.allocate_lock()
    users = 0
    frames = 0
    collecting = False


@contextmanager
def room_to_work() -> Iterator[None]:
    """Raise the recursion limit enough for NESTING levels, and pause the garbage collector.

    Trees and values are many small objects that all stay alive, so a collection finds nothing
    and only costs time.
    """
    with _SavedSettings.lock:
        if not _SavedSettings.users:
            _SavedSettings.frames = sys.getrecursionlimit()
            _SavedSettings.collecting = gc.isenabled()
            sys.setrecursionlimit(_SavedSettings.frames + NESTING * _FRAMES_PER_LEVEL)
            gc.disable()
        _SavedSettings.users += 1
    try:
        yield
    finally:
        with _SavedSettings.lock:
            _SavedSettings.users -= 1
            if not _SavedSettings.users:
                sys.setrecursionlimit(_SavedSettings.frames)
                if _SavedSettings.collecting:
                    gc.enable()
