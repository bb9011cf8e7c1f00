"""Decides that a name is a typo, where it could also be a name in its own right."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ddllint.plugin import closest, is_misspelling, words_in

_MAX_TYPOS = 2


def _is_typo(name: str, meant: str) -> bool:
    """True for `DefaultIner` and `DefaultInner`.

    False where the difference makes another word, as in `PadX` and `PadY`, or `MinSize` and `MaxSize`.
    """
    if not is_misspelling(name, meant):
        return False
    own, other = words_in(name), words_in(meant)
    if len(own) != len(other):
        return True
    return not any(_is_another_word(*pair) for pair in zip(own, other, strict=True))


def typos_among(names: Iterable[str], targets: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name with each target that it is a typo for.

    Comparing their letters first spares a clean check the import of the library for edit distances.
    """
    letters_of = {target: set(target.lower()) for target in targets}
    for name in names:
        letters = set(name.lower())
        for target, wanted in letters_of.items():
            is_close = abs(len(name) - len(target)) <= _MAX_TYPOS and len(letters ^ wanted) <= 2 * _MAX_TYPOS
            if is_close and _is_typo(name, target):
                yield name, target


def _is_another_word(word: str, meant: str) -> bool:
    """A word of one or two letters has no room for a wrong letter, and one of up to five not for two."""
    if len(word) != len(meant) or sorted(word) == sorted(meant):
        return False
    wrong = sum(one != other for one, other in zip(word, meant, strict=True))
    return len(word) <= 2 or (len(word) <= 5 and wrong > 1)


def misspelt_one(name: str, candidates: Sequence[str]) -> str | None:
    """The candidate that `name` is a typo for. `step4` beside `step1` is one of a series, and no typo."""
    if any(_without_digits(name) == _without_digits(candidate) for candidate in candidates):
        return None
    near = [meant for meant in candidates if _is_typo(*_differing_parts(name, meant))]
    return closest(name, near) or next(iter(near), None)


def _differing_parts(name: str, other: str) -> tuple[str, str]:
    """`Wbe` and `Web`, for `Prod#Wbe#port` and `Prod#Web#port`."""
    pairs = zip(name.split("#"), other.split("#"), strict=False)
    return next((pair for pair in pairs if pair[0] != pair[1]), (name, other))


def _without_digits(name: str) -> str:
    return re.sub(r"\d", "", name)
