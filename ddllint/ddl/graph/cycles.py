"""The cycles that DDL forbids: those of includes, of values and of types."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ddllint.graph.cycles import Step, find_cycles

if TYPE_CHECKING:
    import networkx as nx


def cycle_kinds(source: str, target: str, edge: Mapping[str, Any]) -> list[str]:
    """The kinds of cycle that an edge between nodes of these kinds can be part of.

    An edge counts for a cycle of values only if both its ends failed to evaluate, since two uses of one
    default can close a loop that is no error. An alias may not reach itself at all; a struct may, but only
    through a pointer.
    """
    if "constant" in (source, target) and not edge.get("failed"):
        return []
    names_type = edge["kind"] == "has-type" and not edge.get("cast")
    has_field = edge["kind"] == "contains" and (source, target) == ("struct", "field")
    tests = {
        "include": edge["kind"] == "includes" and not edge.get("prelude"),
        "value": edge.get("failed"),
        "alias": names_type and source == target == "alias",
        "struct": has_field or (names_type and not edge.get("by_pointer")),
    }
    return [kind for kind, passes in tests.items() if passes]


def _cycles_of(graph: nx.MultiDiGraph[str], kind: str) -> list[list[Step]]:
    node_kinds = {node: data["kind"] for node, data in graph.nodes(data=True)}
    return find_cycles(
        graph, lambda source, target, edge: kind in cycle_kinds(node_kinds[source], node_kinds[target], edge)
    )


def include_cycles(graph: nx.MultiDiGraph[str]) -> list[list[Step]]:
    return _cycles_of(graph, "include")


def constant_cycles(graph: nx.MultiDiGraph[str]) -> list[list[Step]]:
    return _cycles_of(graph, "value")


def type_cycles(graph: nx.MultiDiGraph[str]) -> list[list[Step]]:
    in_structs = [cycle for cycle in _cycles_of(graph, "struct") if any(s.kind == "contains" for s in cycle)]
    return _cycles_of(graph, "alias") + in_structs
