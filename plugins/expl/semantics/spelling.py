"""Finds the declared name that a misspelt one was meant to be."""

from collections.abc import Iterable

from ddllint.plugin import closest, edit_distance

# A search reads every name, so a file full of mistakes gets a limited number.
_MAX_SEARCHES = 100


class Speller:
    def __init__(self) -> None:
        self._searches = 0

    def similar(self, name: str, candidates: Iterable[str]) -> str | None:
        self._searches += 1
        if self._searches > _MAX_SEARCHES or len(name) >= 100:
            return None
        names = list(candidates)
        return closest(name, names) or next((each for each in names if _one_letter_apart(name, each)), None)


def _one_letter_apart(one: str, other: str) -> bool:
    """Finds typos in names that are too short for `closest`, such as `ii` for `i`."""
    if len(one) == len(other) <= 2:
        return False  # `i` is no typo of `j`.
    return edit_distance(one, other) == 1


def suggestion(name: str | None) -> str | None:
    return f"did you mean `{name}`?" if name else None
