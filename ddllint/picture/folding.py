"""Simplifies a graph until it can be read. Only pictures are simplified; data formats are not.

A copy of a large graph costs as much as checking its file, so the graph that is given is changed.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import networkx as nx

from ddllint.base.source import Source
from ddllint.base.terminal import counted
from ddllint.graph.queries import Dependencies, Graph, contents, links, node_values, parents, with_holders
from ddllint.graph.views import at_level, file_node, merge, restrict

_EDGES_PER_NODE = 3
_EDGES_INTO_PRELUDES = 12
_SMALLEST_GROUP = 4
_IMPLIED_BY = {"reads": "binds", "points-to": "binds", "has-type": "uses-default"}


def has_problem(node: Mapping[str, Any]) -> bool:
    return bool(node.get("findings") or node.get("cycle") or node.get("out_of_bounds"))


def of_fragment(graph: Graph, file: str) -> Graph:
    """A file and its includes, with whatever of the program around it they touch directly."""
    dependencies = Dependencies(graph)
    files = [file, *(found.name for found in dependencies.needs([file]))]
    own = [name for path in files if graph.nodes[path]["kind"] == "file" for name in contents(graph, path)]
    touched = [*dependencies.needs(own, 1), *dependencies.affects(own, 1)]
    return restrict(graph, with_holders(graph, [*own, *(found.name for found in touched)]))


def supplied_sources(graph: Graph) -> set[Source]:
    """The files that the reading program supplies: preludes, virtual includes, and what those include."""
    files = {name: node for name, node in graph.nodes(data=True) if node["kind"] == "file"}
    pending = [name for name, node in files.items() if node.get("prelude")]
    pending += [name for _, name, edge in graph.in_edges(files, data=True) if edge.get("virtual")]
    found = set()
    for name in pending:
        if name in files and name not in found:
            found.add(name)
            pending += [other for other, edges in graph[name].items() if "includes" in edges]
    return {files[name]["span"].source for name in found}


def supplied(graph: Graph) -> set[str]:
    """The nodes in those files."""
    sources = supplied_sources(graph)
    return {
        name
        for name, node in graph.nodes(data=True)
        if node["kind"] != "unresolved" and (node.get("prelude") or node["span"].source in sources)
    }


def fold_preludes(graph: Graph, hidden: set[str]) -> None:
    """Let each file stand for its `hidden` nodes.

    Nearly everything needs the prelude, so edges into it would bury the others. Types are written
    on the nodes anyway, and the rest are kept only while they are few.
    """
    # A scope of a prelude stays if the program adds to it.
    opened = [
        name
        for name, inner, edge in graph.out_edges(hidden, data=True)
        if edge["kind"] == "contains" and inner not in hidden and graph.nodes[name]["kind"] != "file"
    ]
    folding = hidden - with_holders(graph, opened) if opened else hidden
    folded = [name for name, kind in node_values(graph, "kind").items() if kind != "file" and name in folding]
    into = {name: file_node(graph, name) for name in folded}
    files = set(into.values())
    merge(graph, into, dropped=("has-type", "uses-default"))
    for file in files:
        graph.nodes[file]["folded"] = True
    inward = [
        (user, used, edge["kind"])
        for user, used, edge in graph.in_edges(files, data=True)
        if edge["kind"] != "includes" and not edge.get("cycle")
    ]
    if len(inward) > _EDGES_INTO_PRELUDES:
        graph.remove_edges_from(inward)


def fold_fields(graph: Graph) -> None:
    """Fields become the `rows` of their type."""
    fields = [name for name, kind in node_values(graph, "kind").items() if kind == "field"]
    parent = parents(graph) if fields else {}
    into = {name: parent[name] for name in fields if name in parent}
    for name, holder in into.items():
        graph.nodes[holder].setdefault("rows", []).append((name, graph.nodes[name]))
        for _, _, edge in graph.out_edges(name, data=True):
            edge["via"] = [graph.nodes[name]["label"]]
    if into:
        merge(graph, into, loops=True)


def unnest_parts(graph: Graph) -> None:
    """All parts of a value share the box of their constant, where arrows show which holds which."""
    parent = parents(graph)
    for part, holder in parent.items():
        if graph.nodes[holder]["kind"] == "value":
            edge, constant = graph.edges[holder, part, "contains"], holder
            while graph.nodes[constant]["kind"] == "value":
                constant = parent[constant]
            graph.remove_edge(holder, part, "contains")
            graph.add_edge(holder, part, "holds", **{**edge, "kind": "holds"})
            graph.add_edge(constant, part, "contains", **edge)


def fold_parallels(graph: Graph) -> None:
    """Leave out an edge that another between the same nodes implies."""
    implied = []
    for user, row in graph.adjacency():
        for used, edges in row.items():
            for kind, edge in edges.items():
                if _IMPLIED_BY.get(kind) in edges and not edge.get("cycle"):
                    implied.append((user, used, kind))
    for user, used, kind in implied:
        graph.remove_edge(user, used, kind)


def fit(graph: Graph, limit: int) -> tuple[Graph, str | None]:
    """Bring a graph down to `limit` nodes, and say how. The steps that lose least come first."""
    if not limit or _fits(graph, limit):
        return graph, None
    size, steps = f"{counted(len(graph), 'node')} and {counted(len(links(graph)), 'edge')}", []
    for shrink in (_lower_depth, _group_similar, _fold_scopes, _cut):
        if not _fits(graph, limit) and (result := shrink(graph, limit)):
            graph = result[0]
            steps.append(result[1])
    return graph, f"{size} are too many to read: {', then '.join(steps)}"


def _fits(graph: Graph, limit: int) -> bool:
    return len(graph) <= limit and len(links(graph)) <= limit * _EDGES_PER_NODE


def _lower_depth(graph: Graph, limit: int) -> tuple[Graph, str] | None:
    distances = node_values(graph, "distance")
    ordered = sorted(distances.values())
    if not ordered or ordered[-1] <= 1:
        return None
    depth = max(1, ordered[limit] - 1 if len(ordered) > limit else ordered[-1] - 1)
    while True:
        part = restrict(graph, with_holders(graph, [name for name in distances if distances[name] <= depth]))
        if depth == 1 or _fits(part, limit):
            return part, f"cut at depth {depth}"
        depth = depth * 3 // 4


def _group_similar(graph: Graph, limit: int) -> tuple[Graph, str] | None:
    """One node for the definitions of one kind and type in a scope, or for the files of a folder."""
    parent, groups = parents(graph), dict[tuple[str, str, str], list[str]]()
    holders, spared = set(parent.values()), 0
    for name, node in graph.nodes(data=True):
        if name in holders or node.get("focus") or (node.get("prelude") and node["kind"] == "file"):
            continue
        if has_problem(node) and spared < limit // 3:
            spared += 1
            continue
        category = name.rpartition("/")[0] + "/" if node["kind"] == "file" else node.get("type", "")
        groups.setdefault((parent.get(name, ""), node["kind"], category), []).append(name)
    into: dict[str, str] = {}
    for (holder, kind, category), names in groups.items():
        if len(names) >= _SMALLEST_GROUP:
            group, span = f"group:{holder}:{kind}:{category}", graph.nodes[names[0]]["span"]
            examples = [graph.nodes[name]["label"] for name in names[:3]]
            label = f"{len(names):,} × {category or kind}"
            graph.add_node(group, kind=kind, label=label, span=span, group=examples)
            if holder:
                graph.add_edge(holder, group, "contains", kind="contains", span=span)
            into.update(dict.fromkeys(names, group))
    merge(graph, into, loops=True)
    return (graph, "folded alike nodes into groups") if into else None


def _fold_scopes(graph: Graph, limit: int) -> tuple[Graph, str] | None:
    if "scope" not in node_values(graph, "kind").values() or node_values(graph, "focus"):
        return None
    return at_level(graph, "scope"), "folded each scope"


def _cut(graph: Graph, limit: int) -> tuple[Graph, str]:
    """Keep the focus, what is red, and then what lies nearest to those or to the busiest node."""
    either_way: nx.Graph[str] = nx.Graph()
    either_way.add_nodes_from(graph)
    either_way.add_edges_from(edge[:2] for edge in links(graph))
    nodes = graph.nodes
    seeds = [name for name in graph if nodes[name].get("focus")]
    seeds += [name for name in graph if has_problem(nodes[name])]
    seeds = list(dict.fromkeys(seeds)) or [max(graph, key=lambda name: len(either_way[name]))]
    near = {name: far for far, layer in enumerate(nx.bfs_layers(either_way, seeds)) for name in layer}
    ranked = sorted(graph, key=lambda name: (not nodes[name].get("focus"), near.get(name, len(graph))))
    count = limit
    graph = restrict(graph, with_holders(graph, ranked[:count]))
    while count > 1 and not _fits(graph, limit):
        count = count * 9 // 10
        graph = restrict(graph, with_holders(graph, ranked[:count]))
    return graph, f"cut to {counted(len(graph), 'node')}"
