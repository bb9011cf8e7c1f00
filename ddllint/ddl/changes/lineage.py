"""Matches the structs and fields of a program with those of its earlier revision: the plan of a migration."""

from collections.abc import Hashable, Iterator

from ddllint.ddl.changes.declared import Declared
from ddllint.ddl.changes.field_map import FieldMap, pair_fields
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import ArrayType, Definition, Field, Struct, StructType
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.types import PointerType, Type


class Lineage:
    """A struct may have several predecessors, since lists of several types may have come to fill it."""

    def __init__(self, old: Program, new: Program) -> None:
        self.old, self.new = old._model, new._model
        self.declared = old.once(Declared), new.once(Declared)
        self.maps: dict[tuple[Struct, Struct], FieldMap] = {}
        self._maps_into: dict[Struct, list[FieldMap]] = {}
        # The names that a `.name` may have been written for, and that have changed their meaning.
        self.stale_names: set[str] = set()
        # The old and the new name of each renamed field.
        self.renamed: set[str] = set()
        # The names of constants that mean another constant than they did. `MemberMatching` fills it.
        self.reused_names: set[str] = set()
        # What each struct is now, under its own name or a new one.
        self.later_structs = {
            before: after
            for before in self.old.structs
            if self.old.owns(before) and isinstance(after := self.new.definitions.get(before.name), Struct)
        }
        self._pair_renamed_structs()
        for before, after in self.later_structs.items():
            self.fields(before, after)
        for member, later in self.of_one_name():
            if not isinstance(member, Field) and (member.kind == "alias" or self._is_replaced(member, later)):
                self.pair_types(member.type, later.type)

    @property
    def has_changes(self) -> bool:
        """Whether any struct's data may have to be written differently now."""
        return any(found.has_changed for found in self.maps.values())

    def fields(self, old: Struct, new: Struct) -> FieldMap | None:
        """How the data of one struct is to fill the other. None if a syntax error hides some fields."""
        if old.damaged or new.damaged:
            return None
        if (old, new) not in self.maps:
            self.pair_types(old.type, new.type)
        return self.maps[old, new]

    def maps_into(self, new: Struct) -> list[FieldMap]:
        return self._maps_into.get(new, [])

    def pair_types(self, old: Type, new: Type) -> None:
        """Record that data of one type has the other now, and so for the types of their fields."""
        pending = [(old, new)]
        while pending:
            before, after = map(struct_in, pending.pop())
            if before and after and not (before.damaged or after.damaged or (before, after) in self.maps):
                found = self.maps[before, after] = pair_fields(before, after, self.declared, self.type_key)
                self._maps_into.setdefault(after, []).append(found)
                self.stale_names |= found.stale_names
                for one, other in found.successors.items():
                    pending.append((one.type, other.type))
                    self.renamed |= {one.short_name} ^ {other.short_name}

    def type_key(self, type: Type) -> Hashable:
        """Equal for equal types of either program."""
        if isinstance(type, StructType):
            return self.later_structs.get(type.struct, type.struct)
        if isinstance(type, ArrayType):
            return self.type_key(type.element), type.length.value if type.length else None
        if isinstance(type, PointerType):
            return frozenset(self.type_key(member) for member in type.members)
        return type.name

    def of_one_name(self) -> Iterator[tuple[Definition, Definition]]:
        for name, old in self.old.definitions.items():
            if new := self.new.definitions.get(name):
                yield old, new

    def _is_replaced(self, old: Definition, new: Definition) -> bool:
        """Whether a definition has another struct as its type because the schema has changed."""
        before, after = struct_in(old.type), struct_in(new.type)
        if before is None or after is None:
            return False
        return not (_has_struct(self.new, before.name) and _has_struct(self.old, after.name))

    def is_renamed(self, old: Struct, new: Struct) -> bool:
        """Whether directives say so. The old struct's own counts where a rename is repeated or taken back."""
        before, after = self.declared[0].was(old), self.declared[1].was(new)
        is_declared = not {old.short_name, old.label, old.name, *before}.isdisjoint(after)
        return old.short_name != new.short_name and (is_declared or new.short_name in before)

    def _pair_renamed_structs(self) -> None:
        gone = [one for one in self.old.structs if self.old.owns(one) and one not in self.later_structs]
        fresh = [
            one for one in self.new.structs if self.new.owns(one) and not _has_struct(self.old, one.name)
        ]
        if not gone or not fresh:
            return
        uses = {(struct_in(old.type), struct_in(new.type)) for old, new in self.of_one_name()}

        def likeness(old: Struct, new: Struct) -> tuple[bool, bool, bool, float]:
            shared = len(old.positions.keys() & new.positions.keys()) / max(1, len(old.fields))
            return self.is_renamed(old, new), old.short_name == new.short_name, (old, new) in uses, shared

        free, is_only = set(fresh), len(gone) == len(fresh) == 1
        scored = [(likeness(old, new), old, new) for old in gone for new in fresh]
        for (*signs, shared), old, new in sorted(scored, key=lambda entry: entry[0], reverse=True):
            if (any(signs) or shared >= 0.5 or is_only) and old not in self.later_structs and new in free:
                self.later_structs[old] = new
                free.remove(new)


def _has_struct(model: Model, name: str) -> bool:
    return isinstance(model.definitions.get(name), Struct)


def struct_in(type: Type) -> Struct | None:
    """The struct that a type is, or is made of, or points to."""
    while isinstance(type, ArrayType | PointerType):
        if isinstance(type, PointerType) and type.polymorphic:
            return None
        type = type.element if isinstance(type, ArrayType) else type.members[0]
    return type.struct if isinstance(type, StructType) else None
