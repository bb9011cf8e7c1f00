"""Resolved types. Aliases are gone here; `str()` spells a type for people.

Array and struct types refer to parts of a program, so they are in `definitions`.
"""

from __future__ import annotations

from typing import Final

_SPELLING_DEPTH: Final = 6


class Type:
    def __init__(self, name: str, levels: int = 0) -> None:
        self.name = name
        # How many `*` and `[]` it nests, down to a struct or a base type.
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


def base_types(int_bits: int, ulen_bits: int) -> dict[str, Type]:
    types: dict[str, Type] = {"text": TEXT, "ip": IP}
    types["int"] = types["sint"] = IntType("int", int_bits, True)
    types["uint"] = IntType("uint", int_bits, False)
    types["ulen"] = IntType("ulen", ulen_bits, False)
    for bits in (8, 16, 32, 64):
        types[f"sint{bits}"] = IntType(f"sint{bits}", bits, True)
        types[f"uint{bits}"] = IntType(f"uint{bits}", bits, False)
    return types
