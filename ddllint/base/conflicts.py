"""Finds the markers that git leaves in a file after a failed merge, in text of any language."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

_MARKER = re.compile(r"(?<![^\r\n])(?:([<|>])\1{6,}(?: [^\r\n]*)?|={7,}[ \t]*)(?![^\r\n])")


class Conflict(NamedTuple):
    """The offsets of a conflict. The "ours" side runs from `ours`, where the first marker ends, to `theirs`.

    The remains of a half-resolved conflict have an empty side: `ours == theirs`.
    """

    start: int
    ours: int
    theirs: int
    end: int


def find_conflicts(text: str, is_code: Callable[[int], bool]) -> Iterator[Conflict]:
    """`is_code` says whether an offset lies outside comments, where a marker is only text."""
    markers = [match for match in _MARKER.finditer(text) if is_code(match.start())]
    index = 0
    while index < len(markers):
        first = last = index
        while last + 1 < len(markers) and markers[last][0][0] != ">" and markers[last + 1][0][0] != "<":
            last += 1
        start, ours = markers[first].span()
        yield Conflict(start, ours, markers[first + 1].start() if last > first else ours, markers[last].end())
        index = last + 1
