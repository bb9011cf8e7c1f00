"""Resolved types. Aliases are gone here; `str()` spells a type for people."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from ddllint.semantics.definitions import Struct, Task

_SPELLING_DEPTH: Final = 6


class Type:
    # Levels of `*` and `[]`, up to the nearest struct.
    def __init__(self, name: str, levels: int = 0) -> None:
        self.name = name
        self.levels = levels

    def spell(self, depth: int) -> str:
        return self.name

    def __str__(self) -> str:
        return self.spell(_SPELLING_DEPTH)


TEXT: Final = Type("text")
IP: Final = Type("ip")
# The type of whatever failed to resolve. Nothing more is reported about a value of it.
BAD: Final = Type("?")


class IntType(Type):
    def __init__(self, name: str, bits: int, signed: bool) -> None:
        super().__init__(name)
        self.bits = bits
        self.signed = signed
        self.low: int = -(1 << (bits - 1)) if signed else 0
        self.high: int = self.low + (1 << bits) - 1

    def reduce(self, value: int) -> int:
        return (value - self.low) % (1 << self.bits) + self.low


class PointerType(Type):
    """`T *`, or with `polymorphic` set, `{T, …} *`."""

    def __init__(self, members: list[Type], polymorphic: bool) -> None:
        super().__init__("*", 1 + max(member.levels for member in members))
        self.members = members
        self.polymorphic = polymorphic

    def spell(self, depth: int) -> str:
        if depth <= 0:
            return "… *"
        if not self.polymorphic:
            return f"{self.members[0].spell(depth - 1)} *"
        return "{" + ",".join(member.spell(depth - 2) for member in self.members) + "} *"


class ArrayType(Type):
    def __init__(self, element: Type, length: Task | None) -> None:
        super().__init__("[]", 1 + element.levels)
        self.element = element
        self.length = length

    def spell(self, depth: int) -> str:
        element = self.element.spell(depth - 1) if depth > 0 else "…"
        if self.length is None:
            return f"{element}[]"
        return f"{element}[{self.length.value if isinstance(self.length.value, int) else '?'}]"


class StructType(Type):
    def __init__(self, struct: Struct) -> None:
        super().__init__(struct.label)
        self.struct = struct


def base_types(int_bits: int, ulen_bits: int) -> dict[str, Type]:
    types: dict[str, Type] = {"text": TEXT, "ip": IP}
    types["int"] = types["sint"] = IntType("int", int_bits, True)
    types["uint"] = IntType("uint", int_bits, False)
    types["ulen"] = IntType("ulen", ulen_bits, False)
    for bits in (8, 16, 32, 64):
        types[f"sint{bits}"] = IntType(f"sint{bits}", bits, True)
        types[f"uint{bits}"] = IntType(f"uint{bits}", bits, False)
    return types


def innermost(type: Type) -> Type:
    """What an array of arrays is finally made of."""
    while isinstance(type, ArrayType):
        type = type.element
    return type


def value_depth(type: Type) -> int:
    """How deep the values of a type nest."""
    depth = 0
    while isinstance(type, ArrayType):
        type, depth = type.element, depth + 1
    return depth + (type.struct.depth if isinstance(type, StructType) else 0)
