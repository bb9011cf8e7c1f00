"""Finds the struct that each `.name` and `->name` looks into, also where evaluation stops short of it."""

from collections.abc import Iterator
from typing import NamedTuple

from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.written import descendants
from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.access_types import addressed, dereferenced, indexable, structs_among
from ddllint.ddl.semantics.definitions import ArrayType, Field, Member, Struct
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import added_dimensions
from ddllint.ddl.syntax.nodes import Access, Name, Node, Step, Sum, Unary


class OldField(NamedTuple):
    """The field that a name was written for."""

    fields: FieldMap
    field: Field

    @property
    def successor(self) -> Field | None:
        return self.fields.successors.get(self.field)

    @property
    def added_dimensions(self) -> int:
        return added_dimensions(self.field.type, self.successor.type) if self.successor else 0


class StaleStep(NamedTuple):
    step: Step
    old: OldField
    following: Step | None


def old_field(lineage: Lineage, struct: Struct, name: str, is_untouched: bool) -> OldField | None:
    """The field that a name meant, if that has changed. A name that the struct has may be meant for it."""
    if name not in lineage.stale_names or (name in struct.positions and not is_untouched):
        return None
    maps = [found for found in lineage.maps_into(struct) if name in found.old.positions]
    if not maps or not all(name in found.stale_names for found in maps):
        return None
    return OldField(maps[0], maps[0].old.fields[maps[0].old.positions[name]])


class FieldAccesses:
    """Gives types to the expressions of one definition, as they will be once their steps are migrated.

    An expression may have several types: a `{…} *` has its members', and a `?` name its bindings'.
    `is_untouched` says that it has the text that it had. Without a `lineage`, names are taken as they are.
    """

    def __init__(self, owner: Member, lineage: Lineage | None = None, is_untouched: bool = False) -> None:
        self.owner, self.lineage, self.is_untouched = owner, lineage, is_untouched

    def stale(self, node: Node, failed: dict[tuple[object, int], Struct]) -> Iterator[StaleStep]:
        """The steps in `node` whose field is gone, renamed, wrapped or unwrapped.

        Where types leave the struct open, evaluation has seen which it is, and `failed` has it.
        """
        for access in descendants(node):
            if not isinstance(access, Access):
                continue
            for at, structs in self._follow(access)[1]:
                step = access.steps[at]
                seen = failed.get((self.owner.unit, step.last))
                if old := self._intended(step.field, structs) or (seen and self._old_field(seen, step.field)):
                    yield StaleStep(step, old, next(iter(access.steps[at + 1 : at + 2]), None))

    def _old_field(self, struct: Struct, name: str) -> OldField | None:
        return old_field(self.lineage, struct, name, self.is_untouched) if self.lineage else None

    def _intended(self, name: str, structs: list[Struct]) -> OldField | None:
        """The old field, if all the structs that have or had the name agree on what to write now."""
        olds = [self._old_field(struct, name) for struct in structs]
        outcomes = {
            (old.successor and old.successor.short_name, old.added_dimensions) if old else (name, 0)
            for old, struct in zip(olds, structs, strict=True)
            if old or name in struct.positions
        }
        return next(filter(None, olds), None) if len(outcomes) == 1 else None

    def types(self, node: Node) -> list[Type]:
        """The types that a place or a pointer may have. Empty for any other expression."""
        owner = self.owner
        if isinstance(node, Name):
            late = owner.late_tasks if node.late and isinstance(owner, Field) else ()
            found = (names.find_constant(scope, node.text) for scope in (*late, owner.scope))
            return list(dict.fromkeys(constant.type for constant in found if constant))
        if isinstance(node, Access):
            return self._follow(node)[0]
        if isinstance(node, Sum):
            return [type for part in node.operands for type in indexable(self.types(part))]
        if isinstance(node, Unary) and node.operator == "&":
            return addressed(self.types(node.operand))
        if isinstance(node, Unary) and node.operator == "*":
            return dereferenced(self.types(node.operand))
        return []

    def _follow(self, node: Access) -> tuple[list[Type], list[tuple[int, list[Struct]]]]:
        """The types at the end of the steps, and by index the structs that each named one may look into."""
        types, seen = self.types(node.base), []
        for at, step in enumerate(node.steps):
            if step.operator != ".":  # `1[a]` is `a[1]`.
                types = dereferenced(types) or dereferenced(self.types(step.index) if step.index else [])
            if step.index is None:
                structs = structs_among(types)
                seen.append((at, structs))
                is_last = at == len(node.steps) - 1
                types = [type for struct in structs if (type := self._type_of(struct, step.field, is_last))]
        return types, seen

    def _type_of(self, struct: Struct, name: str, is_last: bool) -> Type | None:
        old = self._old_field(struct, name)
        field = old.successor if old else struct.find_field(name)
        if old is None or field is None:
            return field.type if field else None
        if old.added_dimensions > 0 and isinstance(field.type, ArrayType):
            return field.type.element
        return ArrayType(field.type, None) if old.added_dimensions < 0 and not is_last else field.type


def failed_steps(lineage: Lineage) -> dict[tuple[object, int], Struct]:
    """The struct in which evaluation looked for each field that it did not find, by unit and token."""
    unknown = (fact for fact in lineage.new.facts if isinstance(fact, facts.UnknownField))
    return {(fact._site.unit, fact._site.node.last): fact.struct for fact in unknown}
