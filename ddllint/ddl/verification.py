"""Checks that an edit leaves the values of a program as they were, before the edit is offered or written."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from ddllint.base import limits
from ddllint.base.data_path import DataPath, Step
from ddllint.ddl.semantics.definitions import (
    LENGTH,
    ArrayType,
    Constant,
    Field,
    Member,
    Pointer,
    Struct,
    StructType,
    Task,
)
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.types import Type

Kind = Literal["value", "pointer", "length"]


@dataclass(frozen=True)
class EditMapping:
    """What each constant, field and alias of a program has become after an edit.

    Whatever it leaves out is taken to be dropped or added on purpose, and is not compared.
    """

    members: Mapping[Member, Member]

    @classmethod
    def by_order(cls, before: Model, after: Model) -> EditMapping:
        """For an edit that adds, removes and moves no definition, such as a rename."""
        return cls(dict(zip(before.members, after.members, strict=True)))


@dataclass(frozen=True)
class Mismatch:
    """A value that differs, a pointer that reaches something else, or an array type of another length.

    `owner` is the constant, the field with the default, or the definition with the array type. It and
    `path` are those of the program before the edit.
    """

    kind: Kind
    owner: Member
    path: DataPath


@dataclass(frozen=True)
class Verification:
    """The first mismatch, if any, and how many scalars and pointers in constants were found equal."""

    mismatch: Mismatch | None
    compared: int


def verify(before: Model, after: Model, mapping: EditMapping) -> Verification:
    """Compare all constants, defaults and array lengths. A part that failed must fail as it did."""
    comparer, compared = _Comparer(mapping), 0
    with limits.room_to_work():
        for old, new in _task_pairs(before, after, mapping):
            try:
                count = comparer.compare_tasks(old, new)
            except _Differs as found:
                path = DataPath(old.owner.name, tuple(reversed(found.steps)))
                kind = "length" if old.kind == LENGTH else found.kind
                return Verification(Mismatch(kind, old.owner, path), compared)
            if old.kind != LENGTH and isinstance(old.owner, Constant):
                compared += count
    return Verification(None, compared)


def _task_pairs(before: Model, after: Model, mapping: EditMapping) -> Iterator[tuple[Task, Task]]:
    for old, new in mapping.members.items():
        if isinstance(old, Constant | Field) and isinstance(new, Constant | Field):
            yield old.task, new.task
    new_lengths: dict[Member | None, list[Task]] = {}
    for task in after.lengths:
        new_lengths.setdefault(task.owner, []).append(task)
    for task in before.lengths:
        if remaining := new_lengths.get(mapping.members.get(task.owner)):
            yield task, remaining.pop(0)


class _Differs(Exception):
    """Collects the steps of its path, innermost first, as it leaves the comparison."""

    def __init__(self, kind: Kind) -> None:
        self.kind = kind
        self.steps: list[Step] = []


class _Comparer:
    """Its methods return the number of scalars and pointers compared, or raise `_Differs`."""

    def __init__(self, mapping: EditMapping) -> None:
        self._members = mapping.members
        self._positions: dict[tuple[Struct, Struct], dict[int, int | None]] = {}
        # Padding and copies share their lists, which may be very many, so each pair is compared once.
        self._counts: dict[tuple[int, int], int] = {}

    def compare_tasks(self, old: Task, new: Task) -> int:
        count = self._compare(old.value, old.owner.type, new.value, new.owner.type)
        if old.state != new.state:
            raise _Differs("value")
        return count

    def _compare(self, old: object, old_type: Type, new: object, new_type: Type) -> int:
        if isinstance(old, list) and isinstance(new, list):
            key = id(old), id(new)
            if key not in self._counts:
                self._counts[key] = self._compare_lists(old, old_type, new, new_type)
            return self._counts[key]
        if isinstance(old, Pointer) or isinstance(new, Pointer):
            if not (isinstance(old, Pointer) and isinstance(new, Pointer) and self._is_same_place(old, new)):
                raise _Differs("pointer")
        elif old != new:
            raise _Differs("value")
        return 1

    def _compare_lists(
        self, old: Sequence[object], old_type: Type, new: Sequence[object], new_type: Type
    ) -> int:
        count = 0
        step: Step | None = None
        try:
            if isinstance(old_type, StructType) and isinstance(new_type, StructType):
                for old_at, new_at in self._field_positions(old_type.struct, new_type.struct).items():
                    field = old_type.struct.fields[old_at]
                    step = field.short_name
                    if new_at is None:
                        raise _Differs("value")
                    count += self._compare(
                        old[old_at], field.type, new[new_at], new_type.struct.fields[new_at].type
                    )
            elif isinstance(old_type, ArrayType) and isinstance(new_type, ArrayType) and len(old) == len(new):
                for step in range(len(old)):
                    count += self._compare(old[step], old_type.element, new[step], new_type.element)
            else:
                raise _Differs("value")
        except _Differs as found:
            if step is not None:
                found.steps.append(step)
            raise
        return count

    def _field_positions(self, old: Struct, new: Struct) -> dict[int, int | None]:
        """The new position of each mapped field; None if `new` is not the struct that has it now."""
        if (old, new) not in self._positions:
            positions: dict[Member, int] = {field: at for at, field in enumerate(new.fields)}
            self._positions[old, new] = {
                at: positions.get(self._members[field])
                for at, field in enumerate(old.fields)
                if field in self._members
            }
        return self._positions[old, new]

    def _is_same_place(self, old: Pointer, new: Pointer) -> bool:
        if old.constant is None or new.constant is None:
            return old.constant is new.constant
        if self._members.get(old.constant) is not new.constant or len(old.path) != len(new.path):
            return False
        old_type, new_type = old.constant.type, new.constant.type
        for old_at, new_at in zip(old.path, new.path, strict=True):
            if isinstance(old_type, ArrayType) and isinstance(new_type, ArrayType) and old_at == new_at:
                old_type, new_type = old_type.element, new_type.element
            elif (
                isinstance(old_type, StructType)
                and isinstance(new_type, StructType)
                and self._field_positions(old_type.struct, new_type.struct).get(old_at) == new_at
            ):
                old_type, new_type = old_type.struct.fields[old_at].type, new_type.struct.fields[new_at].type
            else:
                return False
        return True
