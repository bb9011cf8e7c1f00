"""Bounds that keep a runaway file from exhausting time or memory. See docs/limits.md."""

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
SYNTAX_ERRORS: Final = 100

_FRAMES_PER_LEVEL: Final = 16


@contextmanager
def room_to_work() -> Iterator[None]:
    """Give the stack that NESTING levels need, and pause the collector.

    Trees and values are many small objects that all stay alive, so a collection finds nothing
    and only costs time.
    """
    frames, collecting = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(frames + NESTING * _FRAMES_PER_LEVEL)
    gc.disable()
    try:
        yield
    finally:
        sys.setrecursionlimit(frames)
        if collecting:
            gc.enable()
