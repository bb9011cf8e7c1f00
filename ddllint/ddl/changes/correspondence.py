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
    # The largest expressions that have their old text, in order, each as (new, old).
    verbatim: list[tuple[Node, Node]] = field(default_factory=list)
    # The old version of each positional list that has other text now.
    lists: dict[Node, List] = field(default_factory=dict)
    # The old lists of structs that have a later version.
    followed: list[Node] = field(default_factory=list)
    # The positional lists of a changed struct that have no earlier version, or none that shows their layout.
    unpaired: list[Span] = field(default_factory=list)

    def verbatim_around(self, node: Node) -> tuple[Node, Node] | None:
        at = bisect_right(self.verbatim, node.first, key=lambda pair: pair[0].first) - 1
        return self.verbatim[at] if at >= 0 and node.last <= self.verbatim[at][0].last else None
