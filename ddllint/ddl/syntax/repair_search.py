"""Searches for the repair of a syntax error: the cheapest small edit after which parsing continues.

Edits are tried at the tokens just before the error, at the start of its definition, and at the brace that
indentation shows to be unmatched. The parser itself tests each one, on a short excerpt.
"""

from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from ddllint.base.suggest import closest
from ddllint.ddl.syntax.foreign_syntax import SYNONYMS
from ddllint.ddl.syntax.indentation import Indentation
from ddllint.ddl.syntax.tokens import END
from ddllint.ddl.syntax.tree import Problem, Tree

# Inserted where a name or a value is missing.
PLACEHOLDER: Final = "__lost__"
_PUNCTUATION: Final = (",", ";", "=", "}", "{", "]", "[", ")", "(", "*", ".")
_DEFINITION_KEYWORDS: Final = ("struct", "type", "scope", "include")

# In tokens: how far before an error edits are tried, how far after it the text is parsed, and how far it must
# parse without an error for an edit to be accepted.
_WINDOW: Final = 3
_HORIZON: Final = 100
_MIN_PROGRESS: Final = 6
_MAX_EARLIER_TYPOS: Final = 2

# The costs of edits. Only the first kind, a misspelt keyword or `,` swapped with `;`, is unambiguous.
MISTYPED: Final = 0
_BY_INDENTATION: Final = 1  # Plus one for each position that is more likely.
_NEAR_UNMATCHED_BRACE: Final = 5
DOUBLED: Final = 6
_OMITTED: Final = 7
_STRAY: Final = 8
_UNLIKELY: Final = 9

# Parses some tokens as far as the first error.
Reader = Callable[[list[str]], list[Problem]]


class Candidate(NamedTuple):
    """A repair that replaces the tokens from `first` up to `stop` with `words`.

    `brace` is the unmatched brace that it repairs, if known.
    """

    cost: int
    first: int
    stop: int
    words: tuple[str, ...]
    brace: int | None = None


def surplus(words: list[str] | tuple[str, ...]) -> int:
    return words.count("{") - words.count("}")


class RepairSearch:
    """Searches for the repair of one error."""

    def __init__(self, tree: Tree, problem: Problem, read: Reader) -> None:
        self.indentation = Indentation(tree.source, tree.tokens)
        self.words = words = tree.tokens.words
        # An earlier error that the parser took for a fixable typo may be where this one began.
        typos = [one.token for one in tree.problems if one.certain and one.token < problem.token]
        self.typos = typos[-_MAX_EARLIER_TYPOS:]
        self.head, self.error = problem.head, problem.token
        self.read = read
        self.end = words.index(END)
        self.horizon = min(self.error + _HORIZON, self.end)
        # If the value's braces are unbalanced, count only those, since the file may have other errors.
        first, stop = _value_around(words, self.head, self.error)
        self.region = (first, stop) if surplus(words[first:stop]) else (0, self.end)
        self.surplus = surplus(words[self.region[0] : self.region[1]])
        self._left_contexts: dict[int, list[str]] = {}

    def best(self) -> tuple[Candidate, bool] | None:
        """The best candidate, and whether it is the only one with that score."""
        tried: list[tuple[tuple[int, int, int, int], Candidate]] = []
        candidates = [
            *self._at_head(self.head),
            *self._at_unmatched_braces(),
            *self._near(self.error, _WINDOW),
        ]
        for typo in self.typos:
            candidates += [*self._at_head(typo), *self._near(typo + 1, 1)]
        for candidate in sorted(
            candidates, key=lambda candidate: (self._imbalance(candidate), candidate.cost)
        ):
            ideal = 0, self._imbalance(candidate), 0, candidate.cost
            if tried and tried[0][0] < ideal:
                break
            if (score := self._score(candidate)) is not None:
                tried.append((score, candidate))
                tried.sort(key=lambda pair: pair[0])
        if not tried:
            return None
        score, best = tried[0]
        return best, all(self._same_text(best, candidate) for other, candidate in tried if other == score)

    def _imbalance(self, candidate: Candidate) -> int:
        return abs(
            self.surplus + surplus(candidate.words) - surplus(self.words[candidate.first : candidate.stop])
        )

    def _edited(self, candidate: Candidate, first: int, stop: int) -> list[str]:
        return [*self.words[first : candidate.first], *candidate.words, *self.words[candidate.stop : stop]]

    def _same_text(self, one: Candidate, other: Candidate) -> bool:
        first, stop = min(one.first, other.first), max(one.stop, other.stop)
        return self._edited(one, first, stop) == self._edited(other, first, stop)

    def _score(self, candidate: Candidate) -> tuple[int, int, int, int] | None:
        """The score, or None to reject. Lower is better: unparsed tokens, imbalance, other typos, cost."""
        # Far from the error most candidates fail at once, so try a short excerpt first.
        if candidate.stop + _HORIZON < self.error and self._read(candidate, candidate.stop + _HORIZON)[0]:
            return None
        unread, typos = self._read(candidate, self.horizon)
        imbalance = self._imbalance(candidate)
        if unread is None:
            unread = 0
        elif unread == 0:  # The file ends in a block.
            if imbalance >= abs(self.surplus):
                return None
        elif self.horizon - unread < self.error + _MIN_PROGRESS or imbalance > abs(self.surplus):
            return None
        elif candidate.words in (("(",), ("[",), ("{",)) and imbalance == abs(self.surplus):
            return None  # The next error may well be that this bracket is not closed.
        if any(-1 <= typo - candidate.first <= len(candidate.words) for typo in typos):
            return None
        return unread, imbalance, len(typos), candidate.cost

    def _read(self, candidate: Candidate, stop: int) -> tuple[int | None, list[int]]:
        """Parse an excerpt with the edit applied.

        Returns how many tokens before `stop` the first error is, and the positions of the fixable typos.
        """
        first = max(candidate.first - _WINDOW, 0)
        if first not in self._left_contexts:
            self._left_contexts[first] = _left_context(self.words, first)
        context = self._left_contexts[first]
        excerpt = context + self._edited(candidate, first, stop)
        # An excerpt may end anywhere, so its last tokens prove nothing.
        last = len(excerpt) - (_WINDOW if stop < self.end else 0)
        problems = [problem for problem in self.read(excerpt) if problem.token <= last]
        typos = [first + p.token - len(context) for p in problems if p.certain and p.token >= len(context)]
        unread = next((len(excerpt) - problem.token for problem in problems if not problem.certain), None)
        return unread, [*(typo for typo in self.typos if typo < first), *typos]

    def _at_head(self, head: int) -> Iterator[Candidate]:
        """The keyword that starts a definition may be misspelt, replaced or dropped."""
        word = self.words[head]
        if word != END and self.error - head <= _HORIZON:
            meant = SYNONYMS.get(word) or closest(word, _DEFINITION_KEYWORDS)
            for keyword in _DEFINITION_KEYWORDS:
                yield Candidate(MISTYPED if keyword == meant else _STRAY, head, head + 1, (keyword,))
                yield Candidate(_STRAY, head, head, (keyword,))

    def _near(self, error: int, window: int) -> Iterator[Candidate]:
        words = self.words
        if error >= self.end:
            return
        for index in range(error, max(error - window, 0) - 1, -1):
            word = words[index]
            yield Candidate(DOUBLED if self._is_doubled(index) else _STRAY, index, index + 1, ())
            yield Candidate(_UNLIKELY, index, index, ("}", ";"))
            for new in (*_PUNCTUATION, PLACEHOLDER):
                yield Candidate(_OMITTED if new in ",;={}" else _STRAY, index, index, (new,))
                if new != word:
                    yield Candidate(_replacement_cost(word, new), index, index + 1, (new,))

    def _is_doubled(self, index: int) -> bool:
        equal_neighbours = [
            other for other in (index - 1, index + 1) if self.words[other] == self.words[index]
        ]
        return any(
            self.indentation.line(neighbour) == self.indentation.line(index) for neighbour in equal_neighbours
        )

    def _at_unmatched_braces(self) -> Iterator[Candidate]:
        for brace in self.indentation.unmatched_braces(*self.region):
            for candidate in self._for_brace(brace):
                if 0 <= candidate.first <= self.error and candidate.stop <= self.end:
                    yield candidate

    def _for_brace(self, brace: int) -> Iterator[Candidate]:
        """An unmatched brace is stray or mistyped, or else its partner is dropped or mistyped."""
        cost = _BY_INDENTATION if self._is_doubled(brace) else _NEAR_UNMATCHED_BRACE
        yield Candidate(cost, brace, brace + 1, (), brace)
        for new in (",", PLACEHOLDER):
            yield Candidate(_NEAR_UNMATCHED_BRACE, brace, brace + 1, (new,), brace)
        partner = "}" if self.words[brace] == "{" else "{"
        for rank, position in enumerate(dict.fromkeys(self.indentation.partner_positions(brace))):
            cost = _BY_INDENTATION + rank
            yield Candidate(cost, position, position, (partner,), brace)
            if partner == "}":
                for end in ",;":
                    yield Candidate(cost, position, position, ("}", end), brace)
            for at in (position - 1, position):
                yield Candidate(_NEAR_UNMATCHED_BRACE, at, at + 1, (partner,), brace)


def _value_around(words: list[str], head: int, error: int) -> tuple[int, int]:
    """The tokens between the `=` and the `;` of the value that has an error. Empty, if it is in no value."""
    first = stop = error
    while first > head and words[first - 1] != ";":
        first -= 1
    while words[stop] not in (";", END, *_DEFINITION_KEYWORDS):
        stop += 1
    return (words.index("=", first), stop) if "=" in words[first:error] and words[stop] == ";" else (0, 0)


def _replacement_cost(old: str, new: str) -> int:
    if {old, new} == {",", ";"}:
        return MISTYPED
    return _STRAY if new in ",;={}" and old in _PUNCTUATION else _UNLIKELY


def _left_context(words: list[str], stop: int) -> list[str]:
    """The tokens before `stop`, without the definitions and list items that are already complete.

    A list keeps its first item, which shows whether it is a named list.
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
