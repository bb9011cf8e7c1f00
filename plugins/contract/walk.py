"""Goes through a program's values, but only where a contract can be reached."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ddllint.plugin import ArrayType, Definition, Part, PointerType, Struct, StructType, Type

from .conditions import Breach, Listed, Positional, Seen, array_holding, elements
from .reading import Contracts, Must


class Demands(NamedTuple):
    """What the aliases and the field that a value is declared with ask of it.

    `inner` is for its elements or what it points to, by their type.
    """

    musts: Sequence[Must]
    inner: dict[Type, Demands]


_NOTHING = Demands((), {})
# A place in a written type. See `Program.named_types_by_place`.
Steps = tuple[int, ...]


class Walk:
    def __init__(self, contracts: Contracts) -> None:
        self._program = contracts.program
        self._musts = contracts.musts
        self._demands: dict[Definition, Demands] = {}
        self._fields: dict[Struct, list[tuple[int, Demands]]] = {}
        self._seen: Seen = {}
        self._followed: set[tuple[str, int]] = set()
        self._found: list[tuple[Must, Breach]] = []
        self._positional: dict[Struct, list[tuple[int, Must, Positional]]] = {}
        # Whether a type is a pointer that can lead to such a struct, directly or through other pointers.
        self._leading: dict[Type, bool] = {}
        # What arrays of pointers lead to, for each `index` and `unique`.
        self._listed: dict[Positional, tuple[Must, list[Listed]]] = {}

    def breaches(self) -> list[tuple[Must, Breach]]:
        for name, definition in self._program.definitions.items():
            if definition.kind == "constant" and not (part := self._program.part(name)).failed:
                self._visit(part, self._demands_on(definition), True)
        for condition, (must, listed) in self._listed.items():
            self._found += [(must, breach) for breach in condition.breaches_behind_pointers(listed)]
        return self._found

    def _visit(self, part: Part, demands: Demands, is_home: bool) -> None:
        """`is_home` is false if a pointer led here.

        A struct's fields are checked only at home, in the constant that holds it, and so only once.
        """
        if part.failed:
            return
        for must in demands.musts:
            self._judge(part, must, is_home)
        type = part.type
        if isinstance(type, StructType):
            if is_home:
                for index, inner in self._fields_of(type.struct):
                    self._visit(part[index], inner, True)
        elif isinstance(type, ArrayType):
            if is_home and self._points_to_positional(type.element):
                self._list_targets(part)
            if demands.inner or (is_home and self._has_demanding_fields(type)):
                inner = next(iter(demands.inner.values()), _NOTHING)
                for element in elements(part):
                    self._visit(element, inner, is_home)
        elif demands.inner and (target := part.target) is not None:
            self._follow(target, demands)

    def _judge(self, part: Part, must: Must, is_home: bool) -> None:
        for condition in must.conditions:
            if isinstance(condition, Positional) and not (is_home and array_holding(part)):
                continue
            if breaches := condition.breaches(part, self._seen):
                self._found += [(must, breach) for breach in breaches]

    def _follow(self, target: Part, demands: Demands) -> None:
        for type, inner in demands.inner.items():
            if str(type) == str(target.type) and (target.path, id(inner)) not in self._followed:
                self._followed.add((target.path, id(inner)))
                self._visit(target, inner, False)

    def _list_targets(self, array: Part) -> None:
        for pointer in elements(array):
            target = pointer.target
            # This ends: each step takes a `*` off the type, and only a struct can refer to itself.
            while target is not None and isinstance(target.type, PointerType):
                target = target.target
            if target is None or not isinstance(target.type, StructType):
                continue
            for index, must, condition in self._positional_in(target.type.struct):
                if not (part := target[index]).failed:
                    _, listed = self._listed.setdefault(condition, (must, []))
                    listed.append(Listed(array, pointer, part))

    def _points_to_positional(self, type: Type) -> bool:
        if type not in self._leading:
            members = type.members if isinstance(type, PointerType) else []
            self._leading[type] = any(
                self._positional_in(one.struct)
                if isinstance(one, StructType)
                else self._points_to_positional(one)
                for one in members
            )
        return self._leading[type]

    def _positional_in(self, struct: Struct) -> list[tuple[int, Must, Positional]]:
        """Each `index` and `unique` of a struct, with the position of its field."""
        if struct not in self._positional:
            found = self._positional[struct] = []
            for index, field in enumerate(struct.fields):
                for must in self._demands_on(field).musts:
                    found += [(index, must, one) for one in must.conditions if isinstance(one, Positional)]
        return self._positional[struct]

    def _fields_of(self, struct: Struct) -> list[tuple[int, Demands]]:
        """The positions of the fields that have a contract, or hold something that has one."""
        if struct not in self._fields:
            found = []
            for index, field in enumerate(struct.fields):
                demands = self._demands_on(field)
                if demands is not _NOTHING or self._has_demanding_fields(field.type):
                    found.append((index, demands))
            self._fields[struct] = found
        return self._fields[struct]

    def _has_demanding_fields(self, type: Type) -> bool:
        while isinstance(type, ArrayType):
            type = type.element
            if self._points_to_positional(type):
                return True
        return isinstance(type, StructType) and bool(self._fields_of(type.struct))

    def _demands_on(self, definition: Definition) -> Demands:
        # A stack, as aliases may form a chain of any length.
        pending = [definition]
        while pending:
            top = pending[-1]
            named = self._program.named_types_by_place(top) if str(top.type) != "?" else {}
            aliases = {steps: item for steps, item in named.items() if item.kind == "alias"}
            if waiting := [alias for alias in aliases.values() if alias not in self._demands]:
                pending += waiting
                continue
            demands = self._through_aliases(top.type, (), aliases) if aliases else _NOTHING
            if top in self._musts:
                demands = Demands([*demands.musts, *self._musts[top]], demands.inner)
            self._demands[pending.pop()] = demands
        return self._demands[definition]

    def _through_aliases(self, type: Type, steps: Steps, aliases: dict[Steps, Definition]) -> Demands:
        """What the `aliases` in a written type ask of its part at `steps`, which has this `type`."""
        if steps in aliases:
            return self._demands[aliases[steps]]
        if not any(place[: len(steps)] == steps for place in aliases):
            return _NOTHING
        parts = _inner_types(type)
        found = {part: self._through_aliases(part, (*steps, at), aliases) for at, part in enumerate(parts)}
        inner = {part: demands for part, demands in found.items() if demands is not _NOTHING}
        return Demands((), inner) if inner else _NOTHING


def _inner_types(type: Type) -> Sequence[Type]:
    """The type of an array's elements, or those that a pointer can lead to."""
    if isinstance(type, ArrayType):
        return [type.element]
    return type.members if isinstance(type, PointerType) else []
