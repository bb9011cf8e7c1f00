"""How the text of a definition corresponds to that of its earlier revision."""

from bisect import bisect_right
from dataclasses import dataclass, field

from ddllint.base.source import Span
from ddllint.ddl.semantics.definitions import Field, Member
from ddllint.ddl.syntax.nodes import List, Node


@dataclass(eq=False)
class Correspondence:
    old: Member | None
    new: Member
    # The old expressions that need not keep their value, since their author changed them or they are not
    # migrated; and as (list, field), the fields that the author has given a value since.
    edited: set[Node | tuple[Node, Field]] = field(default_factory=set)
    # For each old array whose elements came, went or moved, the new index of those that stayed.
    rows: dict[List, dict[int, int]] = field(default_factory=dict)
    # The offsets at which the largest new expressions start and end that have their old text.
    verbatim: list[tuple[int, int]] = field(default_factory=list)
    # The positional lists of a changed struct that have no earlier version, or none that shows their layout.
    unpaired: list[Span] = field(default_factory=list)

    def is_verbatim(self, start: int, end: int) -> bool:
        at = bisect_right(self.verbatim, start, key=lambda bounds: bounds[0]) - 1
        return at >= 0 and end <= self.verbatim[at][1]
