"""Finds the earlier version of each element of an array, or of each of a set of constants."""

from collections import Counter, deque
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from ddllint.base.sequences import Pair, matches
from ddllint.ddl.changes.fingerprints import Fingerprints
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import Node

# Larger sets of edited items are not weighed against each other.
_MOST_PAIRS = 2500
# If more items than this are gone from a migrated array, it was generated anew and not edited.
_FEW_EDITS = 2


class Item(NamedTuple):
    """An expression, with the fingerprints of the definition that it stands in."""

    keys: Fingerprints
    node: Node


def match_items(
    olds: Sequence[Item], news: Sequence[Item], types: tuple[Type, Type], by_order: bool
) -> dict[int, int]:
    """The old index of each new item that has one. With `by_order`, edited items are paired in their order.

    An item is known by its text if it is untouched, and by its meaning if it was migrated. Either alone
    would take a migrated `{2, 1}` for another item that was `{2, 1}` before.
    """
    sides = olds, news
    if len(olds) == len(news) and all(
        a.keys.exact(a.node) == b.keys.exact(b.node) for a, b in zip(*sides, strict=True)
    ):
        return {at: at for at in range(len(news))}
    meanings = [[keys.meaning(node, *types) for keys, node in side] for side in sides]
    if meanings[0] == meanings[1] and not any(keys.lineage.has_lost_fields for keys, _ in olds[:1]):
        return {at: at for at in range(len(news))}
    texts = [[keys.as_written_for(node, types[0]) for keys, node in side] for side in sides]
    by_text, by_meaning = _overlap(*texts), _overlap(*meanings)
    if _overlap_in_place(texts, meanings) >= by_text:
        return {at: at for at in range(len(news))}
    is_untouched = by_text > by_meaning or (by_text == by_meaning and _in_order(texts) > _in_order(meanings))
    found = Matching(len(olds), len(news))
    exact = [[keys.exact(node) for keys, node in side] for side in sides]
    kinds = [
        _joined(exact, meanings),
        _joined(texts, meanings),
        *((texts, meanings) if is_untouched else (meanings, texts)),
    ]
    for old_keys, new_keys in kinds:
        # An item that gives no values is no evidence, and is paired last.
        found.pair_equal(*([key or None for key in keys].__getitem__ for keys in (old_keys, new_keys)))
    found.pair_equal(lambda at: _all_values(olds[at]), lambda at: _all_values(news[at]))
    found.pair_by_unique_text(olds, news)
    found.pair_equal(meanings[0].__getitem__, meanings[1].__getitem__)
    # Where the other items are migrated, what is left is more likely new than stale, as in a generated table.
    if by_order and by_meaning <= by_text and len(found.free_olds) == len(found.free_news):
        found.pairs.update(zip(found.free_news, found.free_olds, strict=True))
    elif by_order and (by_meaning < by_text or len(found.free_olds) <= _FEW_EDITS):
        found.pair_by_shared_values(olds, news)
    return found.pairs


def align_items(olds: Sequence[Item], news: Sequence[Item], types: tuple[Type, Type]) -> list[Pair]:
    """The most items that are in their old order, and are either all migrated or all untouched."""
    meanings = ([keys.meaning(node, *types) for keys, node in side] for side in (olds, news))
    texts = ([keys.as_written_for(node, types[0]) for keys, node in side] for side in (olds, news))
    return max(matches(*meanings), matches(*texts), key=len)


def _joined(one: list[list[Hashable]], other: list[list[Hashable]]) -> list[list[Hashable]]:
    return [list(zip(*side, strict=True)) for side in zip(one, other, strict=True)]


def _overlap(old: list[Hashable], new: list[Hashable]) -> int:
    """How many values the items that are on both sides account for."""
    return sum(_size(key) * count for key, count in (Counter(old) & Counter(new)).items())


def _overlap_in_place(texts: list[list[Hashable]], meanings: list[list[Hashable]]) -> int:
    """As `_overlap`, if every item is where it was, untouched or migrated. Otherwise -1."""
    if len(texts[0]) != len(texts[1]):
        return -1
    total = 0
    for old_text, new_text, old_meaning, new_meaning in zip(*texts, *meanings, strict=True):
        if old_text != new_text and old_meaning != new_meaning:
            return -1
        total += _size(new_text if old_text == new_text else new_meaning)
    return total


def _size(key: Hashable) -> int:
    if isinstance(key, tuple | frozenset):
        return sum(map(_size, key))
    return int(bool(key) and isinstance(key, int | str))


def _in_order(keys: list[list[Hashable]]) -> int:
    return len(matches(*keys))


def _all_values(item: Item) -> Hashable:
    """None for an item that has nothing to be known by."""
    return frozenset(item.keys.leaves(item.node).items()) or None


class Matching:
    def __init__(self, old_count: int, new_count: int) -> None:
        self.pairs: dict[int, int] = {}
        # Dictionaries serve as ordered sets.
        self.free_olds, self.free_news = dict.fromkeys(range(old_count)), dict.fromkeys(range(new_count))

    def _pair(self, old: int, new: int) -> None:
        self.pairs[new] = old
        del self.free_olds[old], self.free_news[new]

    def pair_equal(self, old_key: Callable[[int], Hashable], new_key: Callable[[int], Hashable]) -> None:
        """Equal items are paired in their order."""
        waiting: dict[Hashable, deque[int]] = {}
        for at in self.free_olds if self.free_news else ():
            if (key := old_key(at)) is not None:
                waiting.setdefault(key, deque()).append(at)
        for at in list(self.free_news) if waiting else ():
            if queue := waiting.get(new_key(at)):
                self._pair(queue.popleft(), at)

    def pair_by_unique_text(self, olds: Sequence[Item], news: Sequence[Item]) -> None:
        """An edited item is known by a text, such as its name, that no other item has."""
        if not (self.free_olds and self.free_news):
            return
        old_homes, new_homes = _unique_texts(olds), _unique_texts(news)
        for text, new in new_homes.items():
            if new in self.free_news and (old := old_homes.get(text, -1)) in self.free_olds:
                self._pair(old, new)

    def pair_by_shared_values(self, olds: Sequence[Item], news: Sequence[Item]) -> None:
        """An edited item is known by having most of the values of one that is gone, if no other has."""
        if len(self.free_olds) * len(self.free_news) > _MOST_PAIRS:
            return
        alike = [
            (old, new) for old in self.free_olds for new in self.free_news if _is_alike(olds[old], news[new])
        ]
        old_counts, new_counts = (Counter(pair[side] for pair in alike) for side in (0, 1))
        for old, new in alike:
            if old_counts[old] == new_counts[new] == 1:
                self._pair(old, new)


def _is_alike(old: Item, new: Item) -> bool:
    one, other = old.keys.leaves(old.node), new.keys.leaves(new.node)
    return 2 * (one & other).total() > max(one.total(), other.total())


def _unique_texts(items: Sequence[Item]) -> dict[str, int]:
    homes: dict[str, list[int]] = {}
    for at, (keys, node) in enumerate(items):
        for leaf in keys.leaves(node):
            if isinstance(leaf, str):
                homes.setdefault(leaf, []).append(at)
    return {text: found[0] for text, found in homes.items() if len(found) == 1}
