"""Pairs the files that are gone with the new ones that they became.

git can find renames too, but only by reading the checkout through the repository's filters.
"""

import os
import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping

_LEAST_LIKENESS = 0.5
# Larger sets of candidates are not weighed against each other.
_MOST_PAIRS = 10_000


def find_renames(gone: Mapping[str, bytes], fresh: Mapping[str, bytes]) -> dict[str, str]:
    """The old path of each new file that has one."""
    found: dict[str, str] = {}
    if not gone or not fresh:
        return found
    old_words = {path: _words(data) for path, data in gone.items()}
    new_words = {path: _words(data) for path, data in fresh.items()}
    kinds: list[Callable[[str, Counter[bytes]], Hashable]] = [
        lambda path, words: (os.path.basename(path), frozenset(words.items())),
        lambda path, words: os.path.basename(path),
        lambda path, words: frozenset(words.items()),
        lambda path, words: os.path.splitext(path)[1].lower(),
    ]
    for kind in kinds:
        alike: dict[Hashable, tuple[list[str], list[str]]] = {}
        for side, files in enumerate((old_words, new_words)):
            for path, words in files.items():
                alike.setdefault(kind(path, words), ([], []))[side].append(path)
        for olds, news in alike.values():
            pairs = (
                [(old, new) for old in olds for new in news] if len(olds) * len(news) <= _MOST_PAIRS else []
            )
            scored = [
                (_likeness(old_words[old], new_words[new]), _nearness(old, new), old, new)
                for old, new in pairs
            ]
            for likeness, _, old, new in sorted(scored, reverse=True):
                if likeness >= _LEAST_LIKENESS and old in old_words and new in new_words:
                    found[new] = old
                    del old_words[old], new_words[new]
    return found


def likeness(one: bytes, other: bytes) -> float:
    """How much of their words two files share, from 0 to 1."""
    return _likeness(_words(one), _words(other))


def _words(data: bytes) -> Counter[bytes]:
    return Counter(re.findall(rb"[\w\x80-\xff]+", data))


def _likeness(one: Counter[bytes], other: Counter[bytes]) -> float:
    return (one & other).total() / max(one.total(), other.total(), 1)


def _nearness(one: str, other: str) -> int:
    return len(set(one.split(os.sep)) & set(other.split(os.sep)))
