"""Builds the graph of a DDL program's data from the graph of its definitions. See docs/graph.md."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import networkx as nx

from ddllint.base.data_path import DataPath
from ddllint.base.source import Span
from ddllint.ddl.graph.struct_index import (
    StructIndex,
    caption_of,
    holder_of,
    holds_structs_or_pointers,
    too_large,
)
from ddllint.ddl.graph.uses import Uses
from ddllint.ddl.semantics.definitions import DONE, Constant, Definition, Pointer
from ddllint.ddl.semantics.facts import OutOfBounds
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.values import overrun, place_name
from ddllint.graph.queries import Graph, all_edges, node_values, parents
from ddllint.graph.views import file_node

_KEPT = ("file", "scope", "constant")
_Key = tuple[str, str, str]


class DataGraph:
    """Constants, the structs inside them that pointers join, and the files and scopes around them.

    `nodes` and `edges` are plain, since making the networkx graph doubles the cost. `paths` name
    structs that become nodes even if no pointer touches them. A constant whose node is marked `withheld`
    stays one node with no caption, since its parts and their pointers would tell of its value.
    """

    def __init__(
        self,
        definition_graph: Graph,
        definitions: Mapping[str, Definition],
        out_of_bounds: Iterable[OutOfBounds],
        paths: Iterable[str] = (),
    ) -> None:
        self.nodes: dict[str, dict[str, Any]] = {}
        self._exact: dict[_Key, dict[str, Any]] = {}
        self._definition_graph = definition_graph
        constants = [found for found in definitions.values() if isinstance(found, Constant)]
        unexpanded = too_large(constant for constant in constants if holds_structs_or_pointers(constant.type))
        self.too_large = sorted(constant.name for constant in unexpanded)
        self._withheld = node_values(definition_graph, "withheld").keys()
        self._indexes = {
            found.name: StructIndex(found, found not in unexpanded and found.name not in self._withheld)
            for found in constants
        }
        # The structs that are nodes of their own, as every whole constant is.
        self._struct_nodes: set[Part] = set()
        self._targets: dict[tuple[Constant | None, tuple[int, ...]], str] = {}
        # The first pointer that gives rise to each edge.
        self._pointers: dict[_Key, Part] = {}
        # The edges between definitions that more exact ones replace.
        self._replaced: set[_Key] = set()
        self._dangling: dict[str, dict[str, Any]] = {}
        for path in paths:
            self._struct_nodes.add(self._struct_at(path))
        for index in self._indexes.values():
            self._follow_pointers(index)
        self._dangle_below_zero(out_of_bounds)
        uses = Uses()
        for index in self._indexes.values():
            task = index.constant.task
            if len(index.structs) > 1 and (task.reads or task.state != DONE):
                self._follow_reads(index, uses)
        self._add_nodes()

    def adds_detail(self) -> bool:
        """Whether it has an edge, and so perhaps a node, that the graph of definitions lacks."""
        return not all(self._definition_graph.has_edge(*key) for key in self._exact)

    def edges(self) -> list[tuple[str, str, dict[str, Any]]]:
        """Those of pointers have no `span` until `graph` is called."""
        return [*self._kept_edges(), *((user, used, edge) for (user, used, _), edge in self._exact.items())]

    def graph(self) -> Graph:
        graph: Graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.nodes.items())
        for key, pointer in self._pointers.items():
            self._exact[key]["span"] = pointer.span
        for user, used, edge in self.edges():
            graph.add_edge(user, used, edge["kind"], **edge)
        return graph

    def node_at(self, path: str) -> str:
        """The node that holds the part at a path like `#a.b[2]`."""
        return self._node_around(self._struct_at(path)).path

    def _struct_at(self, path: str) -> Part:
        name, steps = DataPath.parse(path)
        index = self._indexes[name]
        return index.around(index.whole.at(steps).positions)

    def _node_around(self, struct: Part) -> Part:
        """The struct itself if it is a node, or else the nearest node that holds it."""
        while struct.parent is not None and struct not in self._struct_nodes:
            struct = struct.parent
        return struct

    def _add_edge(self, user: Part, used: str, field: str, edge: dict[str, Any]) -> None:
        edge = self._exact.setdefault((user.path, used, edge["kind"]), edge)
        if field and field not in edge.setdefault("via", []):
            edge["via"].append(field)

    def _follow_pointers(self, index: StructIndex) -> None:
        constant = index.constant
        for holder, field, part in index.pointers:
            self._struct_nodes.add(holder)
            pointer = part.raw
            key = pointer.constant, pointer.path
            if key not in self._targets:
                self._targets[key] = self._target(pointer)
            target = self._targets[key]
            if target and pointer.constant:
                self._replaced.add((constant.name, pointer.constant.name, "points-to"))
                if target.startswith("unresolved:"):
                    self._dangle(holder, target, field, part.span)
                else:
                    self._add_edge(holder, target, field, {"kind": "points-to"})
                    self._pointers.setdefault((holder.path, target, "points-to"), part)

    def _target(self, pointer: Pointer) -> str:
        if pointer.constant is None or pointer.constant.name not in self._indexes:
            return ""
        if overrun(pointer):
            return f"unresolved:{place_name(pointer.constant, pointer.path)}"
        part = self._indexes[pointer.constant.name].around(pointer.path)
        self._struct_nodes.add(part)
        return part.path

    def _dangle_below_zero(self, facts: Iterable[OutOfBounds]) -> None:
        """A pointer before the start of its array has no value, so only a fact records it."""
        for fact in facts:
            if fact.length is not None or fact.owner is None or fact.owner.name in self._withheld:
                continue
            if index := self._indexes.get(fact.owner.name):
                holder = index.written_at(fact.span)
                self._struct_nodes.add(holder)
                field = fact.filled_field.short_name if fact.filled_field else ""
                self._replaced.add((fact.owner.name, DataPath.parse(fact.array).root, "points-to"))
                self._dangle(holder, f"unresolved:{fact.array}[{fact.index}]", field, fact.span)

    def _dangle(self, holder: Part, target: str, field: str, span: Span) -> None:
        marks = {"span": span, "out_of_bounds": True}
        self._add_edge(holder, target, field, {"kind": "points-to", **marks})
        label = target.removeprefix("unresolved:#")
        self._dangling.setdefault(target, {"kind": "unresolved", "label": label, "prelude": False, **marks})

    def _follow_reads(self, index: StructIndex, uses: Uses) -> None:
        constant = index.constant
        for kind, target, field, node in uses.of(constant.task):
            edge = self._definition_graph.get_edge_data(constant.name, target, kind)
            if not edge or kind not in ("reads", "binds"):
                continue
            if self._definition_graph.nodes[target]["kind"] in ("constant", "unresolved"):
                self._replaced.add((constant.name, target, kind))
                span = constant.unit.span_of(node)
                exact = {key: value for key, value in edge.items() if key != "via"} | {"span": span}
                self._add_edge(self._node_around(index.written_at(span)), target, field, exact)

    def _add_nodes(self) -> None:
        found = []
        for name, node in self._definition_graph.nodes(data=True):
            found += [(name, finding) for finding in node.get("findings", ())]
            if node["kind"] in _KEPT or (node["kind"] == "unresolved" and self._is_used_by_data(name)):
                self.nodes[name] = dict(node)
                self.nodes[name].pop("findings", None)
            if name in self._indexes:
                self._add_structs(self._indexes[name], node["prelude"])
        self.nodes.update(self._dangling)
        for name, finding in found:
            if name in self._indexes:
                name = self._node_around(self._indexes[name].written_at(finding.span)).path
            elif name not in self.nodes:
                name = file_node(self._definition_graph, name)
            self.nodes[name].setdefault("findings", []).append(finding)

    def _is_used_by_data(self, unresolved: str) -> bool:
        edges, nodes = self._definition_graph.in_edges(unresolved, data=True), self._definition_graph.nodes
        return any(edge["kind"] != "has-type" and nodes[user]["kind"] in _KEPT for user, _, edge in edges)

    def _add_structs(self, index: StructIndex, in_prelude: bool) -> None:
        constant = index.constant
        scope = len(constant.name) - len(constant.short_name)
        for part in index.structs.values():
            if part.parent is not None:
                if part not in self._struct_nodes:
                    continue
                name, span = part.path, part.span
                node = {"kind": "value", "label": name[scope:], "span": span, "type": part.type.name}
                self.nodes[name] = {**node, "prelude": in_prelude}
                holder, field = holder_of(part)
                self._add_edge(self._node_around(holder), name, field, {"kind": "contains", "span": span})
            if constant.name not in self._withheld and (caption := caption_of(part)):
                self.nodes[part.path]["caption"] = caption

    def _kept_edges(self) -> Iterator[tuple[str, str, dict[str, Any]]]:
        """Those between definitions that are about data, and that nothing has replaced."""
        nodes, parent = self.nodes, parents(self._definition_graph)
        for user, used, edge in all_edges(self._definition_graph):
            kind = edge["kind"]
            # A constant that is defined in a struct goes to what is around that.
            while kind == "contains" and user not in nodes:
                user = parent[user]
            is_about_data = used in nodes and user in nodes and kind != "has-type"
            if is_about_data and (user, used, kind) not in self._replaced:
                yield user, used, edge
