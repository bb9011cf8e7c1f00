"""Turns what is typed on the command line into nodes, and finds the graph that has them."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.cli.streams import say
from ddllint.graph.names import full_name
from ddllint.lint.value_support import ValueGraph, ValueSupport

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph


class Found(NamedTuple):
    """The nodes that were asked for, and their graph. `value_graph` is set if that is the one of values."""

    graph: Graph
    names: list[str]
    value_graph: ValueGraph | None


def whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number")
    return int(text)


def find_nodes(
    names: Sequence[str], values: ValueSupport | None, graph: Graph, at_value_level: bool = False
) -> Found:
    """The nodes that `names` mean: in the graph of values if that is asked for, or one of them is a path."""
    meant = [node_or_path(name, values, graph) for name in names]
    paths = [name for name, is_path in meant if is_path]
    if not at_value_level and not paths:
        return Found(graph, [name for name, _ in meant], None)
    if values is None:
        raise UsageError("--level value needs a program with values, and this one has none")
    data = values.value_graph(graph, paths)
    for name in data.too_large:
        say(f"{name} is too large to take apart, and stays one node")
    return Found(data.graph(), [_value_node(name, is_path, data, graph) for name, is_path in meant], data)


def node_or_path(name: str, values: ValueSupport | None, graph: Graph) -> tuple[str, bool]:
    """The absolute name, and whether it is a path into a value."""
    try:
        return _node_name(name, graph), False
    except UsageError:
        if values and (path := values.resolve_path(name)):
            return path, True
        raise


def _value_node(name: str, is_path: bool, data: ValueGraph, graph: Graph) -> str:
    node = data.node_at(name) if is_path else name
    if node != name:
        say(f"{name} is no node of its own; taking {node}, which holds it")
    elif node not in data.nodes:
        raise UsageError(f"the {graph.nodes[name]['kind']} {name} is not in the graph of values")
    return node


def _inherited_member(name: str, graph: Graph) -> str | None:
    """The node of a name like `Child.member`, found by following `extends` edges from that class."""
    owner, _, member = name.rpartition(".")
    labels = {node: data["label"] for node, data in graph.nodes(data=True)}

    def targets(node: str, kind: str) -> list[str]:
        return [target for _, target, edge in graph.out_edges(node, data=True) if edge["kind"] == kind]

    classes = [node for node, label in labels.items() if label == owner]
    for node in classes:
        own = [inner for inner in targets(node, "contains") if labels[inner] == member]
        if own and labels[node] != owner:
            return min(own, key=len)  # If a field and a method share the name, the method has the plain id.
        classes += [parent for parent in targets(node, "extends") if parent not in classes]
    return None


def _node_name(name: str, graph: Graph) -> str:
    """A definition as for `full_name`, a file by its path or the end of it, or an unresolved name."""
    kinds = {node: data["kind"] for node, data in graph.nodes(data=True)}
    definitions = [node for node, kind in kinds.items() if kind not in ("file", "unresolved")]
    if any(node in (name, f"#{name}") or node.endswith(f"#{name}") for node in definitions):
        return full_name(name, definitions, "name")
    for candidate in (name, display_path(os.path.realpath(name)), f"unresolved:{name}"):
        if candidate in kinds:
            return candidate
    if inherited := _inherited_member(name, graph):
        say(f"{name} is inherited; taking {inherited}")
        return inherited
    files = [node for node, kind in kinds.items() if kind == "file" and node.endswith(f"/{name}")]
    if len(files) > 1:
        raise UsageError(f"`{name}` could be {', '.join(files[:8])}{', …' if len(files) > 8 else ''}")
    return files[0] if files else full_name(name, kinds, "name")
