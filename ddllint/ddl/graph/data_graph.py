"""Builds the graph of a DDL program's data from the graph of its definitions. See docs/graph.md."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import networkx as nx

from ddllint.base.source import Span
from ddllint.ddl.graph.parts import Part, Parts, can_have_parts, too_large
from ddllint.ddl.graph.uses import Uses
from ddllint.ddl.semantics.definitions import DONE, Constant, Definition, Pointer, Unit
from ddllint.ddl.semantics.facts import OutOfBounds
from ddllint.ddl.semantics.values import overrun, place_name
from ddllint.ddl.syntax.nodes import Node
from ddllint.graph.queries import Graph, all_edges, parents
from ddllint.graph.views import file_node

_KEPT = ("file", "scope", "constant")
_Key = tuple[str, str, str]


class DataGraph:
    """Constants, the structs inside them that pointers join, and the files and scopes around them.

    `nodes` and `edges` are plain, since making the networkx graph doubles the cost. `asked` are the
    paths of structs that become nodes even if no pointer touches them.
    """

    def __init__(
        self,
        outline: Graph,
        definitions: Mapping[str, Definition],
        out_of_bounds: Iterable[OutOfBounds],
        asked: Iterable[str] = (),
    ) -> None:
        self.nodes: dict[str, dict[str, Any]] = {}
        self._exact: dict[_Key, dict[str, Any]] = {}
        self._outline = outline
        constants = [found for found in definitions.values() if isinstance(found, Constant)]
        unopened = too_large(constant for constant in constants if can_have_parts(constant.type))
        self.too_large = sorted(constant.name for constant in unopened)
        self._parts = {found.name: Parts(found, found not in unopened) for found in constants}
        self._targets: dict[tuple[Constant | None, tuple[int, ...]], str] = {}
        # Where the edges of pointers arise.
        self._written: dict[_Key, tuple[Unit, Node]] = {}
        # The edges between definitions that more exact ones replace.
        self._replaced: set[_Key] = set()
        self._dangling: dict[str, dict[str, Any]] = {}
        for path in asked:
            self._part_at(path).is_node = True
        for parts in self._parts.values():
            self._follow_pointers(parts)
        self._dangle_below_zero(out_of_bounds)
        uses = Uses()
        for parts in self._parts.values():
            task = parts.constant.task
            if len(parts.by_name) > 1 and (task.reads or task.state != DONE):
                self._follow_reads(parts, uses)
        self._add_nodes()

    def adds_detail(self) -> bool:
        """Whether it has an edge, and so perhaps a node, that the graph of definitions lacks."""
        return not all(self._outline.has_edge(*key) for key in self._exact)

    def edges(self) -> list[tuple[str, str, dict[str, Any]]]:
        """Those of pointers have no `span` until `graph` is called."""
        return [*self._kept_edges(), *((user, used, edge) for (user, used, _), edge in self._exact.items())]

    def graph(self) -> Graph:
        graph: Graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.nodes.items())
        for key, (unit, node) in self._written.items():
            self._exact[key]["span"] = unit.span_of(node)
        for user, used, edge in self.edges():
            graph.add_edge(user, used, edge["kind"], **edge)
        return graph

    def node_at(self, path: str) -> str:
        """The node that holds the part at a path like `#a.b[2]`."""
        return self._part_at(path).node().name

    def _part_at(self, path: str) -> Part:
        return self._parts[re.split(r"[.[]", path)[0]].around(path)

    def _note(self, user: Part, used: str, field: str, edge: dict[str, Any]) -> None:
        edge = self._exact.setdefault((user.name, used, edge["kind"]), edge)
        if field and field not in edge.setdefault("via", []):
            edge["via"].append(field)

    def _follow_pointers(self, parts: Parts) -> None:
        constant = parts.constant
        for holder, field, pointer, written in parts.pointers:
            key = pointer.constant, pointer.path
            target = self._targets.get(key) or self._targets.setdefault(key, self._target(pointer))
            if target and pointer.constant:
                self._replaced.add((constant.name, pointer.constant.name, "points-to"))
                if target.startswith("unresolved:"):
                    self._dangle(holder, target, field, constant.unit.span_of(written))
                else:
                    self._note(holder, target, field, {"kind": "points-to"})
                    self._written.setdefault((holder.name, target, "points-to"), (constant.unit, written))

    def _target(self, pointer: Pointer) -> str:
        if pointer.constant is None or pointer.constant.name not in self._parts:
            return ""
        place = place_name(pointer.constant, pointer.path)
        if overrun(pointer):
            return f"unresolved:{place}"
        part = self._parts[pointer.constant.name].around(place)
        part.is_node = True
        return part.name

    def _dangle_below_zero(self, facts: Iterable[OutOfBounds]) -> None:
        """A pointer before the start of its array has no value, so only the fact tells of it."""
        for fact in facts:
            if fact.length is None and fact.owner and (parts := self._parts.get(fact.owner.name)):
                holder = parts.written_at(fact.span)
                holder.is_node = True
                field = f"#{fact.path}".removeprefix(holder.name).partition(".")[2].partition("[")[0]
                self._replaced.add((fact.owner.name, re.split(r"[.[]", fact.array)[0], "points-to"))
                self._dangle(holder, f"unresolved:{fact.array}[{fact.index}]", field, fact.span)

    def _dangle(self, holder: Part, target: str, field: str, span: Span) -> None:
        marks = {"span": span, "out_of_bounds": True}
        self._note(holder, target, field, {"kind": "points-to", **marks})
        label = target.removeprefix("unresolved:#")
        self._dangling.setdefault(target, {"kind": "unresolved", "label": label, "prelude": False, **marks})

    def _follow_reads(self, parts: Parts, uses: Uses) -> None:
        constant = parts.constant
        for kind, target, field, node in uses.of(constant.task):
            edge = self._outline.get_edge_data(constant.name, target, kind)
            if (
                edge
                and kind in ("reads", "binds")
                and self._outline.nodes[target]["kind"] in ("constant", "unresolved")
            ):
                self._replaced.add((constant.name, target, kind))
                span = constant.unit.span_of(node)
                exact = {key: value for key, value in edge.items() if key != "via"} | {"span": span}
                self._note(parts.written_at(span).node(), target, field, exact)

    def _add_nodes(self) -> None:
        found = []
        for name, node in self._outline.nodes(data=True):
            found += [(name, finding) for finding in node.get("findings", ())]
            if node["kind"] in _KEPT or (node["kind"] == "unresolved" and self._is_wanted_by_data(name)):
                self.nodes[name] = dict(node)
                self.nodes[name].pop("findings", None)
            if name in self._parts:
                self._add_parts(self._parts[name], node["prelude"])
        self.nodes.update(self._dangling)
        for name, finding in found:
            if name in self._parts:
                name = self._parts[name].written_at(finding.span).node().name
            elif name not in self.nodes:
                name = file_node(self._outline, name)
            self.nodes[name].setdefault("findings", []).append(finding)

    def _is_wanted_by_data(self, unresolved: str) -> bool:
        edges, nodes = self._outline.in_edges(unresolved, data=True), self._outline.nodes
        return any(edge["kind"] != "has-type" and nodes[user]["kind"] in _KEPT for user, _, edge in edges)

    def _add_parts(self, parts: Parts, in_prelude: bool) -> None:
        constant = parts.constant
        scope = len(constant.name) - len(constant.short_name)
        for name, part in parts.by_name.items():
            if part.is_node and part.holder is not None:
                span = constant.unit.span_of(part.written)
                node = {"kind": "value", "label": name[scope:], "span": span, "type": part.type.name}
                self.nodes[name] = {**node, "prelude": in_prelude}
                self._note(part.holder.node(), name, part.field, {"kind": "contains", "span": span})
            if part.is_node and (caption := part.caption()):
                self.nodes[name]["caption"] = caption

    def _kept_edges(self) -> Iterator[tuple[str, str, dict[str, Any]]]:
        """Those between definitions that are about data, and that nothing has replaced."""
        nodes, parent = self.nodes, parents(self._outline)
        for user, used, edge in all_edges(self._outline):
            kind = edge["kind"]
            # A constant that is defined in a struct goes to what is around that.
            while kind == "contains" and user not in nodes:
                user = parent[user]
            is_about_data = used in nodes and user in nodes and kind != "has-type"
            if is_about_data and (user, used, kind) not in self._replaced:
                yield user, used, edge
