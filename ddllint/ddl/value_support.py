"""DDL's values, as `eval`, `bindings`, `graph` and `why` ask for them."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import Span
from ddllint.base.suggest import unknown
from ddllint.base.terminal import counted
from ddllint.ddl.graph.cycles import cycle_kinds
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import DONE, ArrayType, Constant, Field, StructType
from ddllint.graph.names import full_name
from ddllint.lint.value_support import Binding, LateBoundName, ValueGraph, ValueSupport

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph

_PATH = re.compile(r"([#\w]+)((?:\.\w+|\[[0-9]{1,20}\])+)")
_STEP = re.compile(r"\.(\w+)|\[(\d+)\]")
_PART = re.compile(r"\.(\w+)|\[(\d{1,20})\]|(.+)")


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
        return f'"{value}"' if str(constant.type) == "text" else str(value)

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
            head = re.split(r"[.\[]", request)[0]
            name, path = full_name(head, self._constants, "constant"), request[len(head) :]
            try:
                value = self._program.value(name)
            except KeyError:
                continue
            values[name + path] = _part(value, name, path)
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
        path = _PATH.fullmatch("".join(text.split()))
        if path is None:
            return None
        # Without an index, `S.a` may as well be a misspelt field of a struct.
        if "[" not in text and not any(name.endswith("#" + path[1].lstrip("#")) for name in self._constants):
            return None
        return _checked_path(self._constants[full_name(path[1], self._constants, "constant")], path[2])

    def value_graph(self, graph: Graph, paths: Collection[str] = ()) -> ValueGraph:
        from ddllint.ddl.graph.data_graph import DataGraph

        with limits.room_to_work():
            return DataGraph(graph, self._definitions, self._program.facts(facts.OutOfBounds), paths)

    def explorer_literals(self) -> dict[str, object]:
        from ddllint.ddl.graph.explorer_literals import literals

        with limits.room_to_work():
            return literals(self._program)


def _binding(use: facts.Binding) -> Binding:
    constant = (use.constant.name, use.constant.span) if use.constant else None
    fixed_by = use.fixed_by.name if use.fixed_by else None
    return Binding(use.user.name, f"#{use.path}", use.span, use.scope.name, constant, fixed_by)


def _checked_path(constant: Constant, steps: str) -> str:
    path, type, value = constant.name, constant.type, constant.task.value
    for field, digits in _STEP.findall(steps):
        if field and isinstance(type, StructType):
            if field not in type.struct.positions:
                raise UsageError(f"in {path}: {unknown('field', field, type.struct.positions)}")
            index = type.struct.positions[field]
            step, type = f".{field}", type.struct.fields[index].type
        elif digits and isinstance(type, ArrayType):
            index = int(digits)
            step, type = f"[{index}]", type.element
        else:
            raise UsageError(f"{path} has type `{type}`, which has no {'fields' if field else 'elements'}")
        if not isinstance(value, list):
            raise UsageError(f"{path} has no value")
        if index >= len(value):
            raise UsageError(f"{path} has {counted(len(value), 'element')}, so there is no {path}{step}")
        path, value = path + step, value[index]
    return path


def _part(value: Any, name: str, path: str) -> object:
    for step in _PART.finditer(path):
        if step[1] and isinstance(value, dict) and step[1] in value:
            value = value[step[1]]
        elif step[2] and isinstance(value, list) and int(step[2]) < len(value):
            value = value[int(step[2])]
        else:
            raise UsageError(f"`{name}{path[: step.start()]}` has no part `{step[0]}`")
    return value
