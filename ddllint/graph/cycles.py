"""Finds cycles on the graph. Each strongly connected component gives one cycle."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ddllint.base.source import Span

if TYPE_CHECKING:
    import networkx as nx

EdgeTest = Callable[[str, str, Mapping[str, Any]], bool]


@dataclass(frozen=True)
class Step:
    """One edge of a cycle or a path. `via` are the fields that it arises in."""

    source: str
    target: str
    kind: str
    span: Span
    via: tuple[str, ...] = ()

    @classmethod
    def of(cls, source: str, target: str, edge: Mapping[str, Any]) -> Step:
        return cls(source, target, edge["kind"], edge["span"], tuple(edge.get("via", ())))


def find_cycles(graph: nx.MultiDiGraph[str], follow: EdgeTest) -> list[list[Step]]:
    """A shortest cycle through the first node of each strongly connected component.

    Only the edges that pass `follow` count.
    """
    import networkx as nx

    part: nx.DiGraph[str] = nx.DiGraph()
    for source, target, data in graph.edges(data=True):
        if follow(source, target, data) and not part.has_edge(source, target):
            part.add_edge(source, target, step=Step.of(source, target, data))
    order = {node: index for index, node in enumerate(graph)}
    cycles = []
    for nodes in nx.strongly_connected_components(part):
        start = min(nodes, key=order.__getitem__)
        if len(nodes) > 1 or part.has_edge(start, start):
            inner = (edge for edge in part.edges(sorted(nodes), data=True) if edge[1] in nodes)
            cycles.append(_shortest_cycle(nx.DiGraph(inner), start))
    return sorted(cycles, key=lambda cycle: order[cycle[0].source])


def _shortest_cycle(graph: nx.DiGraph[str], start: str) -> list[Step]:
    import networkx as nx

    parents = {child: parent for parent, child in nx.bfs_edges(graph, start)}
    node = next(node for node in [start, *parents] if graph.has_edge(node, start))
    steps = [graph.edges[node, start]["step"]]
    while node != start:
        steps.append(graph.edges[parents[node], node]["step"])
        node = parents[node]
    return steps[::-1]
