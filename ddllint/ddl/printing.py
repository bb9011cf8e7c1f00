"""Spells values as DDL, cut to a size that a hover can show. What is cut is never visited."""

from collections.abc import Iterator

from ddllint.base.terminal import printable
from ddllint.ddl.semantics.definitions import ArrayType, Pointer, StructType
from ddllint.ddl.semantics.types import TEXT, Type
from ddllint.ddl.semantics.values import HOLE, place_name

_PARTS = 100
_ELEMENTS = 20
# A struct that has begun may go this far past its share, so that small ones are shown whole.
_GRACE = 12
_DEPTH = 6
_CHARACTERS = 200
_WIDTH = 72
_ESCAPES = str.maketrans(
    {char: f"\\{name}" for char, name in zip('\\"\b\t\n\v\f\r', '\\"btnvfr', strict=True)}
)


def spell(value: object, type: Type) -> str:
    return _Speller().spell(value, type, 0, 0)


def target_name(pointer: Pointer) -> str:
    return place_name(pointer.constant, pointer.path)[1:] if pointer.constant else "null"


class _Speller:
    def __init__(self) -> None:
        self.room = _PARTS

    def spell(self, value: object, type: Type, depth: int, kept: int) -> str:
        """`kept` of the room is for the parts that follow."""
        self.room -= 1
        if isinstance(value, list):
            return self._list(value, type, depth, kept)
        if isinstance(value, Pointer):
            return "&" * (value.constant is not None) + target_name(value)
        if isinstance(value, str) and type is TEXT:
            rest = f" … {len(value):,} characters" if len(value) > _CHARACTERS else ""
            return f'"{printable(value[:_CHARACTERS].translate(_ESCAPES))}"{rest}'
        return "?" if value is HOLE else "null" if value is None else str(value)

    def _elements(self, value: list[object], type: ArrayType, depth: int, kept: int) -> Iterator[str]:
        for part in value[:_ELEMENTS]:
            if self.room <= kept:
                return
            yield self.spell(part, type.element, depth, kept)

    def _fields(self, value: list[object], type: StructType, depth: int, kept: int) -> Iterator[str]:
        """Arrays and structs among the fields share the room, so that the first does not take it all."""
        sharers = sum(isinstance(part, list) for part in value)
        for field, part in zip(type.struct.fields, value, strict=False):
            if self.room <= kept - _GRACE:
                return
            share = max(0, self.room - kept) // max(1, sharers)
            sharers -= isinstance(part, list)
            yield f".{field.short_name} = {self.spell(part, field.type, depth, max(kept, self.room - share))}"

    def _list(self, value: list[object], type: Type, depth: int, kept: int) -> str:
        items: list[str] = []
        if depth < _DEPTH and isinstance(type, ArrayType):
            items += self._elements(value, type, depth + 1, kept)
        elif depth < _DEPTH and isinstance(type, StructType):
            items += self._fields(value, type, depth + 1, kept)
        if len(items) < len(value):
            items.append(f"… {len(value) - len(items):,} more")
        line = ", ".join(items)
        if len(line) + 2 * depth <= _WIDTH and "\n" not in line:
            return f"{{ {line} }}" if items else "{}"
        return "{\n  " + ",\n".join(items).replace("\n", "\n  ") + "\n}"
