"""The colours and strokes of each kind of node and edge. Red is kept for errors, and amber for warnings."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

INK, MUTED, RED, RED_FILL = "#1f2328", "#57606a", "#d1001f", "#ffe3e3"
AMBER, AMBER_FILL = "#a85b00", "#ffdf9e"
BOX_LINE, BOX_FILLS = "#8c959f", ("#f6f8fa", "#ffffff")


class NodeStyle(NamedTuple):
    fill: str
    line: str
    shape: str = "box"
    dot_style: str = "filled"


class EdgeStyle(NamedTuple):
    color: str
    stroke: str = "solid"
    head: str = "normal"


# For a node with a problem, by the words of the legend.
ERROR, WARNING = "error or cycle", "warning"
TROUBLES = {ERROR: NodeStyle(RED_FILL, RED), WARNING: NodeStyle(AMBER_FILL, AMBER)}
_NODES = {
    "constant": NodeStyle("#ddf0ff", "#2f74b5", dot_style="filled,rounded"),
    "value": NodeStyle("#d5f5f0", "#12807a", dot_style="filled,rounded"),
    "struct": NodeStyle("#fff5cc", "#9a7700"),
    "field": NodeStyle("#fffbe9", "#9a7700"),
    "alias": NodeStyle("#e0f6e0", "#2c8544", "component"),
    "scope": NodeStyle(BOX_FILLS[0], BOX_LINE, "tab"),
    "file": NodeStyle("#eeeae2", "#7a705c", "note"),
    "prelude": NodeStyle("#efe4ff", "#7d4fc9", "folder"),
    "unresolved": NodeStyle("#ffffff", RED, dot_style="filled,rounded,dashed"),
}
_SPARE_NODES = (
    NodeStyle("#d5f5f0", "#12807a", dot_style="filled,rounded"),
    NodeStyle("#ffe8cf", "#b3620a"),
    NodeStyle("#e2e5ff", "#4a55c2", "component"),
    NodeStyle("#edf5cf", "#667d10", "tab"),
    NodeStyle("#f8e0f8", "#9c3f9c", "box3d"),
    NodeStyle("#e4e9ec", "#47606e", "folder"),
)
_EDGES = {
    "reads": EdgeStyle(INK),
    "points-to": EdgeStyle("#1a6fd1", "dashed", "vee"),
    "binds": EdgeStyle("#9333c9", "bold"),
    "uses-default": EdgeStyle("#b87400", "dashed", "empty"),
    "has-type": EdgeStyle("#6e7781", "dotted", "empty"),
    "holds": EdgeStyle("#12807a", "solid", "empty"),
    "includes": EdgeStyle("#2c8544", "bold", "vee"),
    "prelude": EdgeStyle("#7d4fc9", "dashed"),
    "contains": EdgeStyle(BOX_LINE),
}
_SPARE_EDGES = (
    EdgeStyle("#12807a", "bold"),
    EdgeStyle("#4a55c2", "dashed", "vee"),
    EdgeStyle("#b3620a", "solid", "empty"),
    EdgeStyle("#9c3f9c", "dotted"),
    EdgeStyle("#667d10", "bold", "empty"),
    EdgeStyle("#47606e", "solid", "vee"),
    EdgeStyle("#0a8fb5", "dashed"),
)
_MEANINGS = {
    "binds": "binds a ?name to",
    "uses-default": "uses a default of",
    "prelude": "has prelude",
}


def node_styles(kinds: Iterable[str], first: Iterable[str] = ()) -> dict[str, NodeStyle]:
    return _choose(kinds, first, _NODES, _SPARE_NODES)


def edge_styles(kinds: Iterable[str], first: Iterable[str] = ()) -> dict[str, EdgeStyle]:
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
    """The kinds of other languages take the spare styles in turn, starting with those in `first`."""
    ordered = dict.fromkeys([*sorted(first), *sorted(set(kinds))])
    others = zip((kind for kind in ordered if kind not in known), cycle(spare))
    return {kind: style for kind, style in known.items() if kind in ordered} | dict(others)
