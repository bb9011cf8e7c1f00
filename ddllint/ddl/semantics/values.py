"""Values as the evaluator holds them, and their public form.

Integers are `int`, text and ip are `str`, arrays and structs are lists, a null pointer is None.
Finished values are never changed, so a copy shares them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from ddllint.base.data_path import DataPath, Step
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Pointer, StructType
from ddllint.ddl.semantics.types import Type


class Hole:
    """Stands for a part of a value that failed."""


HOLE: Final = Hole()


def innermost(type: Type) -> Type:
    """What an array of arrays is finally made of."""
    while isinstance(type, ArrayType):
        type = type.element
    return type


def added_dimensions(old: Type, new: Type) -> int:
    """1 from `T` to `T[]`, and -1 from `T[]` to `T`."""
    count = 0
    while isinstance(new, ArrayType):
        new, count = new.element, count + 1
    while isinstance(old, ArrayType):
        old, count = old.element, count - 1
    return count


def value_depth(type: Type) -> int:
    """How deep the values of a type nest."""
    depth = 0
    while isinstance(type, ArrayType):
        type, depth = type.element, depth + 1
    return depth + (type.struct.depth if isinstance(type, StructType) else 0)


def path_of(constant: Constant, positions: tuple[int, ...]) -> DataPath:
    """The path to the place that a `Pointer` holds as the positions of fields and elements."""
    steps: list[Step] = []
    type = constant.type
    for index in positions:
        if isinstance(type, StructType):
            field = type.struct.fields[index]
            steps.append(field.short_name)
            type = field.type
        elif isinstance(type, ArrayType):
            steps.append(index)
            type = type.element
    return DataPath(constant.name, tuple(steps))


def place_name(constant: Constant, positions: tuple[int, ...]) -> str:
    """`path_of` as text, like `#a.b[2]`."""
    return str(path_of(constant, positions))


def overrun(pointer: Pointer) -> tuple[int, int] | None:
    """The first step of a pointer's path that leaves its array, and that array's length."""
    value = pointer.constant.task.value if pointer.constant else None
    step = 0
    for index in pointer.path:
        if not isinstance(value, list):
            return None
        if index >= len(value):
            return step, len(value)
        value, step = value[index], step + 1
    return None


def export(value: object, type: Type, scalar: Callable[[object, Type], object] | None = None) -> object:
    """A value in the form of `ddllint.evaluate`, with `{"$error": True}` for each part that failed.

    `scalar` gives another form to integers, texts, addresses and failed parts.
    """
    if isinstance(value, list):
        if isinstance(type, StructType):
            fields = type.struct.fields
            return {f.short_name: export(part, f.type, scalar) for f, part in zip(fields, value, strict=True)}
        assert isinstance(type, ArrayType)
        return [export(part, type.element, scalar) for part in value]
    if isinstance(value, Pointer):
        return None if value.constant is None else {"$ref": place_name(value.constant, value.path)}
    if scalar is not None:
        return scalar(value, type)
    return {"$error": True} if value is HOLE else value
