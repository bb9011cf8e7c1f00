"""Suggests corrections for a misspelt name."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

_MIN_SIMILARITY = 0.7
# A `Suggester` with no more names than this compares them all.
_FEW = 32
# With more, it reads this many entries of its index for one name, and compares the best few of them.
_ENTRIES_READ = 256
_SHORTLIST = 8
# From this length on, two typos may be anywhere in a name.
_LONG_NAME = 8


def edit_distance(one: str, other: str) -> int:
    """The number of typos between two names: characters that are missing, extra, wrong or swapped."""
    from rapidfuzz.distance import OSA

    return OSA.distance(one, other)


def is_misspelling(name: str, meant: str) -> bool:
    """Whether a name is a typo or two away from another, like `Limt` or `limit` from `Limit`.

    These are other names: `step2` for `step1`, which differs only in digits; `y` for `x`, where half or more
    is wrong; `dep` for `rmdep`, a short name that starts otherwise; and `MaxSize` for `MinSize`.
    """
    if re.sub(r"\d", "", name) == re.sub(r"\d", "", meant):
        return False
    typos, length = edit_distance(name.lower(), meant.lower()), max(len(name), len(meant))
    if typos > 2 or 2 * typos >= length:
        return False
    if typos == 2 and length < _LONG_NAME and name[0].lower() != meant[0].lower():
        return False
    own, other = words_in(name), words_in(meant)
    return len(own) != len(other) or not any(map(_is_another_word, own, other))


def _is_another_word(word: str, meant: str) -> bool:
    """One wrong letter makes another word of `X` or `Up`, and two make one of `Min` or `Title`."""
    if len(word) != len(meant) or sorted(word) == sorted(meant):
        return False
    wrong = sum(one != other for one, other in zip(word, meant, strict=True))
    return len(word) <= 2 or (len(word) <= 5 and wrong > 1)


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
    if folded in near:
        same = [folded]
    else:
        same = [word for word in near if len(word) == len(name) and sorted(word) == letters]
    found = difflib.get_close_matches(folded, same or near, n=1, cutoff=0.5 if same else _MIN_SIMILARITY)
    return near[found[0]] if found else None


class Suggester:
    """`closest` for many look-ups in the same names, each in a time that does not grow with their number."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = list(names)

    def closest(self, name: str) -> str | None:
        return closest(name, self.shortlist(name))

    def shortlist(self, name: str) -> Sequence[str]:
        """The few names that are worth comparing: those with its letters, or with most of its pieces."""
        names = self._names
        if len(names) <= _FEW:
            return names
        pieces = _pieces(name)
        best = sorted(self._sharing(pieces), key=lambda at: (-_overlap(pieces, self._pieces[at]), at))
        anagrams = self._index.get(_letters(name), [])
        exact = self._index.get(f"={name.lower()}", [])
        return [names[at] for at in sorted({*best[:_SHORTLIST], *anagrams[:_SHORTLIST], *exact[:_SHORTLIST]})]

    def _sharing(self, pieces: frozenset[str]) -> list[int]:
        """The positions of the names that share the rarest of these pieces."""
        weights: dict[int, float] = {}
        left = _ENTRIES_READ
        for entries in sorted((self._index.get(piece, []) for piece in sorted(pieces)), key=len):
            for at in entries[:left]:
                weights[at] = weights.get(at, 0) + 1 / len(entries)
            left -= len(entries)
            if left <= 0:
                break
        return sorted(weights, key=weights.__getitem__, reverse=True)[:_FEW]

    @cached_property
    def _pieces(self) -> list[frozenset[str]]:
        return list(map(_pieces, self._names))

    @cached_property
    def _index(self) -> dict[str, list[int]]:
        """The positions of the names, by each of their pieces, by their letters, and in lower case."""
        index: dict[str, list[int]] = {}
        for at, name in enumerate(self._names):
            for key in (*self._pieces[at], _letters(name), f"={name.lower()}"):
                index.setdefault(key, []).append(at)
        return index


def words_in(name: str) -> list[str]:
    """The words and numbers of a name like `fileName2` or `file_name`, in lower case."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", name)]


def _pieces(name: str) -> frozenset[str]:
    """A name's trigrams, which survive a typo, and its words and numbers, which survive a rename."""
    padded = f"  {name.lower()}  "
    words = (f"<{word}>" for word in words_in(name))
    return frozenset([*(padded[at : at + 3] for at in range(len(padded) - 2)), *words])


def _overlap(one: frozenset[str], other: frozenset[str]) -> float:
    return len(one & other) / (len(one) + len(other))


def _letters(name: str) -> str:
    return "~" + "".join(sorted(name.lower()))


def did_you_mean(name: str, candidates: Iterable[str]) -> str | None:
    """Advice that names the closest candidate, for a finding's `help`."""
    found = closest(name, candidates)
    return f"did you mean `{found}`?" if found else None


def unknown(what: str, name: str, candidates: Iterable[str]) -> str:
    advice = did_you_mean(name, candidates)
    return f"unknown {what} `{name}`" + (f"; {advice}" if advice else "")
