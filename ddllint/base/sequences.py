"""Finds which elements of two sequences are the same ones."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import accumulate

Pair = tuple[int, int]
# The exact search takes time in the square of the number of edits.
_MAX_EDITS = 400


def matches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Pair]:
    """The (old index, new index) of equal elements, in order, with few edits left between them."""
    if set(old).isdisjoint(new):
        return []
    found = _fewest_edits(old, new)
    if found is not None:
        return found
    # There are very many edits. Elements that occur once on each side cut the task into small ones.
    anchors = _unique_in_order(old, new)
    found = list(anchors)
    for olds, news in gaps(anchors, len(old), len(new)):
        before, after = old[olds.start : olds.stop], new[news.start : news.stop]
        inner = _fewest_edits(before, after) if anchors else None
        found += [(olds[a], news[b]) for a, b in inner or _around_one_block(before, after)]
    alternatives = _around_one_block(old, new), sorted(found)
    return min(
        alternatives, key=lambda pairs: sum(max(map(len, gap)) for gap in gaps(pairs, len(old), len(new)))
    )


def gaps(pairs: Sequence[Pair], old_length: int, new_length: int) -> Iterator[tuple[range, range]]:
    """The runs of indexes that lie between ordered pairs."""
    old_start = new_start = 0
    for old, new in (*pairs, (old_length, new_length)):
        if old > old_start or new > new_start:
            yield range(old_start, old), range(new_start, new)
        old_start, new_start = old + 1, new + 1


def _unique_in_order(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Pair]:
    """The longest run of such elements that has one order on both sides, by patience sorting."""
    old_counts, new_counts = Counter(old), Counter(new)
    places = {key: at for at, key in enumerate(new) if old_counts[key] == new_counts[key] == 1}
    piles: list[Pair] = []
    below: dict[Pair, Pair | None] = {}
    for pair in ((at, places[key]) for at, key in enumerate(old) if key in places):
        height = bisect_left(piles, pair[1], key=lambda top: top[1])
        below[pair] = piles[height - 1] if height else None
        piles[height : height + 1] = [pair]
    run = piles[-1:]
    while run and (previous := below[run[-1]]):
        run.append(previous)
    return run[::-1]


def _around_one_block(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Pair]:
    """The equal elements, if one block came or went and the others stayed in place."""
    pairs = pair_runs(range(len(old)), range(len(new)), lambda a, b: old[a] == new[b])
    return [(a, b) for a, b in pairs if old[a] == new[b]]


def pair_runs(olds: range, news: range, similarity: Callable[[int, int], int]) -> list[Pair]:
    """Of unequal runs, the surplus is taken to stand in one piece where it leaves the rest most alike."""
    count = min(len(olds), len(news))
    early = list(zip(olds[:count], news[:count], strict=True))
    late = list(zip(olds[len(olds) - count :], news[len(news) - count :], strict=True))
    if early == late:
        return early
    gains = [
        0,
        *accumulate(similarity(*one) - similarity(*other) for one, other in zip(early, late, strict=True)),
    ]
    split = max(range(len(gains)), key=lambda at: (gains[at], at))
    return early[:split] + late[split:]


def _fewest_edits(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Pair] | None:
    """Levenshtein's distance by diagonals. `difflib` is far from it where elements repeat, as in tables.

    For each number of edits and each diagonal (new index less old), a round holds the run of equal
    elements that gets furthest: its start and end in `old`, and the diagonal that it came from.
    """
    longest = max(len(old), len(new))
    if longest > _MAX_EDITS and longest - (Counter(old) & Counter(new)).total() > _MAX_EDITS:
        return None
    rounds: list[dict[int, tuple[int, int, int]]] = []
    starts, goal = {0: (0, 0)}, len(new) - len(old)
    while len(rounds) <= _MAX_EDITS:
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
