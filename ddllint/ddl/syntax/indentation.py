"""Uses indentation to find which brace is unmatched, and where its partner belongs.

Counting alone pairs every brace around the unmatched one wrongly, and notices only at the end of the
outermost. So each brace in turn is assumed to be the unmatched one, and the pairs that remain are scored by
how well they line up.
"""

from collections import Counter
from functools import cache
from typing import Final, NamedTuple

from ddllint.base.source import Source
from ddllint.ddl.syntax.tokens import END, Tokens

_MAX_CANDIDATES: Final = 4


class Position(NamedTuple):
    """Where a token stands. `indent` is the column of the first token on its line."""

    line: int
    column: int
    indent: int
    ends_line: bool

    @property
    def starts_line(self) -> bool:
        return self.column == self.indent


def _pair_cost(opener: Position, closer: Position, in_table: set[int]) -> int:
    """How unusual it is for these two braces to be a pair, in any common style."""
    if opener.line == closer.line:
        return 0
    if closer.starts_line:
        misalignment = 0 if closer.column in (opener.column, opener.indent) else 3
    else:
        misalignment = 1 if closer.indent >= opener.indent else 2
    cost = 1 + misalignment
    if opener.ends_line != closer.starts_line:
        cost += 1
    # A row of a table is expected to close on its own line.
    if opener.line in in_table and not opener.ends_line:
        cost += 2
    if closer.line in in_table and not closer.starts_line:
        cost += 2
    return cost


def _table_lines(braces: list[tuple[str, Position]]) -> set[int]:
    """The lines that look like table rows: indented like an adjacent line whose braces are balanced."""
    surplus = Counter[int]()
    for word, position in braces:
        surplus[position.line] += 1 if word == "{" else -1
    indents = {position.line: position.indent for _, position in braces}
    rows = {line: indent for line, indent in indents.items() if not surplus[line]}

    def is_like_row(line: int, other: int) -> bool:
        return other in rows and abs(rows[other] - indents[line]) <= 1

    return {line for line in indents if is_like_row(line, line - 1) or is_like_row(line, line + 1)}


class Indentation:
    def __init__(self, source: Source, tokens: Tokens) -> None:
        self.source = source
        self.tokens = tokens
        self.words = tokens.words
        self._indents: dict[int, int] = {}

    def line(self, index: int) -> int:
        return self.source.position(self.tokens.start(index))[0]

    def position(self, index: int) -> Position:
        line, column = self.source.position(self.tokens.start(index))
        if line not in self._indents:
            text = self.source.line_span(line).text
            self._indents[line] = 1 + len(text) - len(text.lstrip())
        return Position(line, column, self._indents[line], self.tokens.starts_line(index + 1))

    def unmatched_braces(self, first: int, stop: int) -> list[int]:
        """The braces in a range that most likely lack a partner, if they are all on one line."""
        words = self.words
        surplus = words[first:stop].count("{") - words[first:stop].count("}")
        if not surplus:
            return []
        positions = {
            index: self.position(index) for index in range(first, stop) if words[index] in ("{", "}")
        }
        costs = self._costs(positions, "{" if surplus > 0 else "}")
        # On a tie, prefer a line whose sequence of braces occurs on no other line.
        shapes: dict[int, str] = {}
        for index, position in positions.items():
            shapes[position.line] = shapes.get(position.line, "") + words[index]
        counts = Counter(shapes.values())
        ranks = {index: (cost, counts[shapes[positions[index].line]] > 1) for index, cost in costs.items()}
        least = min(ranks.values())
        best = [index for index, rank in ranks.items() if rank == least]
        return best[-_MAX_CANDIDATES:] if len({positions[index].line for index in best}) == 1 else []

    def _costs(self, positions: dict[int, Position], kind: str) -> dict[int, int]:
        """For each brace of the surplus `kind`, how the total pair cost changes if it is the unmatched one.

        Its partner then pairs with the enclosing brace, whose own partner moves outwards in turn.
        """
        parents: dict[int, int] = {}
        partners: dict[int, int] = {}
        open = [-1]
        in_order = list(positions) if kind == "{" else list(reversed(positions))
        for index in in_order:
            if self.words[index] == kind:
                parents[index] = open[-1]
                open.append(index)
            elif len(open) > 1:
                partners[open.pop()] = index
        in_table = _table_lines([(self.words[index], position) for index, position in positions.items()])

        def pair_cost(one: int, other: int) -> int:
            return _pair_cost(positions[min(one, other)], positions[max(one, other)], in_table)

        costs = {open[-1]: 0}
        indents = cache(self._indents_content)
        for index, parent in parents.items():
            if parent in costs:
                partner, inner, outer = partners[index], positions[index], positions[parent]
                costs[index] = costs[parent] + pair_cost(parent, partner) - pair_cost(index, partner)
                # By its indentation, this brace stands outside the one that encloses it.
                if inner.line != outer.line and inner.indent <= outer.indent and indents(parent):
                    costs[index] += 1
        return costs

    def _indents_content(self, brace: int) -> bool:
        inside = self._next_line(brace) if self.words[brace] == "{" else max(self._line_start(brace) - 1, 0)
        return self.position(inside).indent > self.position(brace).indent

    def partner_positions(self, brace: int) -> list[int]:
        """The tokens before which the partner of a brace may belong, the likeliest first."""
        return self._closer_positions(brace) if self.words[brace] == "{" else self._opener_positions(brace)

    def _closer_positions(self, opener: int) -> list[int]:
        """Where the lines that are indented beyond the brace, or beyond its line, come to an end."""
        position, positions = self.position(opener), []
        for margin in (position.column, position.indent):
            end = self._next_line(opener)
            if (
                position.ends_line
                and self.position(end).column <= margin
                and self.words[end] not in (",", ";")
            ):
                continue  # Its content is not indented.
            while self.words[end] != END and self._is_inside(end, margin):
                end = self._next_line(end)
            is_trailing = self.words[end - 1] in (",", ";") and self.words[end] not in (",", ";")
            positions += (
                [end - 1, end] if is_trailing and self.line(end - 1) == position.line else [end, end - 1]
            )
        return positions

    def _is_inside(self, index: int, margin: int) -> bool:
        position = self.position(index)
        # What is left of `},` may stand one column further in.
        if position.ends_line and self.words[index] in (",", ";"):
            margin += 1
        return position.column > margin

    def _opener_positions(self, closer: int) -> list[int]:
        """Where the lines that are indented beyond the brace begin, or else where its own line does."""
        position, start = self.position(closer), self._line_start(closer)
        after_sign = [index + 1 for index in range(start, closer) if self.words[index] == "="][-1:]
        first_item = start + 1 if self.words[start] == "," else start
        own_line = [] if position.starts_line else [*after_sign, first_item]
        above = self._line_start(max(start - 1, 0))
        if self.position(above).column <= position.indent:
            return own_line
        while above and self.position(above).column > position.indent:
            above = self._line_start(above - 1)
        stop = self._next_line(above)
        aligned = [
            index for index in range(above + 1, stop) if self.position(index).column >= position.column
        ]
        if self.position(above).column < position.indent:
            return [*own_line, *aligned[:1], stop]
        return [*own_line, stop]

    def _next_line(self, index: int) -> int:
        index += 1
        while self.words[index] != END and not self.tokens.starts_line(index):
            index += 1
        return index

    def _line_start(self, index: int) -> int:
        while not self.tokens.starts_line(index):
            index -= 1
        return index
