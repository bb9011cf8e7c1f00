"""DDL's values, as `eval`, `bindings`, `graph` and `why` ask for them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ddllint.base import limits
from ddllint.base.data_path import DataPath, Step
from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span
from ddllint.ddl.graph.cycles import cycle_kinds
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.affected import Affected
from ddllint.ddl.semantics.definitions import DONE, Constant, Field
from ddllint.ddl.semantics.parts import Part, values_of
from ddllint.ddl.semantics.provenance import Provenance
from ddllint.ddl.semantics.types import TEXT
from ddllint.graph.names import full_name
from ddllint.lint.value_support import Binding, LateBoundName, ValueGraph, ValueSupport

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph


class DdlValues(ValueSupport):
    def __init__(self, program: Program) -> None:
        self._program = program
        self._definitions = program.definitions

    @cached_property
    def _constants(self) -> dict[str, Constant]:
        return {name: found for name, found in self._definitions.items() if isinstance(found, Constant)}

    def full_span(self, name: str) -> Span | None:
        definition = self._definitions.get(name)
        return definition.full_span if definition else None

    def scalar_text(self, name: str) -> str | None:
        constant = self._constants.get(name)
        if constant is None or constant.task.state != DONE:
            return None
        value = constant.task.value
        if not isinstance(value, int | str):
            return None
        # A picture shows a text as it reads, without DDL's escapes.
        return f'"{value}"' if constant.type is TEXT else str(value)

    def default_text(self, name: str) -> str | None:
        field = self._definitions.get(name)
        return " ".join(field.default.text.split()) if isinstance(field, Field) and field.default else None

    def cycle_kinds(self, source_kind: str, target_kind: str, edge: Mapping[str, Any]) -> list[str]:
        return cycle_kinds(source_kind, target_kind, edge)

    def evaluate(self, paths: Sequence[str]) -> dict[str, object]:
        if not paths:
            return self._program.values
        values = {}
        for request in paths:
            typed, steps = DataPath.parse(request)
            constant = self._constant_named(typed)
            if constant.task.state == DONE:
                values[constant.name + request[len(typed) :]] = _part_at(constant, steps).value
        return values

    def late_bound_names(self) -> list[LateBoundName]:
        found: dict[tuple[Field, str], LateBoundName] = {}
        for field in self._definitions.values():
            if isinstance(field, Field) and field.late:
                for name in field.written.names:
                    if name.late:
                        late = LateBoundName(name.text, field.name, field.unit.span_of(name), [])
                        found.setdefault((field, name.text), late)
        seen = set()
        for use in self._program.facts(facts.Binding):
            # A name that is written twice in one default binds alike both times.
            if (key := (use.field, use.name, use.user, use.span, use.scope)) not in seen:
                seen.add(key)
                late = LateBoundName(use.name, use.field.name, use.written, [])
                found.setdefault((use.field, use.name), late).bindings.append(_binding(use))
        return list(found.values())

    def resolve_path(self, text: str) -> str | None:
        path = DataPath.parse("".join(text.split()))
        if not path.steps or not path.is_well_formed:
            return None
        # Without an index, `S.a` may as well be a misspelt field of a struct.
        if "[" not in text and not any(
            name.endswith("#" + path.root.lstrip("#")) for name in self._constants
        ):
            return None
        part = _part_at(self._constant_named(path.root), path.steps)
        for inner in part.descent():
            if inner.parent is not None and inner.parent.failed:
                raise UsageError(f"{inner.parent.path} has no value")
        return part.path

    def _constant_named(self, typed: str) -> Constant:
        return self._constants[full_name(typed, self._constants, "constant")]

    def value_graph(self, graph: Graph, paths: Collection[str] = ()) -> ValueGraph:
        from ddllint.ddl.graph.data_graph import DataGraph

        with limits.room_to_work():
            return DataGraph(graph, self._definitions, self._program.facts(facts.OutOfBounds), paths)

    def parts_made_from(self, sources: Collection[Source]) -> list[DataPath]:
        model = self._program._model
        members = [member for member in model.members if member.unit.tree.source in sources]
        values = [value for one in members if isinstance(one, Constant | Field) for value in values_of(one)]
        lengths = [task for task in model.lengths if task.owner.unit.tree.source in sources]
        with limits.room_to_work():
            affected = Affected(Provenance(model), values, lengths)
            wholes = map(Part.of, self._constants.values())
            return [part.data_path for whole in wholes for part in affected.outermost(whole)]

    def explorer_literals(self) -> dict[str, object]:
        from ddllint.ddl.graph.explorer_literals import literals

        with limits.room_to_work():
            return literals(self._constants.values())


def _binding(use: facts.Binding) -> Binding:
    constant = (use.constant.name, use.constant.span) if use.constant else None
    fixed_by = use.fixed_by.name if use.fixed_by else None
    return Binding(use.user.name, f"#{use.path}", use.span, use.scope.name, constant, fixed_by)


def _part_at(constant: Constant, steps: Sequence[Step]) -> Part:
    try:
        return Part.of(constant).at(steps)
    except KeyError as error:
        raise UsageError(error.args[0]) from None
