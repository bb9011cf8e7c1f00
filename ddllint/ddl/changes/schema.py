"""Finds the changes to a schema that can break data kept elsewhere."""

from collections.abc import Iterator
from typing import Literal

from ddllint.base.source import Span
from ddllint.ddl.changes.default_literals import is_default_literal
from ddllint.ddl.changes.facts import SchemaChange
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.value_changes import Differ
from ddllint.ddl.changes.written import descendants, words
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import (
    DONE,
    ArrayType,
    Constant,
    Definition,
    Field,
    Member,
    Struct,
    Unit,
)
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.types import BAD, IntType, PointerType, Type
from ddllint.ddl.syntax.nodes import Name
from ddllint.ddl.syntax.tree import Tree

Incompatibility = Literal["narrowed", "retyped"] | None


def schema_changes(lineage: Lineage) -> Iterator[SchemaChange]:
    old_model, model = lineage.old, lineage.new
    differ, with_structs = Differ(lineage), _files_with_structs(old_model)
    for name, old in old_model.definitions.items():
        new = model.definitions.get(name)
        if isinstance(old, Field) or not _is_in_schema(old, old_model, with_structs):
            continue
        if new is None or (new.kind == "constant") != (old.kind == "constant"):
            if not may_be_unread(model, name) and not _is_removed_with_its_struct(old, lineage):
                yield SchemaChange("removed", _removal_span(old, model), old, None)
        elif isinstance(old, Struct) and isinstance(new, Struct):
            if lineage.later_structs.get(old) is new:
                yield from _of_fields(old, new, lineage, differ)
        else:
            yield from _of_type(old, new, lineage)


def may_be_unread(model: Model, name: str) -> bool:
    """Whether a definition may be absent only because of a syntax error or a missing file."""
    return names.may_be_lost(model.top, name, model.uncertain_names)


def _files_with_structs(model: Model) -> set[Tree]:
    return {struct.unit.tree for struct in model.structs}


def _is_in_schema(definition: Definition, model: Model, with_structs: set[Tree]) -> bool:
    """A data file's own constants are no part of a schema, but those in a file of types are."""
    if definition.kind != "constant" or is_in_prelude(definition, model):
        return True
    return definition.unit.tree in with_structs


def is_in_prelude(definition: Definition, model: Model) -> bool:
    unit = definition.unit
    while unit.parent is not None:
        unit = unit.parent
    return unit in model.preludes


def _is_removed_with_its_struct(old: Definition, lineage: Lineage) -> bool:
    outer = lineage.old.definitions.get(old.scope.name)
    return isinstance(outer, Struct) and outer.name not in lineage.new.definitions


def _removal_span(old: Definition, model: Model) -> Span:
    """Where a removed definition was: at its struct, or else at the start of its file."""
    if outer := model.definitions.get(old.scope.name):
        return outer.span
    units = (unit for tree, unit in model.units.items() if tree.source.path == old.unit.tree.source.path)
    unit = next(units, model.root)
    return Span(unit.tree.source, 0, 0, unit.via())


def _of_fields(before: Struct, after: Struct, lineage: Lineage, differ: Differ) -> Iterator[SchemaChange]:
    fields = lineage.fields(before, after)
    if fields is None:
        return
    for old in before.fields:
        new = fields.successors.get(old)
        if new is None or new.short_name != old.short_name:
            yield SchemaChange("removed", (new or after).span, old, new)
            continue
        if old.position != new.position:
            yield SchemaChange("moved", new.span, old, new, str(old.position + 1), str(new.position + 1))
        retyped = list(_of_type(old, new, lineage))
        yield from retyped
        if not retyped and _has_other_default(old, new, lineage.new, differ):
            yield SchemaChange("default", new.default or new.span, old, new, *_defaults(old, new))


def _of_type(old: Definition, new: Definition, lineage: Lineage) -> Iterator[SchemaChange]:
    if kind := _incompatibility(old.type, new.type, lineage):
        yield SchemaChange(kind, new.span, old, new, str(old.type), str(new.type))


def _incompatibility(old: Type, new: Type, lineage: Lineage) -> Incompatibility:
    """How a change of type can break data. None if the new type accepts all that the old one did."""
    if old is BAD or new is BAD or lineage.type_key(old) == lineage.type_key(new):
        return None
    if isinstance(old, IntType) and isinstance(new, IntType):
        return None if new.low <= old.low and old.high <= new.high else "narrowed"
    if isinstance(old, ArrayType) and isinstance(new, ArrayType):
        return _incompatibility(old.element, new.element, lineage) or _length_incompatibility(old, new)
    if isinstance(old, PointerType) and isinstance(new, PointerType):
        had, has = ({lineage.type_key(member) for member in type.members} for type in (old, new))
        return None if had <= has else "narrowed" if has < had else "retyped"
    return "retyped"


def _length_incompatibility(old: ArrayType, new: ArrayType) -> Incompatibility:
    """Another length pads the data differently, even where it all still fits."""
    if any(type.length and type.length.state != DONE for type in (old, new)):
        return None
    before, after = (type.length.value if type.length else None for type in (old, new))
    if before == after:
        return None
    is_shorter = isinstance(after, int) and not (isinstance(before, int) and before < after)
    return "narrowed" if is_shorter else "retyped"


def _has_other_default(old: Field, new: Field, model: Model, differ: Differ) -> bool:
    if old.written.damaged or new.written.damaged or not (old.written.value or new.written.value):
        return False
    is_same_text = is_default_literal(words(old, old.written.value), new)
    inputs = list(_named_constants(old, new)) if is_same_text else []
    of_schema = [(one, other) for one, other, late in inputs if not _is_data(other, new, model, late)]
    if not old.late and not new.late and len(of_schema) == len(inputs):
        return old.task.state == new.task.state == DONE and differ.changes_shared_parts(old, new)
    # Its value depends on the data. What can be compared is its text, and the schema's constants in it.
    return not is_same_text or any(differ.changes_shared_parts(one, other) for one, other in of_schema)


def _named_constants(old: Field, new: Field) -> Iterator[tuple[Constant, Constant, bool]]:
    """What each name in a default finds in the two revisions, and whether it is a `?` name."""
    for node in descendants(old.written.value):
        if isinstance(node, Name):
            one, other = (names.find_constant(field.scope, node.text) for field in (old, new))
            if one and other:
                yield one, other, node.late


def _is_data(constant: Constant, field: Field, model: Model, is_late: bool) -> bool:
    """Whether a constant that a default names is the data's own, and not part of the field's schema."""
    unit: Unit | None = constant.unit
    while unit is not None and unit.tree is not field.unit.tree:
        unit = unit.parent
    is_outside = unit is None
    return is_outside and (
        constant.unit is model.root
        or (is_late and not _is_in_schema(constant, model, _files_with_structs(model)))
    )


def _defaults(old: Member, new: Member) -> list[str]:
    return [
        field.unit.span_of(field.written.value).text if field.written.value else "{}" for field in (old, new)
    ]
