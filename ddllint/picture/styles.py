"""The colours and strokes of each kind of node and edge. Red is kept for what is wrong."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

INK, MUTED, RED, RED_FILL = "#1f2328", "#57606a", "#d1001f", "#ffe3e3"
BOX_LINE, BOX_FILLS = "#8c959f", ("#f6f8fa", "#ffffff")


class NodeLook(NamedTuple):
    fill: str
    line: str
    shape: str = "box"
    style: str = "filled"


class EdgeLook(NamedTuple):
    color: str
    stroke: str = "solid"
    head: str = "normal"


_NODES = {
    "constant": NodeLook("#ddf0ff", "#2f74b5", style="filled,rounded"),
    "value": NodeLook("#d5f5f0", "#12807a", style="filled,rounded"),
    "struct": NodeLook("#fff5cc", "#9a7700"),
    "field": NodeLook("#fffbe9", "#9a7700"),
    "alias": NodeLook("#e0f6e0", "#2c8544", "component"),
    "scope": NodeLook(BOX_FILLS[0], BOX_LINE, "tab"),
    "file": NodeLook("#eeeae2", "#7a705c", "note"),
    "prelude": NodeLook("#efe4ff", "#7d4fc9", "folder"),
    "unresolved": NodeLook("#ffffff", RED, style="filled,rounded,dashed"),
}
_SPARE_NODES = (
    NodeLook("#d5f5f0", "#12807a", style="filled,rounded"),
    NodeLook("#ffe8cf", "#b3620a"),
    NodeLook("#e2e5ff", "#4a55c2", "component"),
    NodeLook("#edf5cf", "#667d10", "tab"),
    NodeLook("#f8e0f8", "#9c3f9c", "box3d"),
    NodeLook("#e4e9ec", "#47606e", "folder"),
)
_EDGES = {
    "reads": EdgeLook(INK),
    "points-to": EdgeLook("#1a6fd1", "dashed", "vee"),
    "binds": EdgeLook("#9333c9", "bold"),
    "uses-default": EdgeLook("#b87400", "dashed", "empty"),
    "has-type": EdgeLook("#6e7781", "dotted", "empty"),
    "holds": EdgeLook("#12807a", "solid", "empty"),
    "includes": EdgeLook("#2c8544", "bold", "vee"),
    "prelude": EdgeLook("#7d4fc9", "dashed"),
    "contains": EdgeLook(BOX_LINE),
}
_SPARE_EDGES = (
    EdgeLook("#12807a", "bold"),
    EdgeLook("#4a55c2", "dashed", "vee"),
    EdgeLook("#b3620a", "solid", "empty"),
    EdgeLook("#9c3f9c", "dotted"),
    EdgeLook("#667d10", "bold", "empty"),
    EdgeLook("#47606e", "solid", "vee"),
    EdgeLook("#0a8fb5", "dashed"),
)
_MEANINGS = {
    "binds": "binds a ?name to",
    "uses-default": "uses a default of",
    "prelude": "has prelude",
}


def node_looks(kinds: Iterable[str], first: Iterable[str] = ()) -> dict[str, NodeLook]:
    return _choose(kinds, first, _NODES, _SPARE_NODES)


def edge_looks(kinds: Iterable[str], first: Iterable[str] = ()) -> dict[str, EdgeLook]:
    return _choose(kinds, first, _EDGES, _SPARE_EDGES)


def shown_kind(edge: Mapping[str, Any]) -> str:
    """The include of a prelude is shown as a kind of its own."""
    kind: str = "prelude" if edge.get("prelude") else edge["kind"]
    return kind


def meaning(edge_kind: str) -> str:
    """The words that go between the two ends of an arrow."""
    return _MEANINGS.get(edge_kind, edge_kind.replace("-", " "))


def _choose(
    kinds: Iterable[str], first: Iterable[str], known: Mapping[str, T], spare: Sequence[T]
) -> dict[str, T]:
    """The kinds of other languages take the spare looks in turn, starting with those in `first`."""
    ordered = dict.fromkeys([*sorted(first), *sorted(set(kinds))])
    others = zip((kind for kind in ordered if kind not in known), cycle(spare))
    return {kind: look for kind, look in known.items() if kind in ordered} | dict(others)
