"""Finds the constants that have another name, as when a generator numbers them anew after an insertion."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import accumulate

from ddllint.base.sequences import Pair, gaps, matches
from ddllint.ddl.semantics.definitions import Constant, Pointer
from ddllint.ddl.semantics.types import IntType

_NUMBER = re.compile(r"\d+")


def series_of(name: str) -> str:
    """The same for names that differ only in their numbers."""
    return _NUMBER.sub("0", name)


def renamed_constants(
    old: Mapping[str, Constant], new: Mapping[str, Constant], content: Callable[[Constant], Hashable]
) -> dict[Constant, Constant | None]:
    """What each old constant has become, unless that is the new one of its name.

    `content` is equal for equal values, whatever their pointers reach. A name that stays is taken to mean
    another constant only within a numbered series, like `o1`, `o2`, `o3`.
    """
    later: dict[Constant, Constant | None] = {}
    series: dict[str, tuple[list[Constant], list[Constant]]] = {}
    for side, constants in enumerate((old, new)):
        for name, constant in constants.items():
            series.setdefault(series_of(name), ([], []))[side].append(constant)
    for olds, news in series.values():
        if olds and news and len(olds) + len(news) > 2:
            later |= _renumbered(olds, news, content)
    taken = {*later.values(), *(new[name] for name in old if name in new and old[name] not in later)}
    gone = [one for name, one in old.items() if later.get(one, new.get(name)) is None]
    fresh = [one for one in new.values() if one not in taken] if gone else []
    olds_by_content, news_by_content = (_unique(side, content) for side in (gone if fresh else [], fresh))
    later |= {one: news_by_content[key] for key, one in olds_by_content.items() if key in news_by_content}
    return {one: other for one, other in later.items() if other is not new.get(one.name)}


def exchanged_constants(
    old: Mapping[str, Constant], new: Mapping[str, Constant], content: Callable[[Constant], Hashable]
) -> dict[Constant, Constant | None]:
    """The numbered constants that have only taken each other's names."""
    shared = [name for name in old if name in new and _NUMBER.search(name)]
    names = [name for name in shared if content(old[name]) != content(new[name])]
    olds, news = (_unique([side[name] for name in names], content) for side in (old, new))
    return {olds[key]: news[key] for key in olds} if olds.keys() == news.keys() else {}


def _unique(constants: list[Constant], content: Callable[[Constant], Hashable]) -> dict[Hashable, Constant]:
    found: dict[Hashable, list[Constant]] = {}
    for constant in constants:
        found.setdefault(content(constant), []).append(constant)
    return {key: own[0] for key, own in found.items() if len(own) == 1}


def _renumbered(
    olds: list[Constant], news: list[Constant], content: Callable[[Constant], Hashable]
) -> dict[Constant, Constant | None]:
    """Empty unless pairing by content leaves fewer differences than pairing by name does."""
    has_same_names = {one.name for one in olds} == {one.name for one in news}
    if has_same_names and all(isinstance(one.type, IntType) for one in news):
        return {}  # Numbers that all went up by one look renumbered, but have changed.
    old_keys, new_keys = ([_with_targets(one, content) for one in side] for side in (olds, news))
    by_name = [
        {one.name: key for one, key in zip(*side, strict=True)}
        for side in ((olds, old_keys), (news, new_keys))
    ]
    differing = sum(by_name[0].get(name) != by_name[1].get(name) for name in by_name[0] | by_name[1])
    if differing < 2:
        return {}
    anchors = matches(old_keys, new_keys)
    edited = [
        pair for gap in gaps(anchors, len(olds), len(news)) for pair in _edited(olds, news, gap, content)
    ]
    if len(olds) + len(news) - 2 * len(anchors) - len(edited) >= differing:
        return {}
    later: dict[Constant, Constant | None] = dict.fromkeys(olds)
    return later | {olds[old]: news[new] for old, new in (*anchors, *edited)}


def _with_targets(constant: Constant, content: Callable[[Constant], Hashable]) -> Hashable:
    """Generated constants often differ only in what they point to."""
    targets = (one.constant for one in constant.task.pointers if isinstance(one, Pointer) and one.constant)
    return content(constant), frozenset(map(content, dict.fromkeys(targets)))


def _edited(
    olds: list[Constant],
    news: list[Constant],
    gap: tuple[range, range],
    content: Callable[[Constant], Hashable],
) -> Iterator[Pair]:
    """Between two pairs of equal constants: those with the same content, and then those of the same type."""
    old_range, new_range = gap
    same = matches([content(olds[at]) for at in old_range], [content(news[at]) for at in new_range])
    yield from ((old_range[old], new_range[new]) for old, new in same)

    def likeness(old: int, new: int) -> int:
        one, other = olds[old_range[old]], news[new_range[new]]
        return (str(one.type) == str(other.type)) * (1 + (one.name == other.name))

    for inner in gaps(same, len(old_range), len(new_range)):
        yield from (
            (old_range[old], new_range[new]) for old, new in pair_runs(*inner, likeness) if likeness(old, new)
        )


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
