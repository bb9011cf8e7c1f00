"""Finds which elements of two sequences are the same ones."""

from collections.abc import Hashable, Iterator, Sequence

Pair = tuple[int, int]
# The exact search takes time in the square of the number of edits.
_MOST_EDITS = 400


def matches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Pair]:
    """The (old index, new index) of equal elements, in order, with few edits left between them."""
    found = _fewest_edits(old, new)
    if found is not None:
        return found
    from difflib import SequenceMatcher

    blocks = SequenceMatcher(None, old, new).get_matching_blocks()
    found = [(block.a + step, block.b + step) for block in blocks for step in range(block.size)]
    in_place = [(at, at) for at, (one, other) in enumerate(zip(old, new, strict=False)) if one == other]
    return max(in_place, found, key=len)


def gaps(pairs: Sequence[Pair], old_length: int, new_length: int) -> Iterator[tuple[range, range]]:
    """The runs of indexes that lie between ordered pairs."""
    old_start = new_start = 0
    for old, new in (*pairs, (old_length, new_length)):
        if old > old_start or new > new_start:
            yield range(old_start, old), range(new_start, new)
        old_start, new_start = old + 1, new + 1


def _fewest_edits(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Pair] | None:
    """Levenshtein's distance by diagonals. `difflib` is far from it where elements repeat, as in tables.

    For each number of edits and each diagonal (new index less old), a round holds the run of equal
    elements that gets furthest: its start and end in `old`, and the diagonal that it came from.
    """
    rounds: list[dict[int, tuple[int, int, int]]] = []
    starts, goal = {0: (0, 0)}, len(new) - len(old)
    while len(rounds) <= _MOST_EDITS:
        runs = {}
        for diagonal, (start, origin) in starts.items():
            end, limit = start, min(len(old), len(new) - diagonal)
            while end < limit and old[end] == new[end + diagonal]:
                end += 1
            runs[diagonal] = start, end, origin
        rounds.append(runs)
        if goal in runs and runs[goal][1] == len(old):
            return _trace_back(rounds, goal)
        starts = {}
        for turn, advance in (0, 1), (-1, 1), (1, 0):  # Replace, remove, insert.
            for origin, (_, end, _) in runs.items():
                diagonal, start = origin + turn, end + advance
                if starts.get(diagonal, (-1,))[0] < start <= min(len(old), len(new) - diagonal):
                    starts[diagonal] = start, origin
    return None


def _trace_back(rounds: list[dict[int, tuple[int, int, int]]], diagonal: int) -> list[Pair]:
    pairs: list[Pair] = []
    for runs in reversed(rounds):
        start, end, origin = runs[diagonal]
        pairs += [(at, at + diagonal) for at in range(end - 1, start - 1, -1)]
        diagonal = origin
    return pairs[::-1]
