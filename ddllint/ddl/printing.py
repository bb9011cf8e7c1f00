"""Prints values as DDL, shortened to what a reader can take in. What is left out is never visited."""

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


def spell(value: object, type: Type, one_line: bool = False) -> str:
    """`value` is in the evaluator's form. A long list has an item a line, unless `one_line` is set."""
    return _Printer(one_line).spell(value, type, 0, 0)


def target_name(pointer: Pointer) -> str:
    return place_name(pointer.constant, pointer.path)[1:] if pointer.constant else "null"


class _Printer:
    def __init__(self, one_line: bool) -> None:
        self._one_line = one_line
        # How many more values, fields and elements may be printed.
        self._budget = _PARTS

    def spell(self, value: object, type: Type, depth: int, reserved: int) -> str:
        """`reserved` of the budget is for the parts that follow."""
        self._budget -= 1
        if isinstance(value, list):
            return self._list(value, type, depth, reserved)
        if isinstance(value, Pointer):
            return "null" if value.constant is None else f"&{target_name(value)}"
        if isinstance(value, str) and type is TEXT:
            rest = f" … {len(value):,} characters" if len(value) > _CHARACTERS else ""
            return f'"{printable(value[:_CHARACTERS].translate(_ESCAPES))}"{rest}'
        if value is HOLE:
            return "?"
        return "null" if value is None else str(value)

    def _elements(self, value: list[object], type: ArrayType, depth: int, reserved: int) -> Iterator[str]:
        for part in value[:_ELEMENTS]:
            if self._budget <= reserved:
                return
            yield self.spell(part, type.element, depth, reserved)

    def _fields(self, value: list[object], type: StructType, depth: int, reserved: int) -> Iterator[str]:
        """Arrays and structs among the fields share the budget, so that the first does not take it all."""
        aggregates = sum(isinstance(part, list) for part in value)
        for field, part in zip(type.struct.fields, value, strict=False):
            if self._budget <= reserved - _GRACE:
                return
            share = max(0, self._budget - reserved) // max(1, aggregates)
            if isinstance(part, list):
                aggregates -= 1
            text = self.spell(part, field.type, depth, max(reserved, self._budget - share))
            yield f".{field.short_name} = {text}"

    def _list(self, value: list[object], type: Type, depth: int, reserved: int) -> str:
        items: list[str] = []
        if depth < _DEPTH and isinstance(type, ArrayType):
            items += self._elements(value, type, depth + 1, reserved)
        elif depth < _DEPTH and isinstance(type, StructType):
            items += self._fields(value, type, depth + 1, reserved)
        if len(items) < len(value):
            items.append(f"… {len(value) - len(items):,} more")
        line = ", ".join(items)
        if self._one_line or (len(line) + 2 * depth <= _WIDTH and "\n" not in line):
            return f"{{ {line} }}" if items else "{}"
        return "{\n  " + ",\n".join(items).replace("\n", "\n  ") + "\n}"
