"""Builds the graph of a DDL program's data from the graph of its definitions. See docs/graph.md."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from ddllint.graph.parts import Part, Parts, can_have_parts, too_large
from ddllint.graph.queries import Graph, parents
from ddllint.graph.uses import Uses
from ddllint.graph.views import file_node
from ddllint.semantics.definitions import Constant, Definition, Pointer
from ddllint.semantics.facts import OutOfBounds
from ddllint.semantics.values import overrun, place_name
from ddllint.source import Span

_KEPT = ("file", "scope", "constant")


class ValueGraph:
    """Constants, the structs inside them that pointers join, and the files and scopes around them.

    `asked` are the paths of structs that become nodes even if no pointer touches them.
    """

    def __init__(
        self,
        graph: Graph,
        definitions: Mapping[str, Definition],
        out_of_bounds: Iterable[OutOfBounds],
        asked: Iterable[tuple[Constant, str]] = (),
    ) -> None:
        self.graph: Graph = nx.MultiDiGraph()
        self._outline = graph
        constants = [found for found in definitions.values() if isinstance(found, Constant)]
        self.unopened = too_large(constant for constant in constants if can_have_parts(constant.type))
        self._parts = {found.name: Parts(found, found not in self.unopened) for found in constants}
        self._targets: dict[tuple[Constant | None, tuple[int, ...]], str] = {}
        self._edges: dict[tuple[str, str, str], dict[str, Any]] = {}
        # The edges between definitions that more exact ones replace.
        self._replaced: set[tuple[str, str, str]] = set()
        for constant, place in asked:
            self._parts[constant.name].around(place).is_node = True
        for parts in self._parts.values():
            self._follow_pointers(parts)
        self._dangle_below_zero(out_of_bounds)
        uses = Uses()
        for parts in self._parts.values():
            if len(parts.by_name) > 1:
                self._follow_reads(parts, uses)
        self._add_nodes()
        self._add_edges()

    def node_at(self, constant: Constant, place: str) -> str:
        """The node that a place like `#a.b[2]` lies in."""
        return self._parts[constant.name].around(place).node().name

    def _note(self, user: Part, used: str, kind: str, field: str, edge: dict[str, Any]) -> None:
        edge = self._edges.setdefault((user.name, used, kind), edge)
        if field and field not in edge.setdefault("via", []):
            edge["via"].append(field)

    def _follow_pointers(self, parts: Parts) -> None:
        constant = parts.constant
        for holder, field, pointer, written in parts.pointers:
            key = pointer.constant, pointer.path
            target = self._targets.get(key) or self._targets.setdefault(key, self._target(pointer))
            if target and pointer.constant:
                self._replaced.add((constant.name, pointer.constant.name, "points-to"))
                self._point(holder, target, field, constant.unit.span_of(written))

    def _point(self, holder: Part, target: str, field: str, span: Span) -> None:
        edge: dict[str, Any] = {"kind": "points-to", "span": span}
        if target.startswith("unresolved:"):
            edge["out_of_bounds"] = True
        self._note(holder, target, "points-to", field, edge)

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
                self._point(holder, f"unresolved:{fact.array}[{fact.index}]", field, fact.span)

    def _follow_reads(self, parts: Parts, uses: Uses) -> None:
        constant = parts.constant
        for kind, target, field, node in uses.of(constant.task, pointers=False):
            edge = self._outline.get_edge_data(constant.name, target, kind)
            if edge and kind in ("reads", "binds") and self._is_data(target):
                self._replaced.add((constant.name, target, kind))
                span = constant.unit.span_of(node)
                exact = {key: value for key, value in edge.items() if key != "via"} | {"span": span}
                self._note(parts.written_at(span).node(), target, kind, field, exact)

    def _is_data(self, name: str) -> bool:
        return self._outline.nodes[name]["kind"] in (*_KEPT, "unresolved")

    def _add_nodes(self) -> None:
        homeless = []
        for name, node in self._outline.nodes(data=True):
            if node["kind"] in _KEPT:
                self.graph.add_node(name, **{key: node[key] for key in node if key != "findings"})
            if name in self._parts:
                self._add_parts(self._parts[name], node)
            else:
                homeless += [(name, finding) for finding in node.get("findings", ())]
        for name, finding in homeless:
            owner = name if name in self.graph else file_node(self._outline, name)
            self.graph.nodes[owner].setdefault("findings", []).append(finding)

    def _add_parts(self, parts: Parts, outline: Mapping[str, Any]) -> None:
        constant, graph = parts.constant, self.graph
        scope = len(constant.name) - len(constant.short_name)
        for part in parts.by_name.values():
            if part.is_node and part.holder is not None:
                span, holder = constant.unit.span_of(part.written), part.holder.node()
                label, type = part.name[scope:], part.type.name
                graph.add_node(
                    part.name, kind="value", label=label, span=span, prelude=outline["prelude"], type=type
                )
                self._note(holder, part.name, "contains", part.field, {"kind": "contains", "span": span})
            if part.is_node and (caption := part.caption()):
                graph.nodes[part.name]["caption"] = caption
        for finding in outline.get("findings", ()):
            graph.nodes[parts.written_at(finding.span).node().name].setdefault("findings", []).append(finding)

    def _add_edges(self) -> None:
        graph, outline, parent = self.graph, self._outline, parents(self._outline)
        for user, used, kind, edge in outline.edges(keys=True, data=True):
            if kind == "contains" and used in graph:
                # A constant that is defined in a struct goes to what is around that.
                while user not in graph:
                    user = parent[user]
                graph.add_edge(user, used, kind, **edge)
            elif kind in ("contains", "has-type") or (user, used, kind) in self._replaced:
                continue
            elif user in graph and self._is_data(used):
                self._add_edge(user, used, kind, edge)
        for (user, used, kind), edge in self._edges.items():
            self._add_edge(user, used, kind, edge)

    def _add_edge(self, user: str, used: str, kind: str, edge: Mapping[str, Any]) -> None:
        if used not in self.graph:
            label = used.removeprefix("unresolved:").removeprefix("#")
            dangling = {"kind": "unresolved", "label": label, "span": edge["span"], "prelude": False}
            self.graph.add_node(used, **self._outline.nodes.get(used, {**dangling, "out_of_bounds": True}))
        self.graph.add_edge(user, used, kind, **edge)
