"""Smaller graphs made from a larger one. Nodes keep their order."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Mapping
from typing import Any

import networkx as nx

from ddllint.graph.queries import Dependencies, Graph, contents, edges_at, node_values, parents, with_holders


def restrict(
    graph: Graph, nodes: Container[str], keep: Callable[[str, str, str], bool] = lambda *_: True
) -> Graph:
    """These nodes, and the edges between them that pass `keep(source, target, kind)`."""
    part: Graph = nx.MultiDiGraph(**graph.graph)
    part.add_nodes_from((name, node) for name, node in graph.nodes(data=True) if name in nodes)
    for source, target, key, edge in graph.edges(keys=True, data=True):
        if source in part and target in part and keep(source, target, edge["kind"]):
            part.add_edge(source, target, key, **edge)
    return part


def only_edges(graph: Graph, kinds: Collection[str]) -> Graph:
    return restrict(graph, graph, lambda _, __, kind: kind in kinds)


def around(graph: Graph, name: str, depth: int | None, whole: bool) -> Graph:
    """What a node needs and affects, with each node's `distance`. With `whole`, its contents count too."""
    dependencies = Dependencies(graph)
    distances = dict.fromkeys(contents(graph, name) if whole else [name], 0)
    for found in [*dependencies.needs(distances, depth), *dependencies.affects(distances, depth)]:
        distances[found.name] = min(found.distance, distances.get(found.name, found.distance))
    part = restrict(graph, with_holders(graph, distances))
    for other, distance in distances.items():
        part.nodes[other]["distance"] = distance
    return part


def merge(graph: Graph, into: Mapping[str, str], loops: bool = False, dropped: Container[str] = ()) -> None:
    """Replace each key of `into` by its value, which takes over its edges, `findings` and `cycle` mark.

    The remaining node lists the replaced ones in `members`. Edges that now coincide become one, with their
    `count` and all their `via`. An edge between two nodes that become one is dropped, unless `loops`. So is
    an edge of a `dropped` kind into a replaced node, unless it is on a cycle.
    """
    for target in set(into.values()):
        node = graph.nodes[target]
        node.update(members=list(node.get("members", ())), findings=list(node.get("findings", ())))
    for name, target in into.items():
        _absorb(graph.nodes[target], name, graph.nodes[name])
    moved: dict[tuple[str, str, str], list[dict[str, Any]]] = {}
    for source, target, edge in edges_at(graph, into):
        kind = edge["kind"]
        if target in into and (kind == "contains" or (kind in dropped and not edge.get("cycle"))):
            continue
        user, used = into.get(source, source), into.get(target, target)
        if user != used or (loops and kind != "contains"):
            moved.setdefault((user, used, kind), []).append(edge)
    graph.remove_nodes_from(into)
    for (user, used, kind), edges in moved.items():
        known = graph.get_edge_data(user, used, kind)
        graph.add_edge(user, used, kind, **_joined([known, *edges] if known else edges))


def _joined(edges: list[dict[str, Any]]) -> dict[str, Any]:
    if len(edges) == 1:
        return edges[0]
    via = list(dict.fromkeys(field for edge in edges for field in edge.get("via", ())))
    count = sum(edge.get("count", 1) for edge in edges)
    joined = {**edges[0], "count": count, "cycle": any(edge.get("cycle") for edge in edges)}
    if via:
        joined["via"] = via
    return joined


def _absorb(node: dict[str, Any], name: str, other: Mapping[str, Any]) -> None:
    if not other.get("group"):
        node["members"].append(name)
    node["members"] += other.get("members", [])
    node["findings"] += other.get("findings", ())
    for mark in ("cycle", "focus"):
        if other.get(mark):
            node[mark] = True
    if "distance" in other:
        node["distance"] = min(other["distance"], node.get("distance", other["distance"]))


def at_level(graph: Graph, level: str) -> Graph:
    """Merge definitions into their `scope`s or their `file`s. What is in no scope goes to its file."""
    if level in ("definition", "value"):
        return graph
    graph, parent = restrict(graph, graph), parents(graph)
    staying = ("file", "unresolved", level)
    into: dict[str, str] = {}
    for name, kind in node_values(graph, "kind").items():
        if kind not in staying:
            holder: str | None = name
            while holder is not None and graph.nodes[holder]["kind"] != level:
                holder = parent.get(holder) if level == "scope" else None
            into[name] = holder or file_node(graph, name)
    merge(graph, into)
    return graph


def file_node(graph: Graph, name: str) -> str:
    """The node of the file that a node is written in. It is added if the graph lacks it."""
    node = graph.nodes[name]
    paths = graph.graph.setdefault("paths", {})
    source = node["span"].source
    if source not in paths:
        paths[source] = node["span"].path
    path: str = paths[source]
    if path not in graph:
        label, prelude = path.rpartition("/")[2], node.get("prelude", False)
        graph.add_node(path, kind="file", label=label, span=source.span(0, 0), prelude=prelude)
    return path
