"""Guesses the slip behind a syntax error: the cheapest small edit after which the text reads on.

Edits are tried at the tokens just before the error, at the start of its definition, and at the brace
that indentation shows to be odd. The parser itself judges each, on a short excerpt.
"""

from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from ddllint.base.suggest import closest
from ddllint.ddl.syntax.foreign_syntax import SYNONYMS
from ddllint.ddl.syntax.indentation import Layout
from ddllint.ddl.syntax.tokens import END
from ddllint.ddl.syntax.tree import Problem, Tree

# Stands for a name or value that the slip has lost.
LOST: Final = "__lost__"
_PUNCTUATION: Final = (",", ";", "=", "}", "{", "]", "[", ")", "(", "*", ".")
_STARTERS: Final = ("struct", "type", "scope", "include")

# In tokens: how far back from an error edits are tried, how far on the text is read, and how far
# it must read well for an edit to count.
_WINDOW: Final = 3
_HORIZON: Final = 100
_CONVINCING: Final = 6
_SLIPS: Final = 2

# What edits cost. Only the first is a slip that has one meaning.
LOOK_ALIKE: Final = 0
_BY_LAYOUT: Final = 1  # One more for each likelier place.
_NEAR_ODD_BRACE: Final = 5
DOUBLED: Final = 6
_DROPPED: Final = 7
_ASTRAY: Final = 8
_UNLIKELY: Final = 9

# Parses some tokens as far as the first error.
Reader = Callable[[list[str]], list[Problem]]


class Candidate(NamedTuple):
    """The tokens from `first` up to `stop` were meant to be `words`. `brace` is the odd one, if known."""

    cost: int
    first: int
    stop: int
    words: tuple[str, ...]
    brace: int | None = None


def surplus(words: list[str] | tuple[str, ...]) -> int:
    return words.count("{") - words.count("}")


class Search:
    """Looks for the slip behind one error."""

    def __init__(self, tree: Tree, problem: Problem, read: Reader) -> None:
        self.layout = Layout(tree.source, tree.tokens)
        self.words = words = tree.tokens.words
        # What the parser took for a harmless slip may be where the error began.
        self.slips = [p.token for p in tree.problems if p.certain and p.token < problem.token][-_SLIPS:]
        self.head, self.error = problem.head, problem.token
        self.read = read
        self.end = words.index(END)
        self.horizon = min(self.error + _HORIZON, self.end)
        # Braces are counted in the value alone if they are amiss there, since the file may have other slips.
        first, stop = _value_around(words, self.head, self.error)
        self.region = (first, stop) if surplus(words[first:stop]) else (0, self.end)
        self.surplus = surplus(words[self.region[0] : self.region[1]])
        self._leads: dict[int, list[str]] = {}

    def best(self) -> tuple[Candidate, bool] | None:
        """The best guess, and whether no other is as good."""
        tried: list[tuple[tuple[int, int, int, int], Candidate]] = []
        guesses = [*self._at_head(self.head), *self._at_odd_braces(), *self._near(self.error, _WINDOW)]
        for slip in self.slips:
            guesses += [*self._at_head(slip), *self._near(slip + 1, 1)]
        for guess in sorted(guesses, key=lambda guess: (self._imbalance(guess), guess.cost)):
            ideal = 0, self._imbalance(guess), 0, guess.cost
            if tried and tried[0][0] < ideal:
                break
            if (score := self._try(guess)) is not None:
                tried.append((score, guess))
                tried.sort(key=lambda pair: pair[0])
        if not tried:
            return None
        score, best = tried[0]
        return best, all(self._same_text(best, guess) for other, guess in tried if other == score)

    def _imbalance(self, guess: Candidate) -> int:
        return abs(self.surplus + surplus(guess.words) - surplus(self.words[guess.first : guess.stop]))

    def _edited(self, guess: Candidate, first: int, stop: int) -> list[str]:
        return [*self.words[first : guess.first], *guess.words, *self.words[guess.stop : stop]]

    def _same_text(self, one: Candidate, other: Candidate) -> bool:
        first, stop = min(one.first, other.first), max(one.stop, other.stop)
        return self._edited(one, first, stop) == self._edited(other, first, stop)

    def _try(self, guess: Candidate) -> tuple[int, int, int, int] | None:
        """Lower is better: the tokens left unread, the odd braces, the other slips, and the cost."""
        # Far from the error, most guesses fail on the spot and are not worth the long way.
        if guess.stop + _HORIZON < self.error and self._read(guess, guess.stop + _HORIZON)[0]:
            return None
        unread, slips = self._read(guess, self.horizon)
        imbalance = self._imbalance(guess)
        if unread is None:
            unread = 0
        elif unread == 0:  # The file ends in a block.
            if imbalance >= abs(self.surplus):
                return None
        elif self.horizon - unread < self.error + _CONVINCING or imbalance > abs(self.surplus):
            return None
        elif guess.words in (("(",), ("[",), ("{",)) and imbalance == abs(self.surplus):
            return None  # The next error may well be that this bracket is not closed.
        if any(-1 <= slip - guess.first <= len(guess.words) for slip in slips):
            return None
        return unread, imbalance, len(slips), guess.cost

    def _read(self, guess: Candidate, stop: int) -> tuple[int | None, list[int]]:
        """With the edit made: how many tokens before `stop` an error comes, and where harmless slips are."""
        first = max(guess.first - _WINDOW, 0)
        if first not in self._leads:
            self._leads[first] = _lead_in(self.words, first)
        lead = self._leads[first]
        excerpt = lead + self._edited(guess, first, stop)
        # An excerpt may end anywhere, so its last tokens prove nothing.
        last = len(excerpt) - (_WINDOW if stop < self.end else 0)
        problems = [problem for problem in self.read(excerpt) if problem.token <= last]
        slips = [first + p.token - len(lead) for p in problems if p.certain and p.token >= len(lead)]
        unread = next((len(excerpt) - problem.token for problem in problems if not problem.certain), None)
        return unread, [*(slip for slip in self.slips if slip < first), *slips]

    def _at_head(self, head: int) -> Iterator[Candidate]:
        """The keyword that starts a definition may be misspelt, replaced or dropped."""
        word = self.words[head]
        if word != END and self.error - head <= _HORIZON:
            meant = SYNONYMS.get(word) or closest(word, _STARTERS)
            for keyword in _STARTERS:
                yield Candidate(LOOK_ALIKE if keyword == meant else _ASTRAY, head, head + 1, (keyword,))
                yield Candidate(_ASTRAY, head, head, (keyword,))

    def _near(self, error: int, window: int) -> Iterator[Candidate]:
        words = self.words
        for index in range(error, max(error - window, 0) - 1, -1) if error < self.end else ():
            word = words[index]
            yield Candidate(DOUBLED if self._is_doubled(index) else _ASTRAY, index, index + 1, ())
            yield Candidate(_UNLIKELY, index, index, ("}", ";"))
            for new in (*_PUNCTUATION, LOST):
                yield Candidate(_DROPPED if new in ",;={}" else _ASTRAY, index, index, (new,))
                if new != word:
                    yield Candidate(_replacing(word, new), index, index + 1, (new,))

    def _is_doubled(self, index: int) -> bool:
        twins = [other for other in (index - 1, index + 1) if self.words[other] == self.words[index]]
        return any(self.layout.line(twin) == self.layout.line(index) for twin in twins)

    def _at_odd_braces(self) -> Iterator[Candidate]:
        words, layout = self.words, self.layout
        for brace in layout.odd_braces(*self.region):
            partner = "}" if words[brace] == "{" else "{"
            guesses = [
                Candidate(
                    _BY_LAYOUT if self._is_doubled(brace) else _NEAR_ODD_BRACE, brace, brace + 1, (), brace
                )
            ]
            guesses += [Candidate(_NEAR_ODD_BRACE, brace, brace + 1, (new,), brace) for new in (",", LOST)]
            for rank, home in enumerate(dict.fromkeys(layout.homes(brace))):
                cost = _BY_LAYOUT + rank
                guesses.append(Candidate(cost, home, home, (partner,), brace))
                guesses += [Candidate(cost, home, home, ("}", end), brace) for end in ",;" if partner == "}"]
                guesses += [
                    Candidate(_NEAR_ODD_BRACE, at, at + 1, (partner,), brace) for at in (home - 1, home)
                ]
            yield from (
                guess for guess in guesses if 0 <= guess.first <= self.error and guess.stop <= self.end
            )


def _value_around(words: list[str], head: int, error: int) -> tuple[int, int]:
    """The tokens between the `=` and the `;` of the value that has an error. Empty, if it is in no value."""
    first = stop = error
    while first > head and words[first - 1] != ";":
        first -= 1
    while words[stop] not in (";", END, *_STARTERS):
        stop += 1
    return (words.index("=", first), stop) if "=" in words[first:error] and words[stop] == ";" else (0, 0)


def _replacing(old: str, new: str) -> int:
    if {old, new} == {",", ";"}:
        return LOOK_ALIKE
    return _ASTRAY if new in ",;={}" and old in _PUNCTUATION else _UNLIKELY


def _lead_in(words: list[str], stop: int) -> list[str]:
    """The tokens before `stop`, less the definitions and list items that are over and done with.

    A list keeps its first item, which tells whether it is a named one.
    """
    kept: list[str] = []
    starts = [0]
    for word in words[:stop]:
        if word == ";" or (word == "," and kept[starts[-1] - 1 : starts[-1]] == [","]):
            del kept[starts[-1] :]
            continue
        kept.append(word)
        if word == "{":
            starts.append(len(kept))
        elif word == "}" and len(starts) > 1:
            starts.pop()
        elif word == "," and len(starts) > 1:
            starts[-1] = len(kept)
    return kept
