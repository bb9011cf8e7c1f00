"""Tells from the layout of a text which brace has no partner, and where the partner belongs.

Counting pairs every brace around the odd one wrongly, and notices only at the end of the outermost.
So each brace in turn is supposed to be the odd one, and the pairs that this leaves are judged by
how well they line up.
"""

from collections import Counter
from functools import cache
from typing import Final, NamedTuple

from ddllint.base.source import Source
from ddllint.ddl.syntax.tokens import END, Tokens

_SUSPECTS: Final = 4


class Place(NamedTuple):
    """Where a token stands. `indent` is the column of the first token on its line."""

    line: int
    column: int
    indent: int
    ends_line: bool

    @property
    def starts_line(self) -> bool:
        return self.column == self.indent


def _misfit(opener: Place, closer: Place, in_table: set[int]) -> int:
    """How unusual it is for these two braces to be a pair, in any common style."""
    if opener.line == closer.line:
        return 0
    if closer.starts_line:
        astray = 0 if closer.column in (opener.column, opener.indent) else 3
    else:
        astray = 1 if closer.indent >= opener.indent else 2
    breaks_row = (opener.line in in_table and not opener.ends_line) + (
        closer.line in in_table and not closer.starts_line
    )
    return 1 + astray + (opener.ends_line != closer.starts_line) + 2 * breaks_row


def _table_lines(braces: list[tuple[str, Place]]) -> set[int]:
    """The lines that are indented like a line beside them on which all braces match."""
    surplus = Counter[int]()
    for word, place in braces:
        surplus[place.line] += 1 if word == "{" else -1
    indents = {place.line: place.indent for _, place in braces}
    rows = {line: indent for line, indent in indents.items() if not surplus[line]}
    return {
        line
        for line, indent in indents.items()
        if any(abs(rows[other] - indent) <= 1 for other in (line - 1, line + 1) if other in rows)
    }


class Layout:
    def __init__(self, source: Source, tokens: Tokens) -> None:
        self.source = source
        self.tokens = tokens
        self.words = tokens.words
        self._indents: dict[int, int] = {}

    def line(self, index: int) -> int:
        return self.source.position(self.tokens.start(index))[0]

    def place(self, index: int) -> Place:
        line, column = self.source.position(self.tokens.start(index))
        if line not in self._indents:
            text = self.source.line_span(line).text
            self._indents[line] = 1 + len(text) - len(text.lstrip())
        return Place(line, column, self._indents[line], self.tokens.starts_line(index + 1))

    def odd_braces(self, first: int, stop: int) -> list[int]:
        """The braces in a range that most likely lack a partner, if they are all on one line."""
        words = self.words
        surplus = words[first:stop].count("{") - words[first:stop].count("}")
        if not surplus:
            return []
        places = {index: self.place(index) for index in range(first, stop) if words[index] in ("{", "}")}
        costs = self._costs(places, "{" if surplus > 0 else "}")
        # Among equals, the line whose braces stand as on no other is the likelier to have a slip.
        shapes: dict[int, str] = {}
        for index, place in places.items():
            shapes[place.line] = shapes.get(place.line, "") + words[index]
        counts = Counter(shapes.values())
        ranks = {index: (cost, counts[shapes[places[index].line]] > 1) for index, cost in costs.items()}
        least = min(ranks.values())
        best = [index for index, rank in ranks.items() if rank == least]
        return best[-_SUSPECTS:] if len({places[index].line for index in best}) == 1 else []

    def _costs(self, places: dict[int, Place], kind: str) -> dict[int, int]:
        """For each brace of the `kind` in surplus, how the misfit changes if it is the odd one.

        Its partner then goes to the brace around it, whose own partner moves outwards in turn.
        """
        parents: dict[int, int] = {}
        partners: dict[int, int] = {}
        open = [-1]
        for index in places if kind == "{" else reversed(places):
            if self.words[index] == kind:
                parents[index] = open[-1]
                open.append(index)
            elif len(open) > 1:
                partners[open.pop()] = index
        in_table = _table_lines([(self.words[index], place) for index, place in places.items()])

        def misfit(one: int, other: int) -> int:
            return _misfit(places[min(one, other)], places[max(one, other)], in_table)

        costs = {open[-1]: 0}
        indents = cache(self._indents_content)
        for index, parent in parents.items():
            if parent in costs:
                partner, inner, outer = partners[index], places[index], places[parent]
                is_outside = inner.line != outer.line and inner.indent <= outer.indent and indents(parent)
                costs[index] = costs[parent] + misfit(parent, partner) - misfit(index, partner) + is_outside
        return costs

    def _indents_content(self, brace: int) -> bool:
        inside = self._next_line(brace) if self.words[brace] == "{" else max(self._line_start(brace) - 1, 0)
        return self.place(inside).indent > self.place(brace).indent

    def homes(self, brace: int) -> list[int]:
        """The tokens before which the partner of a brace may belong, the likeliest first."""
        return self._closer_homes(brace) if self.words[brace] == "{" else self._opener_homes(brace)

    def _closer_homes(self, opener: int) -> list[int]:
        """Where the lines that are indented beyond the brace, or beyond its line, come to an end."""
        place, homes = self.place(opener), []
        for margin in (place.column, place.indent):
            end = self._next_line(opener)
            if place.ends_line and self.place(end).column <= margin and self.words[end] not in (",", ";"):
                continue  # What it holds is not indented.
            while self.words[end] != END and self._is_inside(end, margin):
                end = self._next_line(end)
            is_trailing = self.words[end - 1] in (",", ";") and self.words[end] not in (",", ";")
            homes += [end - 1, end] if is_trailing and self.line(end - 1) == place.line else [end, end - 1]
        return homes

    def _is_inside(self, index: int, margin: int) -> bool:
        place = self.place(index)
        # What is left of `},` may stand one column further in.
        return place.column > margin + (place.ends_line and self.words[index] in (",", ";"))

    def _opener_homes(self, closer: int) -> list[int]:
        """Where the lines that are indented beyond the brace begin, or else where its own line does."""
        place, start = self.place(closer), self._line_start(closer)
        after_sign = [index + 1 for index in range(start, closer) if self.words[index] == "="][-1:]
        own_line = [] if place.starts_line else [*after_sign, start + (self.words[start] == ",")]
        above = self._line_start(max(start - 1, 0))
        if self.place(above).column <= place.indent:
            return own_line
        while above and self.place(above).column > place.indent:
            above = self._line_start(above - 1)
        stop = self._next_line(above)
        aligned = [index for index in range(above + 1, stop) if self.place(index).column >= place.column]
        return [*own_line, *(aligned[:1] if self.place(above).column < place.indent else []), stop]

    def _next_line(self, index: int) -> int:
        index += 1
        while self.words[index] != END and not self.tokens.starts_line(index):
            index += 1
        return index

    def _line_start(self, index: int) -> int:
        while not self.tokens.starts_line(index):
            index -= 1
        return index
