"""Writes the named list that keeps the result of a conversion between structs.

A conversion matches fields by name, so a new name on one side would lose a value.
"""

from ddllint.ddl.changes.default_literals import default_literal
from ddllint.ddl.changes.facts import Obstacle
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.semantics.definitions import Field, Member, StructType
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import added_dimensions


class Conversion:
    def __init__(self, lineage: Lineage, user: Member) -> None:
        self.lineage, self.user = lineage, user
        # The old fields that no longer get their value, each with its struct's map and any obstacle.
        self.lost: list[tuple[FieldMap, Field, Obstacle | None]] = []
        # The fields of the source that are gone, though the target took their values.
        self.needed: set[Field] = set()

    def override(self, place: str, source: FieldMap, target: FieldMap, named: set[str]) -> str:
        """The named list that gives `target` what `place` used to, but for the fields `named` already."""
        if source is target:
            return ""
        entries = []
        for field, old in target.predecessors.items():
            is_open = named.isdisjoint((field.short_name, old.short_name))
            if is_open and (value := self._value(place, source, target, old)):
                entries.append((field.position, f".{field.short_name} = {value}"))
        for old in target.unclear:
            is_taken = old.short_name in source.old.positions and old.short_name not in named
            if is_taken and old not in target.successors:
                self.lost.append((target, old, "unclear"))
        return f"{{ {', '.join(text for _, text in sorted(entries))} }}" if entries else ""

    def _value(self, place: str, source: FieldMap, target: FieldMap, old: Field) -> str | None:
        """What to write for a field, if it needs anything."""
        field = target.successors[old]
        was, now = source.old.find_field(old.short_name), source.new.find_field(field.short_name)
        if was is None:
            default = default_literal(field, self.user, '"') if now else None
            if now:
                self.lost.append((target, old, None if default else "overwritten"))
            return default
        meant = source.successors.get(was)
        if meant is None:
            self.needed.add(was)
            self.lost.append((source, was, "unclear") if was in source.unclear else (target, old, "removed"))
            return None
        value, growth = f"{place}.{meant.short_name}", added_dimensions(meant.type, field.type)
        loss = (source, was, None) if was in source.unclear else (target, old, None)
        if growth != added_dimensions(was.type, old.type):
            self.lost.append(loss)
            return f"{{ {value} }}" if growth > 0 else f"{value}[0]"
        if meant is not now:
            self.lost.append(loss)
        sources, targets = self._map(was.type, meant.type), self._map(old.type, field.type)
        inner = self.override(value, sources, targets, set()) if sources and targets else ""
        return f"{value} {inner}".rstrip() if meant is not now or inner else None

    def _map(self, old: Type, new: Type) -> FieldMap | None:
        if isinstance(old, StructType) and isinstance(new, StructType):
            return self.lineage.fields(old.struct, new.struct)
        return None
