"""Exports values in the form of `ddllint.load`, in which a pointer is the object that it points to."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ddllint.base.data_path import Step
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Pointer, StructType
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import path_of


def linked_values(constants: Iterable[Constant]) -> dict[str, object]:
    """By name. The constants are all those of a program that has no errors."""
    return _Linker(constants).values


class _Linker:
    """Copies every value first and replaces the pointers afterwards, so a cycle needs no special care."""

    def __init__(self, constants: Iterable[Constant]) -> None:
        self.values: dict[str, object] = {}
        # Where each pointer stands: its list or dict, and its key there.
        self._slots: list[tuple[Any, Step]] = []
        self._targets: dict[tuple[Constant, tuple[int, ...]], object] = {}
        for constant in constants:
            self._copy(constant.task.value, constant.type, self.values, constant.name)
        for holder, key in self._slots:
            holder[key] = self._follow(holder[key])

    def _copy(self, value: object, type: Type, holder: Any, key: Step) -> None:
        """The evaluator shares one list among copies. Here each place gets an object of its own."""
        if not isinstance(value, list):
            holder[key] = value
            if isinstance(value, Pointer):
                self._slots.append((holder, key))
        elif isinstance(type, StructType):
            fields: dict[str, object] = {}
            holder[key] = fields
            for field, part in zip(type.struct.fields, value, strict=True):
                self._copy(part, field.type, fields, field.short_name)
        else:
            assert isinstance(type, ArrayType)
            elements = holder[key] = list(value)
            for index, part in enumerate(value):
                self._copy(part, type.element, elements, index)

    def _follow(self, value: object) -> object:
        """A pointer to a pointer has one `*` more in its type, so the loop ends."""
        while isinstance(value, Pointer):
            value = None if value.constant is None else self._at(value.constant, value.path)
        return value

    def _at(self, constant: Constant, positions: tuple[int, ...]) -> object:
        if (constant, positions) not in self._targets:
            target: Any = self.values[constant.name]
            for step in path_of(constant, positions).steps:
                target = target[step]
            self._targets[constant, positions] = target
        return self._targets[constant, positions]


def are_alike(one: object, other: object) -> bool:
    """`==` for linked values, on which Python's own would follow a cycle for ever."""
    pending, seen = [(one, other)], set()
    while pending:
        left, right = pending.pop()
        if (id(left), id(right)) in seen:
            continue
        seen.add((id(left), id(right)))
        if isinstance(left, dict) and isinstance(right, dict) and left.keys() == right.keys():
            pending += [(left[key], right[key]) for key in left]
        elif isinstance(left, list) and isinstance(right, list) and len(left) == len(right):
            pending += zip(left, right, strict=True)
        elif isinstance(left, dict | list) or left != right:
            return False
    return True
