"""The types of places like `a.b[2]` and `*p`, with their values where those are plain to see."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ddllint.ddl.semantics.definitions import ArrayType, Field, Pointer, StructType
from ddllint.ddl.semantics.types import PointerType, Type
from ddllint.ddl.semantics.values import HOLE


@dataclass(slots=True)
class Operand:
    """It has several types behind a `{…} *`, or a `?` name, and none where nothing is known."""

    types: list[Type]
    value: object = HOLE

    def fields(self) -> list[Field]:
        return [field for type in self.types if isinstance(type, StructType) for field in type.struct.fields]

    def field(self, name: str) -> tuple[list[Field], Operand]:
        structs = [type.struct for type in self.types if isinstance(type, StructType)]
        found = [(struct, struct.positions[name]) for struct in structs if name in struct.positions]
        fields = [struct.fields[position] for struct, position in found]
        value = part_of(self.value, [found[0][1]]) if len(found) == 1 else HOLE
        return fields, Operand([field.type for field in fields], value)

    def target(self) -> Operand:
        """What `*` and `->` reach."""
        pointer = self.value
        if isinstance(pointer, Pointer) and pointer.constant is not None:
            return Operand([pointer.type], part_of(pointer.constant.task.value, pointer.path))
        return self.element(0)

    def element(self, index: int | None) -> Operand:
        types = [type.element for type in self.types if isinstance(type, ArrayType)]
        types += [member for type in self.types if isinstance(type, PointerType) for member in type.members]
        return Operand(types, HOLE if index is None else part_of(self.value, [index]))

    def address(self) -> Operand:
        return Operand([PointerType([type], False) for type in self.types])

    def shifted(self) -> Operand:
        """What is left of an operand after arithmetic: only a pointer keeps anything of interest."""
        return Operand([type for type in self.types if isinstance(type, ArrayType | PointerType)])


UNKNOWN = Operand([])


def part_of(value: object, path: Iterable[int]) -> object:
    for index in path:
        if not isinstance(value, list) or not 0 <= index < len(value):
            return HOLE
        value = value[index]
    return value
