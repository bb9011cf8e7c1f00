"""DDL's values, as `eval`, `bindings`, `graph` and `why` ask for them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ddllint.base import limits
from ddllint.base.data_path import DataPath, Step
from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span, display_path
from ddllint.ddl.graph.cycles import cycle_kinds
from ddllint.ddl.graph.origin_steps import PartValue, origin_steps
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.affected import Affected
from ddllint.ddl.semantics.changed_parts import changed_parts
from ddllint.ddl.semantics.definitions import DONE, Constant, Field, StructType
from ddllint.ddl.semantics.parts import Part, values_of
from ddllint.ddl.semantics.provenance import Provenance
from ddllint.ddl.semantics.types import TEXT, PointerType
from ddllint.ddl.semantics.unknowns import unknown_names
from ddllint.graph.names import full_name
from ddllint.lint.origin_tree import OriginTree
from ddllint.lint.value_support import (
    Binding,
    Evaluation,
    Explanation,
    LateBoundName,
    ValueGraph,
    ValueSupport,
)

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph

_ROOT_END = re.compile(r"[.\[]|->")


class DdlValues(ValueSupport):
    def __init__(self, program: Program) -> None:
        self._program = program
        self._model = program._model
        self._definitions = program.definitions
        self._provenance = Provenance(self._model)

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

    def evaluate(self, paths: Sequence[str]) -> Evaluation:
        if not paths:
            values = self._program.values
            return self._evaluation(values, [name for name in self._constants if name not in values])
        values, unknown = {}, []
        for request in paths:
            for path, part in self._requested(request).items():
                if part is None or (part.task.state != DONE and any(inner.failed for inner in part.walk())):
                    unknown.append(path)
                else:
                    values[path] = part.value
        return self._evaluation(values, unknown)

    def _requested(self, request: str) -> dict[str, Part | None]:
        """By absolute path, the parts that a path or a scope's name means. None if an error hides one."""
        request = "".join(request.split())
        typed = _ROOT_END.split(request, maxsplit=1)[0]
        if scope := self._scope_named(request):
            return {name: Part.of(one) for name, one in self._constants.items() if name.startswith(scope)}
        if not _matches(typed, self._constants) and self._may_be_absent(typed):
            return {f"#{request.removeprefix('#')}": None}
        constant, rest = self._constant_named(typed), request[len(typed) :]
        return {constant.name + rest: _follow(Part.of(constant), rest)}

    def _scope_named(self, typed: str) -> str | None:
        """The prefix of the names in the scope that `typed` means, if it means one.

        A constant of that name wins, unless `typed` is the scope's full name.
        """
        scopes = [scope.name for scope in self._model.scopes]
        if not _matches(typed, scopes):
            return None
        if _matches(typed, self._constants) and f"#{typed.removeprefix('#')}" not in scopes:
            return None
        return full_name(typed, scopes, "scope") + "#"

    def _may_be_absent(self, name: str) -> bool:
        model = self._model
        return bool(names.absent_definers(model.top, name, model.uncertain_names))

    def _evaluation(self, values: dict[str, object], unknown: list[str]) -> Evaluation:
        """Adds the reason if a generated file is absent. That is no error, so no finding tells of it."""
        model = self._model
        absent = sorted(
            {display_path(path) for one in (model.top, *model.scopes) for path in one.absent_files}
        )
        if not unknown or not absent:
            return Evaluation(values, unknown, None)
        roots = {_ROOT_END.split(path, maxsplit=1)[0] for path in unknown}
        lacking = unknown_names(model, [self._constants[name] for name in roots & self._constants.keys()])
        lacking += sorted(name[1:] for name in roots - self._constants.keys())
        defined = ", ".join(f"`{name}`" for name in dict.fromkeys(lacking)) or "the names in use"
        return Evaluation(values, unknown, f"{defined} may be defined in the absent {', '.join(absent)}")

    def explain(self, name: str) -> Explanation | None:
        definition = self._definitions.get(name)
        if isinstance(definition, Field) and definition.late:
            return Explanation(str(definition.type), definition.span, None, (), definition.span)
        if isinstance(definition, Constant | Field):
            part = Part.of(definition)
        elif definition is None and DataPath.root_of(name) in self._constants:
            root, steps = DataPath.parse(name)
            part = Part.of(self._constants[root]).at(steps)
        else:
            return None
        return Explanation(
            str(part.type),
            part.span,
            PartValue(part),
            origin_steps(self._provenance, part),
            part.owner.span,
            part.data_path.steps,
            is_struct=isinstance(part.type, StructType),
        )

    def affected_values(self, definition: Span, steps: Sequence[Step]) -> list[str]:
        model, changed = self._model, list[Part]()
        # A file that is included in several scopes makes several definitions from one text.
        for candidate in (*model.structs, *model.members):
            is_in_file = candidate.unit.tree.source.path == definition.source.path
            if is_in_file and candidate.span.start == definition.start:
                changed += changed_parts(model, candidate, steps)
        affected = Affected(self._provenance, changed)
        return [path for constant in self._constants.values() for path in affected.paths(constant)]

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
            key = use.field, use.name, use.user, use.span, use.scope
            if key not in seen:
                seen.add(key)
                late = LateBoundName(use.name, use.field.name, use.written, [])
                found.setdefault((use.field, use.name), late).bindings.append(_binding(use))
        return list(found.values())

    def resolve_path(self, text: str) -> str | None:
        text = "".join(text.split())
        path = DataPath.parse(text.replace("->", "."))
        if not path.steps or not path.is_well_formed:
            return None
        # `S.a` may as well be a misspelt field of a struct.
        if "[" not in text and "->" not in text and not _matches(path.root, self._constants):
            return None
        part = _follow(Part.of(self._constant_named(path.root)), text[len(path.root) :])
        if part is None or (part.parent is not None and part.parent.failed):
            raise UsageError(f"{text} is in a part that has no value")
        return part.path

    def _constant_named(self, typed: str) -> Constant:
        return self._constants[full_name(typed, self._constants, "constant")]

    def value_graph(self, graph: Graph, paths: Collection[str] = ()) -> ValueGraph:
        from ddllint.ddl.graph.data_graph import DataGraph

        with limits.room_to_work():
            return DataGraph(graph, self._definitions, self._program.facts(facts.OutOfBounds), paths)

    def parts_made_from(self, sources: Collection[Source]) -> list[DataPath]:
        with limits.room_to_work():
            affected = self._made_from(sources)
            wholes = map(Part.of, self._constants.values())
            return [part.data_path for whole in wholes for part in affected.outermost(whole)]

    def _made_from(self, sources: Collection[Source]) -> Affected:
        members = [member for member in self._model.members if member.unit.tree.source in sources]
        values = [value for one in members if isinstance(one, Constant | Field) for value in values_of(one)]
        lengths = [task for task in self._model.lengths if task.owner.unit.tree.source in sources]
        return Affected(self._provenance, values, lengths)

    def explorer_origins(self, private: Collection[Source]) -> dict[str, OriginTree]:
        from ddllint.ddl.graph.explorer_origins import origin_trees

        with limits.room_to_work():
            return origin_trees(self._provenance, self._constants.values(), private, self._made_from(private))

    def explorer_literals(self) -> dict[str, object]:
        from ddllint.ddl.graph.explorer_literals import literals

        with limits.room_to_work():
            return literals(self._constants.values())


def _binding(use: facts.Binding) -> Binding:
    constant = (use.constant.name, use.constant.span) if use.constant else None
    fixed_by = use.fixed_by.name if use.fixed_by else None
    return Binding(use.user.name, f"#{use.path}", use.span, use.scope.name, constant, fixed_by)


def _matches(typed: str, known: Iterable[str]) -> bool:
    """Whether a name without its outer scopes can mean one of these absolute names."""
    return any(name == typed or name.endswith(f"#{typed}") for name in known)


def _follow(part: Part, path: str) -> Part | None:
    """The part at a path like `.b[2]->c` from another. None if a pointer on the way has no value."""
    direct, *through_pointers = path.split("->")
    try:
        part = part.at(direct)
        for steps in through_pointers:
            if part.failed:
                return None
            part = _target(part).at(f".{steps}")
    except KeyError as error:
        raise UsageError(error.args[0]) from None
    return part


def _target(pointer: Part) -> Part:
    if not isinstance(pointer.type, PointerType):
        raise UsageError(f"{pointer.path} has type `{pointer.type}`, and `->` needs a pointer")
    if pointer.target is None:
        raise UsageError(f"{pointer.path} is {'null' if pointer.is_null else 'out of bounds'}")
    return pointer.target
