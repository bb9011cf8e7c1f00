"""Builds the graph of a DDL program. Its nodes and edges are listed in docs/graph.md."""

from __future__ import annotations

from typing import Any

import networkx as nx

from ddllint.base.source import Source, Span, display_path
from ddllint.ddl.graph.uses import Uses
from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.definitions import (
    CONSTANT,
    FAILED,
    LENGTH,
    Constant,
    Definition,
    Field,
    Member,
    Scope,
    StructType,
    Task,
    Unit,
)
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.schedule import tasks_of
from ddllint.ddl.semantics.values import innermost
from ddllint.ddl.syntax.nodes import Name


def build_graph(model: Model) -> nx.MultiDiGraph[str]:
    builder = _Builder(model)
    builder.add_files()
    builder.add_definitions()
    builder.add_dependencies()
    builder.name_fields()
    for (user, used, kind), edge in builder.edges.items():
        builder.graph.add_edge(user, used, kind, **edge)
    return builder.graph


class _Builder:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        self.edges: dict[tuple[str, str, str], dict[str, Any]] = {}
        self.files: dict[Source, str] = {}
        self.prelude_files: set[Source] = set()

    def edge(self, user: str, used: str, kind: str, span: Span, **marks: object) -> None:
        """Two nodes have at most one edge of a kind, at the first place that gives rise to it."""
        edge = self.edges.setdefault((user, used, kind), {"kind": kind, "span": span, **marks})
        if marks.get("failed"):
            edge.update(span=span, failed=True)

    def node(self, name: str, kind: str, label: str, span: Span, **more: str) -> None:
        in_prelude = span.source in self.prelude_files
        self.graph.add_node(name, kind=kind, label=label, span=span, prelude=in_prelude, **more)

    def add_files(self) -> None:
        model = self.model
        for tree, unit in model.units.items():
            if unit in model.preludes or (unit.parent and unit.parent.tree.source in self.prelude_files):
                self.prelude_files.add(tree.source)
            name = self.files[tree.source] = display_path(tree.source.path)
            self.node(name, "file", name.rpartition("/")[2], Span(tree.source, 0, 0))
        root = model.root.tree.source
        for prelude in model.preludes:
            self.edge(
                self.files[root],
                self.files[prelude.tree.source],
                "includes",
                Span(root, 0, 0),
                prelude=True,
            )
        for unit, directive, tree in model.includes:
            self.edge(
                self.files[unit.tree.source],
                self.files[tree.source],
                "includes",
                unit.span_of(directive),
                # On a device, as in `pretext:/x.ddl`; one letter is a drive.
                virtual=directive.name.find(":") > 1,
            )

    def add_definitions(self) -> None:
        for scope in self.model.scopes:
            if scope.name not in self.model.definitions and scope.parent is not None:
                self.node(scope.name, "scope", scope.short_name, scope.span)
                self._contain(scope.parent, scope.unit, scope.name, scope.span)
        for name, definition in self.model.definitions.items():
            span = definition.span
            self.node(name, definition.kind, definition.short_name, span, type=_written_type(definition))
            self._contain(definition.scope, definition.unit, name, span)

    def _contain(self, scope: Scope, unit: Unit, name: str, span: Span) -> None:
        self.edge(scope.name or self.files[unit.tree.source], name, "contains", span)

    def add_dependencies(self) -> None:
        model = self.model
        for task in tasks_of(model):
            if model.owns(task.owner):
                self._add_task(task.owner, task, set())
        for member in model.members:
            if model.owns(member):
                self._add_written(member)
        self._add_unresolved()

    def _add_task(self, user: Definition, task: Task, seen: set[Task]) -> None:
        """What a `?` default needs depends on who uses it, so it is attributed to the user."""
        unit = task.owner.unit
        for other, node in task.reads.items():
            owner = other.owner
            if not self.model.owns(owner) or (other.kind == LENGTH and (owner is user or not other.reads)):
                continue
            failed = task.state == FAILED and other.state == FAILED and not other.late
            kind = "reads" if other.kind in (CONSTANT, LENGTH) else "uses-default"
            self.edge(user.name, owner.name, kind, unit.span_of(node), failed=failed)
            if other.late and other not in seen:
                seen.add(other)
                self._add_task(user, other, seen)
        for name, constant in task.bound.items():
            if constant is not None:
                self.edge(user.name, constant.name, "binds", unit.span_of(name))
        pointed = set()
        for pointer in task.pointers:
            if pointer.constant and pointer.node and pointer.constant not in pointed:
                pointed.add(pointer.constant)
                self.edge(user.name, pointer.constant.name, "points-to", unit.span_of(pointer.node))
        for constant, node in task.addressed.items():
            if constant not in pointed and constant.task not in task.reads:
                self.edge(user.name, constant.name, "points-to", unit.span_of(node))

    def _add_written(self, member: Member) -> None:
        """Add edges for the types that a member names, and for the names that evaluation did not reach."""
        unit, scope = member.unit, member.scope
        for used, node, by_pointer in member.type_uses:
            self.edge(member.name, used.name, "has-type", unit.span_of(node), by_pointer=by_pointer)
        for name in member.written.casts:
            if (alias := names.find_type(scope, name.text)) is not None:
                self.edge(member.name, alias.name, "has-type", unit.span_of(name), cast=True)
        seen = set()
        for name in member.written.names:
            if name.late or name.text in seen:
                continue
            seen.add(name.text)
            constant = names.find_constant(scope, name.text)
            if constant is not None and not self._is_linked(member, constant):
                self.edge(
                    member.name,
                    constant.name,
                    self._unevaluated_kind(member, constant),
                    unit.span_of(name),
                )

    def _is_linked(self, member: Member, constant: Constant) -> bool:
        ends = member.name, constant.name
        return (*ends, "reads") in self.edges or (*ends, "points-to") in self.edges

    def _unevaluated_kind(self, member: Member, constant: Constant) -> str:
        tasks = member.late_tasks.values() if isinstance(member, Field) else ()
        only_address = any(constant in task.addressed and constant.task not in task.reads for task in tasks)
        return "points-to" if only_address else "reads"

    def _add_unresolved(self) -> None:
        for member, name, wanted in self.model.unresolved:
            kind = "reads" if wanted == "constant" else "has-type"
            self._dangle(member.name, name.text, kind, member.unit.span_of(name))
        for fact in self.model.facts:
            if isinstance(fact, facts.UnboundQName):
                use = fact.binding
                # The edge is placed at the user, though the name is written in the default.
                self._dangle(use.user.name, f"?{use.name}", "binds", fact.span, written=use.written)
            elif isinstance(fact, facts.FailedInclude):
                self._dangle(self.files[fact.span.source], f"<{fact.name}>", "includes", fact.span)

    def _dangle(self, user: str, name: str, kind: str, span: Span, **marks: object) -> None:
        if user in self.graph:
            if f"unresolved:{name}" not in self.graph:
                self.node(f"unresolved:{name}", "unresolved", name, span)
            self.edge(user, f"unresolved:{name}", kind, span, **marks)

    def name_fields(self) -> None:
        """Give each edge that arises in fields their names, as `via`."""
        definitions, uses = self.model.definitions, Uses()
        fields = {name: own.short_name for name, own in definitions.items() if isinstance(own, Field)}
        for (user, _, _), edge in self.edges.items():
            if user in fields:
                edge["via"] = [fields[user]]
        for name, constant in definitions.items():
            if isinstance(constant, Constant) and isinstance(innermost(constant.type), StructType):
                for kind, target, field, _ in uses.of(constant.task):
                    found = self.edges.get((name, target, kind))
                    if field and found and field not in found.setdefault("via", []):
                        found["via"].append(field)


def _written_type(definition: Definition) -> str:
    if not isinstance(definition, Member):
        return ""
    node = definition.written.type
    if node.first == node.last and isinstance(node, Name):
        return node.text
    text = " ".join(definition.unit.span_of(node).text.split())
    is_around_name = node.first < definition.written.at < node.last  # As in `int x[2]`.
    if is_around_name or "struct" in text.split() or len(text) > 80:
        return str(definition.type)
    return text
