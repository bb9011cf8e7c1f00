"""Queries on the graph of a program in any language: dependencies, paths, nesting and cycles."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from ddllint.graph.cycles import Step

if TYPE_CHECKING:
    Graph: TypeAlias = nx.MultiDiGraph[str]
else:
    Graph = nx.MultiDiGraph

NEEDED_BY_HOLDER = ("field", "value")


@dataclass(frozen=True)
class Reached:
    """A node, its distance in edges, and the last edge of a shortest path to it."""

    name: str
    distance: int
    step: Step


class Dependencies:
    """What needs what. A type needs its fields and a value its parts, but no file or scope its contents."""

    def __init__(self, graph: Graph) -> None:
        self._needs: nx.DiGraph[str] = nx.DiGraph()
        self._needs.add_nodes_from(graph)
        for user, used, edge in all_edges(graph):
            counts = edge["kind"] != "contains" or graph.nodes[used]["kind"] in NEEDED_BY_HOLDER
            # A `binds` edge always has another beside it, and is the more specific of the two.
            if counts and (edge["kind"] == "binds" or not self._needs.has_edge(user, used)):
                self._needs.add_edge(user, used, step=Step.of(user, used, edge))

    def needs(self, names: Iterable[str], depth: int | None = None) -> list[Reached]:
        """Nearest first. One of `names` is among them only if it lies on a cycle."""
        return _walk(self._needs.succ, names, depth)

    def affects(self, names: Iterable[str], depth: int | None = None) -> list[Reached]:
        return _walk(self._needs.pred, names, depth)

    def path(self, user: str, used: str) -> list[Step]:
        """A shortest chain of needs, empty if there is none. From a node to itself it is a cycle."""
        if user == used:
            back = next((found.step for found in self.needs([user]) if found.name == user), None)
            if back is None:
                return []
            return [back] if back.source == user else [*self.path(user, back.source), back]
        try:
            nodes = nx.shortest_path(self._needs, user, used)
        except nx.NetworkXNoPath:
            return []
        return [self._needs.edges[pair]["step"] for pair in pairwise(nodes)]


def _walk(
    neighbours: Mapping[str, Mapping[str, Mapping[str, Any]]], names: Iterable[str], depth: int | None
) -> list[Reached]:
    """Breadth first. Unlike networkx's walks it starts from many nodes and reports a return to one."""
    reached: dict[str, Reached] = {}
    layer, distance = list(names), 0
    while layer and distance != depth:
        distance += 1
        fresh = []
        for node in layer:
            for other, edge in neighbours[node].items():
                if other not in reached:
                    reached[other] = Reached(other, distance, edge["step"])
                    fresh.append(other)
        layer = fresh
    return list(reached.values())


def node_values(graph: Graph, attribute: str) -> dict[str, Any]:
    """One attribute, of the nodes that have it."""
    return {name: node[attribute] for name, node in graph.nodes(data=True) if attribute in node}


def all_edges(graph: Graph) -> list[tuple[str, str, dict[str, Any]]]:
    """As `graph.edges(data=True)`, in a third of the time."""
    rows: Iterable[tuple[str, Mapping[str, Mapping[Any, Any]]]] = graph.adjacency()
    found = []
    for user, row in rows:
        for used, edges in row.items():
            for edge in edges.values():
                found.append((user, used, edge))
    return found


def edges_at(graph: Graph, nodes: Container[str]) -> list[tuple[str, str, dict[str, Any]]]:
    """Those of `all_edges` that have an end among `nodes`."""
    rows: Iterable[tuple[str, Mapping[str, Mapping[Any, Any]]]] = graph.adjacency()
    found = []
    for user, row in rows:
        for used in row:
            if user in nodes or used in nodes:
                found += [(user, used, edge) for edge in row[used].values()]
    return found


def links(graph: Graph) -> list[tuple[str, str, dict[str, Any]]]:
    """The edges other than nesting."""
    return [edge for edge in all_edges(graph) if edge[2]["kind"] != "contains"]


def parents(graph: Graph) -> dict[str, str]:
    """From each node that is held by another to its holder."""
    return {inner: outer for outer, inner, edge in all_edges(graph) if edge["kind"] == "contains"}


def with_holders(graph: Graph, names: Collection[str]) -> set[str]:
    """Nodes, and everything that they are nested in."""
    parent, found = parents(graph), set()
    for name in names:
        while name not in found:
            found.add(name)
            name = parent.get(name, name)
    return found


def contents(graph: Graph, name: str) -> list[str]:
    """A node with all that is nested in it or, for a file, written in it."""
    node = graph.nodes[name]
    if node["kind"] == "file":
        return [
            other for other, span in node_values(graph, "span").items() if span.source is node["span"].source
        ]
    nesting: nx.DiGraph[str] = nx.DiGraph((outer, inner) for inner, outer in parents(graph).items())
    return list(nx.dfs_preorder_nodes(nesting, name)) if name in nesting else [name]


def forbidden_cycles(
    graph: Graph, cycle_kinds: Callable[[str, str, Mapping[str, Any]], list[str]]
) -> list[tuple[str, str, dict[str, Any]]]:
    """Every edge on a cycle that is an error, by the language's `GraphDetails.cycle_kinds`.

    Cycles of pointers and of calls are everyday use, and are not among them.
    """
    kinds = node_values(graph, "kind")
    layers: dict[str, list[tuple[str, str, dict[str, Any]]]] = {}
    for source, target, edge in all_edges(graph):
        for kind in cycle_kinds(kinds[source], kinds[target], edge):
            layers.setdefault(kind, []).append((source, target, edge))
    found = []
    for edges in layers.values():
        layer: nx.DiGraph[str] = nx.DiGraph(edge[:2] for edge in edges)
        components = enumerate(nx.strongly_connected_components(layer))
        component = {node: index for index, nodes in components for node in nodes}
        found += [edge for edge in edges if component[edge[0]] == component[edge[1]]]
    return found
