"""Pairs the files that are gone with the new ones that they became.

git can find renames too, but only by reading the checkout through the repository's filters.
"""

import os
import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from itertools import product

_LEAST_LIKENESS = 0.5
# A file that has grown or shrunk much is known by how much of the smaller version the larger one has.
_LEAST_CONTAINMENT = 0.9
# Larger sets of candidates are not weighed against each other.
_MOST_PAIRS = 10_000

Words = Counter[bytes]


def find_renames(gone: Mapping[str, bytes], fresh: Mapping[str, bytes]) -> dict[str, str]:
    """The old path of each new file that has one.

    Each of `_PASSES` pairs what the earlier ones have left. So `a/menu.ddl` is paired with a similar
    `b/menu.ddl` before `a/main.ddl` is considered.
    """
    found: dict[str, str] = {}
    if not gone or not fresh:
        return found
    old_words = {path: _words(data) for path, data in gone.items()}
    new_words = {path: _words(data) for path, data in fresh.items()}
    for kind, measure, least in _PASSES:
        alike: dict[Hashable, tuple[list[str], list[str]]] = {}
        for side, files in enumerate((old_words, new_words)):
            for path, words in files.items():
                alike.setdefault(kind(path, words), ([], []))[side].append(path)
        for olds, news in alike.values():
            if len(olds) * len(news) > _MOST_PAIRS:
                continue
            scored = [
                (measure(old_words[old], new_words[new]), _nearness(old, new), old, new)
                for old, new in product(olds, news)
            ]
            for score, _, old, new in sorted(scored, reverse=True):
                if score >= least and old in old_words and new in new_words:
                    found[new] = old
                    del old_words[old], new_words[new]
    return found


def likeness(one: bytes, other: bytes) -> float:
    """How much of their words two files share, from 0 to 1."""
    return _likeness(_words(one), _words(other))


def _words(data: bytes) -> Words:
    return Counter(re.findall(rb"[\w\x80-\xff]+", data))


def _likeness(one: Words, other: Words) -> float:
    return (one & other).total() / max(one.total(), other.total(), 1)


def _containment(one: Words, other: Words) -> float:
    return (one & other).total() / max(min(one.total(), other.total()), 1)


def _suffix(path: str, words: Words) -> str:
    return os.path.splitext(path)[1].lower()


def _nearness(one: str, other: str) -> int:
    return len(set(one.split(os.sep)) & set(other.split(os.sep)))


# What two files must have in common, how their content is compared, and the least score.
_PASSES: list[tuple[Callable[[str, Words], Hashable], Callable[[Words, Words], float], float]] = [
    (lambda path, words: (os.path.basename(path), frozenset(words.items())), _likeness, _LEAST_LIKENESS),
    (lambda path, words: os.path.basename(path), _likeness, _LEAST_LIKENESS),
    (lambda path, words: frozenset(words.items()), _likeness, _LEAST_LIKENESS),
    (_suffix, _likeness, _LEAST_LIKENESS),
    (_suffix, _containment, _LEAST_CONTAINMENT),
]
