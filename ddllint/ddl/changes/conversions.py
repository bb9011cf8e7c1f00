"""Writes the named list that keeps the result of a conversion between structs after a rename.

A conversion matches fields by name, so a new name on one side would lose a value.
"""

from typing import Literal

from ddllint.ddl.changes.default_literals import default_literal
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.semantics.definitions import Field, Member, Struct, StructType


class Conversion:
    def __init__(self, lineage: Lineage, user: Member) -> None:
        self.lineage, self.user = lineage, user
        # The fields that no longer get their old value, each with why nothing can give it to them.
        self.lost: list[tuple[Field, Literal["removed", "unclear", "overwritten"] | None]] = []

    def override(self, place: str, source: Struct, target: Struct, named: set[str]) -> str:
        """The named list that gives `target` what `place` used to, but for the fields `named` already."""
        if source is target or source not in self.lineage.earlier_structs:
            return ""
        entries = []
        for field in target.fields:
            old = self.lineage.predecessors.get(field)
            is_open = old and named.isdisjoint((field.short_name, old.short_name))
            if old and is_open and (value := self._value(place, source, field, old)):
                entries.append(f".{field.short_name} = {value}")
        return f"{{ {', '.join(entries)} }}" if entries else ""

    def _value(self, place: str, source: Struct, field: Field, old: Field) -> str | None:
        """What to write for a field, if it needs anything."""
        was, now = self.lineage.old_field(source, old.short_name), source.find_field(field.short_name)
        if was is None:
            default = default_literal(field, self.user, '"') if now else None
            self.lost += [(field, None if default else "overwritten")] if now else []
            return default
        meant = self.lineage.successors.get(was)
        if meant is None:
            self.lost.append((field, self.lineage.loss(was)))
            return None
        value, inner = f"{place}.{meant.short_name}", ""
        if meant is not now:
            self.lost.append((field, None))
        if isinstance(meant.type, StructType) and isinstance(field.type, StructType):
            inner = self.override(value, meant.type.struct, field.type.struct, set())
        return f"{value} {inner}".rstrip() if meant is not now or inner else None
