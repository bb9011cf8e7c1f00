"""The aligner: finds which items of an old and a new sequence are the same ones."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Generic, TypeVar

T = TypeVar("T")
# An old and a new index.
Pair = tuple[int, int]


def matches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Pair]:
    """The equal items, in order, that leave the fewest insertions, removals and replacements."""
    if old == new:
        return [(at, at) for at in range(len(old))]
    shared = set(old).intersection(new)
    if not shared:
        return []
    from rapidfuzz.distance import Levenshtein

    # rapidfuzz compares other objects by their hashes, which may collide.
    numbers = {key: number for number, key in enumerate(shared, 2)}
    before, after = [numbers.get(key, 0) for key in old], [numbers.get(key, 1) for key in new]
    # With a hint it searches near the diagonal first, so that few edits take linear time.
    edits = Levenshtein.editops(before, after, score_hint=1)
    if len(old) == len(new):
        # Of equally short ways, prefer the one in which nothing moves, as from `1, 2` to `2, 1`.
        in_place = [(at, at) for at in range(len(old)) if before[at] == after[at]]
        if len(old) - len(in_place) == len(edits):
            return in_place
    return [(block.a + at, block.b + at) for block in edits.as_matching_blocks() for at in range(block.size)]


def gaps(pairs: Sequence[Pair], old_length: int, new_length: int) -> Iterator[tuple[range, range]]:
    """The runs of indexes that lie between ordered pairs."""
    old_start = new_start = 0
    for old, new in (*pairs, (old_length, new_length)):
        if old > old_start or new > new_start:
            yield range(old_start, old), range(new_start, new)
        old_start, new_start = old + 1, new + 1


def edit_script(
    pairs: Mapping[int, int], old_length: int, new_length: int
) -> list[tuple[int | None, int | None]]:
    """Every item in order, as its old and its new index. One of them is None if it came or went."""
    steps: list[tuple[int | None, int | None]] = []
    old_next = new_next = 0
    for old, new in (*pairs.items(), (old_length, new_length)):
        if old != old_next or new != new_next:
            steps += [(at, None) for at in range(old_next, old)]
            steps += [(None, at) for at in range(new_next, new)]
        steps.append((old, new))
        old_next, new_next = old + 1, new + 1
    return steps[:-1]


class Alignment(Generic[T]):
    """Pairs items in steps. Each takes what the earlier ones left, so the strongest evidence goes first."""

    def __init__(self, olds: Sequence[T], news: Sequence[T]) -> None:
        self.olds, self.news = olds, news
        # The new index of each old one.
        self.pairs: dict[int, int] = {}
        # The indexes that are not paired yet. Dictionaries serve as ordered sets.
        self.free_olds = dict.fromkeys(range(len(olds)))
        self.free_news = dict.fromkeys(range(len(news)))
        self._anchors: list[Pair] = []

    def take(self, pairs: Iterable[Pair]) -> None:
        for old, new in list(pairs):
            self.pairs[old] = new
            del self.free_olds[old], self.free_news[new]

    def paired_items(self) -> list[tuple[T, T]]:
        return [(self.olds[old], self.news[new]) for old, new in self.pairs.items()]

    def in_order(self, key: Callable[[T], Hashable]) -> list[Pair]:
        """The `matches` of all items by a key. It pairs nothing."""
        return matches(list(map(key, self.olds)), list(map(key, self.news)))

    def count_in_order(self, key: Callable[[T], Hashable]) -> int:
        return len(self.in_order(key))

    def anchor(self, pairs: list[Pair]) -> None:
        """Take pairs that have one order on both sides. The steps that go by place work between them."""
        self.take(pairs)
        self._anchors = sorted(self._anchors + pairs)

    def pair_in_order(self, key: Callable[[T], Hashable]) -> None:
        """Pair the items with equal keys that have kept their order, as anchors."""
        found = []
        for olds, news in self._gaps():
            inner = matches([key(self.olds[at]) for at in olds], [key(self.news[at]) for at in news])
            found += [(olds[old], news[new]) for old, new in inner]
        self.anchor(found)

    def pair_equal(self, key: Callable[[T], Hashable]) -> None:
        """Pair the items with equal keys, wherever they stand. The key None equals nothing."""
        if not (self.free_olds and self.free_news):
            return
        waiting: dict[Hashable, deque[int]] = {}
        for old in self.free_olds:
            waiting.setdefault(key(self.olds[old]), deque()).append(old)
        waiting.pop(None, None)
        found = []
        for new in self.free_news:
            if queue := waiting.get(key(self.news[new])):
                found.append((queue.popleft(), new))
        self.take(found)

    def pair_by_marks(
        self, marks: Callable[[T], Iterable[Hashable]], accept: Callable[[int, int], bool] = lambda *_: True
    ) -> None:
        """Pair the items that share a mark, such as a name, which no other free item has."""
        if not (self.free_olds and self.free_news):
            return
        old_owners = sole_owners((at, marks(self.olds[at])) for at in self.free_olds)
        for mark, new in sole_owners((at, marks(self.news[at])) for at in self.free_news).items():
            old = old_owners.get(mark, -1)
            if old in self.free_olds and new in self.free_news and accept(old, new):
                self.take([(old, new)])

    def pair_by_place(self, similarity: Callable[[T, T], int]) -> None:
        """Pair the items that stand between the same anchors.

        Where one side has more, the surplus is taken to stand in one piece, at the place that leaves the
        rest most alike. From `cat` to `dog, cart`, that makes `dog` the new one.
        """
        for olds, news in list(self._gaps()):
            early = list(zip(olds, news, strict=False))
            late = list(zip(olds[-len(early) :], news[-len(early) :], strict=True))
            if early == late:
                self.take(early)
                continue
            gains = (
                similarity(self.olds[one[0]], self.news[one[1]])
                - similarity(self.olds[other[0]], self.news[other[1]])
                for one, other in zip(early, late, strict=True)
            )
            _, split = max((gain, at) for at, gain in enumerate(accumulate(gains, initial=0)))
            self.take(early[:split] + late[split:])

    def _gaps(self) -> Iterator[tuple[list[int], list[int]]]:
        """The free indexes between each two anchors, where both sides have some."""
        for old_range, new_range in gaps(self._anchors, len(self.olds), len(self.news)):
            olds = [at for at in old_range if at in self.free_olds]
            news = [at for at in new_range if at in self.free_news]
            if olds and news:
                yield olds, news


def sole_owners(marked: Iterable[tuple[T, Iterable[Hashable]]]) -> dict[Hashable, T]:
    """Each mark that only one of some owners has, with that owner."""
    owners: dict[Hashable, list[T]] = {}
    for owner, marks in marked:
        for mark in marks:
            owners.setdefault(mark, []).append(owner)
    return {mark: found[0] for mark, found in owners.items() if len(found) == 1}
