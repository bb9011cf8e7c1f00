"""Values as the evaluator holds them, and their public form.

Integers are `int`, text and ip are `str`, arrays and structs are lists, a null pointer is None.
Finished values are never changed, so a copy shares them.
"""

from __future__ import annotations

from typing import Final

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


def value_depth(type: Type) -> int:
    """How deep the values of a type nest."""
    depth = 0
    while isinstance(type, ArrayType):
        type, depth = type.element, depth + 1
    return depth + (type.struct.depth if isinstance(type, StructType) else 0)


def place_name(constant: Constant, path: tuple[int, ...]) -> str:
    """`#a.b[2]`."""
    name, type = constant.name, constant.type
    for index in path:
        if isinstance(type, StructType):
            field = type.struct.fields[index]
            name, type = f"{name}.{field.short_name}", field.type
        elif isinstance(type, ArrayType):
            name, type = f"{name}[{index}]", type.element
    return name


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


def export(value: object, type: Type) -> object:
    """A value in the form of `ddllint.evaluate`."""
    if isinstance(value, Pointer) and value.constant is not None:
        return {"$ref": place_name(value.constant, value.path)}
    if not isinstance(value, list):
        return value
    if isinstance(type, StructType):
        fields = type.struct.fields
        return {f.short_name: export(part, f.type) for f, part in zip(fields, value, strict=True)}
    assert isinstance(type, ArrayType)
    return [export(part, type.element) for part in value]
