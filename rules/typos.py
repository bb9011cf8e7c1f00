"""Decides that a name is a typo, where it could also be a name in its own right."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ddllint.plugin import closest, is_misspelling

_MAX_TYPOS = 2


def typos_among(names: Iterable[str], targets: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name with each target that it is a typo for.

    Comparing their letters first spares a clean check the import of the library for edit distances.
    """
    letters_of = {target: set(target.lower()) for target in targets}
    for name in names:
        letters = set(name.lower())
        for target, wanted in letters_of.items():
            is_close = abs(len(name) - len(target)) <= _MAX_TYPOS and len(letters ^ wanted) <= 2 * _MAX_TYPOS
            if is_close and is_misspelling(name, target):
                yield name, target


def misspelt_one(name: str, candidates: Sequence[str]) -> str | None:
    """The candidate that `name` is a typo for. `step4` beside `step1` is one of a series, and no typo."""
    if any(_without_digits(name) == _without_digits(candidate) for candidate in candidates):
        return None
    near = [meant for meant in candidates if is_misspelling(*_differing_parts(name, meant))]
    return closest(name, near) or next(iter(near), None)


def _differing_parts(name: str, other: str) -> tuple[str, str]:
    """`Wbe` and `Web`, for `Prod#Wbe#port` and `Prod#Web#port`."""
    pairs = zip(name.split("#"), other.split("#"), strict=False)
    return next((pair for pair in pairs if pair[0] != pair[1]), (name, other))


def _without_digits(name: str) -> str:
    return re.sub(r"\d", "", name)
