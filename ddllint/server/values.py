"""Spells values as DDL, cut to a size that a hover can show. What is cut is never visited."""

from ddllint.report.terminal import printable
from ddllint.semantics.types import TEXT, ArrayType, StructType, Type
from ddllint.semantics.values import HOLE, Pointer, place_name

_PARTS = 60
_ELEMENTS = 20
_DEPTH = 6
_CHARACTERS = 200
_WIDTH = 72
_ESCAPES = str.maketrans(
    {char: f"\\{name}" for char, name in zip('\\"\b\t\n\v\f\r', '\\"btnvfr', strict=True)}
)


def spell(value: object, type: Type) -> str:
    return _Speller().spell(value, type, 0)


def target_name(pointer: Pointer) -> str:
    return place_name(pointer.constant, pointer.path)[1:] if pointer.constant else "null"


class _Speller:
    def __init__(self) -> None:
        self.room = _PARTS

    def spell(self, value: object, type: Type, depth: int) -> str:
        self.room -= 1
        if isinstance(value, list):
            return self._list(value, type, depth)
        if isinstance(value, Pointer):
            return "&" * (value.constant is not None) + target_name(value)
        if isinstance(value, str) and type is TEXT:
            rest = f" … {len(value):,} characters" if len(value) > _CHARACTERS else ""
            return f'"{printable(value[:_CHARACTERS].translate(_ESCAPES))}"{rest}'
        return "?" if value is HOLE else "null" if value is None else str(value)

    def _list(self, value: list[object], type: Type, depth: int) -> str:
        items = []
        for index, part in enumerate(value):
            is_array = isinstance(type, ArrayType)
            if self.room <= 0 or depth >= _DEPTH or (is_array and index >= _ELEMENTS):
                items.append(f"… {len(value) - index:,} more")
                break
            if isinstance(type, ArrayType):
                items.append(self.spell(part, type.element, depth + 1))
            elif isinstance(type, StructType):
                field = type.struct.fields[index]
                items.append(f".{field.short_name} = {self.spell(part, field.type, depth + 1)}")
        line = ", ".join(items)
        if len(line) + 2 * depth <= _WIDTH and "\n" not in line:
            return f"{{ {line} }}" if items else "{}"
        return "{\n  " + ",\n".join(items).replace("\n", "\n  ") + "\n}"
