"""Finds the earlier version of each written element of an array, or of each of a set of constants."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from operator import attrgetter
from typing import NamedTuple

from ddllint.base.sequences import Alignment, sole_owners
from ddllint.ddl.changes.fingerprints import Fingerprints
from ddllint.ddl.changes.written import descendants
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import Node

# If more items than this are gone from a migrated array, it was generated anew and not edited.
_FEW_EDITS = 2


class Item(NamedTuple):
    """An expression, with the fingerprints of the definition that it stands in."""

    keys: Fingerprints
    node: Node

    def exact(self) -> Hashable:
        return self.keys.exact(self.node)

    def leaves(self) -> Counter[Hashable]:
        return self.keys.leaves(self.node)


class _Row(NamedTuple):
    """An item is known by its `text` if it is untouched, and by its `meaning` if it was migrated."""

    item: Item
    text: Hashable
    meaning: Hashable


_Key = Callable[[_Row], Hashable]
_TEXT: _Key = attrgetter("text")
_MEANING: _Key = attrgetter("meaning")


def _values(row: _Row) -> Hashable:
    return frozenset(row.item.leaves().items())


def _is_unedited(old: _Row, new: _Row) -> bool:
    return old.text == new.text or old.meaning == new.meaning


def match_items(
    olds: Sequence[Item], news: Sequence[Item], types: tuple[Type, Type], by_order: bool
) -> dict[int, int]:
    """The old index of each new item that has one. With `by_order`, edited items are paired in their order.

    After two fields are swapped, `{2, 1}` may be an untouched item or a migrated `{1, 2}`. It is taken to be
    what most of the items are. Where that is a guess, its lists are added to `Fingerprints.ambiguous`.
    """
    in_place = {at: at for at in range(len(news))}
    if len(olds) == len(news) and all(a.exact() == b.exact() for a, b in zip(olds, news, strict=True)):
        return in_place
    rows = Alignment(_rows(olds, types), _rows(news, types))
    by_text, by_meaning = _overlap(rows, _TEXT), _overlap(rows, _MEANING)
    if _overlap_in_place(rows) >= by_text:
        return in_place
    lead = by_text - by_meaning or rows.count_in_order(_TEXT) - rows.count_in_order(_MEANING)
    _pair_half_migrated(rows)
    _pair_unedited(rows, lead >= 0)
    _pair_by_name(rows)
    rows.pair_equal(_MEANING)
    # Where the other items are migrated, what is left is more likely new than stale, as in a generated table.
    if by_order and by_meaning <= by_text and len(rows.free_olds) == len(rows.free_news):
        rows.take(zip(rows.free_olds, rows.free_news, strict=True))
    elif by_order and (by_meaning < by_text or len(rows.free_olds) <= _FEW_EDITS):
        rows.pair_by_marks(lambda row: row.item.leaves(), lambda old, new: _is_alike(olds[old], news[new]))
    for item in _ambiguous(rows, is_tie=lead == 0):
        item.keys.ambiguous.update(descendants(item.node))
    return {new: old for old, new in rows.pairs.items()}


def _ambiguous(rows: Alignment[_Row], is_tie: bool) -> list[Item]:
    """The items that are paired as stale, but could as well be current.

    After two fields are swapped, `{2, 1}, {1, 2}` may be the rows `{1, 2}, {2, 1}` reordered, or migrated by
    hand. There is no such doubt if all the rows that stay have their text and their order, unless as
    much speaks for their being migrated, as for `{1, 0}` that was `{0, 1}, {1, 0}`.
    """
    pairs = rows.paired_items()
    unedited = sum(_is_unedited(old, new) for old, new in pairs)
    if not is_tie and rows.count_in_order(_TEXT) >= unedited:
        return []
    shared = set(filter(None, _shared(rows, _MEANING)))
    stale = [(old, new) for old, new in pairs if old.meaning != new.meaning]
    return [new.item for old, new in stale if old.meaning in shared or new.meaning in shared]


def _rows(items: Sequence[Item], types: tuple[Type, Type]) -> list[_Row]:
    return [
        _Row(item, item.keys.as_written_for(item.node, types[0]), item.keys.meaning(item.node, *types))
        for item in items
    ]


def _pair_half_migrated(rows: Alignment[_Row]) -> None:
    """Pair in order, if that explains more items than taking all to be untouched, or all to be migrated.

    After two fields are swapped, `{1, 2}, {2, 1}` has become `{9, 9}, {2, 1}, {2, 1}`: the last one is stale.
    """
    pairs = [
        (old, new) for old, new in rows.in_order(_values) if _is_unedited(rows.olds[old], rows.news[new])
    ]
    if len(pairs) > max(_shared(rows, _TEXT).total(), rows.count_in_order(_MEANING)):
        rows.take(pairs)


def _pair_unedited(rows: Alignment[_Row], are_untouched: bool) -> None:
    """Pair the items that kept their values. One that gives none, like `{}`, is left for later."""
    first, second = (_TEXT, _MEANING) if are_untouched else (_MEANING, _TEXT)
    rows.pair_equal(lambda row: (row.item.exact(), row.meaning))
    rows.pair_equal(lambda row: (row.text, row.meaning))
    rows.pair_equal(lambda row: first(row) or None)
    rows.pair_equal(lambda row: second(row) or None)
    rows.pair_equal(lambda row: _values(row) or None)


def _pair_by_name(rows: Alignment[_Row]) -> None:
    """An edited item is known by a text that no other item has, like `"web"` in `{ "web", 80 }`."""
    if rows.free_olds and rows.free_news:
        old, new = (sole_owners((row, row.item.leaves()) for row in side) for side in (rows.olds, rows.news))
        names = {leaf for leaf in old.keys() & new.keys() if isinstance(leaf, str)}
        rows.pair_by_marks(lambda row: [leaf for leaf in row.item.leaves() if leaf in names])


def _is_alike(old: Item, new: Item) -> bool:
    """Whether they share most of their values, like `{1, 2, 3}` and `{1, 2, 4}`."""
    return 2 * (old.leaves() & new.leaves()).total() > max(old.leaves().total(), new.leaves().total())


def _shared(rows: Alignment[_Row], key: _Key) -> Counter[Hashable]:
    return Counter(map(key, rows.olds)) & Counter(map(key, rows.news))


def _overlap(rows: Alignment[_Row], key: _Key) -> int:
    """The number of values in the items that both sides have."""
    return sum(_size(one) * count for one, count in _shared(rows, key).items())


def _overlap_in_place(rows: Alignment[_Row]) -> int:
    """As `_overlap`, if every item is where it was, untouched or migrated. Otherwise -1."""
    pairs = list(zip(rows.olds, rows.news, strict=False))
    if len(rows.olds) != len(rows.news) or not all(_is_unedited(*pair) for pair in pairs):
        return -1
    return sum(_size(new.text if old.text == new.text else new.meaning) for old, new in pairs)


def _size(key: Hashable) -> int:
    if isinstance(key, tuple | frozenset):
        return sum(map(_size, key))
    return int(bool(key) and isinstance(key, int | str))
