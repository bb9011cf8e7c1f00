"""Suggests corrections for a misspelt name."""

from collections.abc import Iterable

_MIN_SIMILARITY = 0.7


def closest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate most similar to `name`, if any is similar enough."""
    import difflib

    folded = name.lower()
    slack = 2 + len(name) // 4
    near = {
        candidate.lower(): candidate
        for candidate in reversed(list(candidates))
        if abs(len(candidate) - len(name)) <= slack and candidate != name
    }
    # The same letters in another case or order count as a typo, however short the name.
    letters = sorted(folded)
    same = [folded] if folded in near else [w for w in near if len(w) == len(name) and sorted(w) == letters]
    found = difflib.get_close_matches(folded, same or near, n=1, cutoff=0.5 if same else _MIN_SIMILARITY)
    return near[found[0]] if found else None


def did_you_mean(name: str, candidates: Iterable[str]) -> str | None:
    """Advice that names the closest candidate, for a finding's `help`."""
    found = closest(name, candidates)
    return f"did you mean `{found}`?" if found else None


def unknown(what: str, name: str, candidates: Iterable[str]) -> str:
    advice = did_you_mean(name, candidates)
    return f"unknown {what} `{name}`" + (f"; {advice}" if advice else "")
