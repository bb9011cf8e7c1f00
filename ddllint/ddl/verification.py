"""Checks that an edit leaves the values of a program as they were, before the edit is offered or written."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ddllint.base import limits
from ddllint.base.data_path import DataPath
from ddllint.ddl.semantics.definitions import (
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
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import added_dimensions
from ddllint.ddl.syntax.literals import number_value

Kind = Literal["value", "pointer", "length"]


class EditMapping:
    """What each constant, field and alias of a program has become after an edit.

    Whatever `members` leaves out is taken to be dropped or added on purpose, and is not compared. A subclass
    can describe an edit that does more than to rename and move definitions.
    """

    def __init__(self, members: Mapping[Member, Member]) -> None:
        self.members = members

    @staticmethod
    def by_order(before: Model, after: Model) -> EditMapping:
        """For an edit that adds, removes and moves no definition, such as a rename."""
        return EditMapping(dict(zip(before.members, after.members, strict=True)))

    def fields(self, old: Struct, new: Struct) -> Mapping[int, int] | None:
        """The new position of each field that survives. None if the structs have nothing in common."""
        positions: dict[Member, int] = {field: field.position for field in new.fields}
        later = {field.position: self.members[field] for field in old.fields if field in self.members}
        if not all(field in positions for field in later.values()):
            return None
        return {at: positions[field] for at, field in later.items()}

    def elements(self, old: Sequence[object]) -> Mapping[int, int] | None:
        """The new index of each element of an array that survives. None if all have kept their index."""
        return None

    def may_resize(self, old: ArrayType, new: Type) -> bool:
        """Whether an array may have more padding than it had, or less."""
        return False

    def may_differ(self, old: Part) -> bool:
        """Whether a part that is not what it was has been changed on purpose."""
        return False

    def may_change_length(self, old: Task) -> bool:
        """As `may_differ`, for the length in an array type."""
        return False


@dataclass(frozen=True)
class Mismatch:
    """A value that differs, a pointer that reaches something else, or an array type of another length.

    `owner` is the constant, the field with the default, or the definition with the array type. It and
    `path` are those of the program before the edit. `old` and `new` are each a value and its type.
    """

    kind: Kind
    owner: Member
    path: DataPath
    old: tuple[object, Type]
    new: tuple[object, Type]


@dataclass(frozen=True)
class Verification:
    """The first mismatch, if any, and for each old constant how many scalars and pointers were equal."""

    mismatch: Mismatch | None
    compared: Mapping[Constant, int]


def verify(before: Model, after: Model, mapping: EditMapping) -> Verification:
    """Compare all constants, defaults and array lengths. A part that failed must fail as it did."""
    comparer, compared = _Comparer(mapping), {}
    with limits.room_to_work():
        try:
            for old, new in mapping.members.items():
                if isinstance(old, Constant | Field) and isinstance(new, Constant | Field):
                    count = comparer.compare_members(old, new)
                    compared.update({old: count} if isinstance(old, Constant) else {})
        except _Differs as found:
            return Verification(found.mismatch, compared)
    return Verification(next(_changed_lengths(before, after, mapping), None), compared)


def is_same_scalar(old: object, new: object) -> bool:
    """A number is the same as a text that spells it."""
    if isinstance(old, str) and isinstance(new, int):
        old, new = new, old
    if isinstance(old, int) and isinstance(new, str):
        return str(old) == new or number_value(new) == old
    return old == new


def _changed_lengths(before: Model, after: Model, mapping: EditMapping) -> Iterator[Mismatch]:
    new_lengths: dict[Member | None, list[Task]] = {}
    for task in after.lengths:
        new_lengths.setdefault(task.owner, []).append(task)
    ulen = before.base_types["ulen"]
    for old in before.lengths:
        if remaining := new_lengths.get(mapping.members.get(old.owner)):
            new = remaining.pop(0)
            if old.value != new.value and not mapping.may_change_length(old):
                yield Mismatch(
                    "length", old.owner, DataPath(old.owner.name), (old.value, ulen), (new.value, ulen)
                )


class _Differs(Exception):
    def __init__(self, mismatch: Mismatch) -> None:
        self.mismatch = mismatch


class _Comparer:
    """Its methods return the number of scalars and pointers found equal, or raise `_Differs`."""

    def __init__(self, mapping: EditMapping) -> None:
        self._mapping = mapping
        self._positions: dict[tuple[Struct, Struct], Mapping[int, int] | None] = {}
        self._paths: dict[tuple[Constant, tuple[int, ...]], tuple[int, ...] | None] = {}
        # Padding and copies share their lists, which may be very many, so each pair is compared once.
        self._counts: dict[tuple[int, int], int] = {}

    def compare_members(self, old: Constant | Field, new: Constant | Field) -> int:
        return self._compare(Part.of(old), new.task.value, new.type)

    def _compare(self, old: Part, new: Any, type: Type) -> int:
        raw = old.raw
        if isinstance(raw, list) and isinstance(new, list):
            key = id(raw), id(new)
            if key not in self._counts:
                self._counts[key] = self._compare_lists(old, new, type)
            return self._counts[key]
        if isinstance(raw, list) or isinstance(new, list):
            return self._compare_wrapped(old, new, type)
        if isinstance(raw, Pointer) or isinstance(new, Pointer):
            return 1 if self._is_same_place(raw, new) else self._differs("pointer", old, new, type)
        return 1 if raw == new or is_same_scalar(raw, new) else self._differs("value", old, new, type)

    def _compare_lists(self, old: Part, new: list[object], type: Type) -> int:
        if isinstance(old.type, StructType) and isinstance(type, StructType):
            positions, fields = self._field_positions(old.type.struct, type.struct), type.struct.fields
            if positions is None:
                return self._differs("value", old, new, type)
            return sum(
                [self._compare_part(old, was, new[at], fields[at].type) for was, at in positions.items()]
            )
        if (
            not isinstance(old.type, ArrayType)
            or not isinstance(type, ArrayType)
            or added_dimensions(old.type, type)
        ):
            return self._compare_wrapped(old, new, type)
        moved = self._mapping.elements(old.raw)
        if moved is None and old.length != len(new) and not self._mapping.may_resize(old.type, type):
            return self._differs("value", old, new, type)
        pairs = moved.items() if moved is not None else ((at, at) for at in range(min(old.length, len(new))))
        return sum(
            [self._compare_part(old, was, new[at], type.element) for was, at in pairs if at < len(new)]
        )

    def _compare_part(self, parent: Part, index: int, new: object, type: Type) -> int:
        """Most parts are equal scalars or shared lists, and need no `Part`."""
        raw = parent.raw[index]
        if isinstance(raw, list):
            known = self._counts.get((id(raw), id(new)))
            return self._compare(parent[index], new, type) if known is None else known
        is_same = self._is_same_place(raw, new) if isinstance(raw, Pointer) else raw == new
        return 1 if is_same else self._compare(parent[index], new, type)

    def _compare_wrapped(self, old: Part, new: Any, type: Type) -> int:
        """A value is the same as an array that has it as its only element."""
        growth, resizes = added_dimensions(old.type, type), self._mapping.may_resize
        if growth > 0 and isinstance(type, ArrayType) and isinstance(new, list):
            if len(new) == 1 or (new and resizes(type, old.type)):
                return self._compare(old, new[0], type.element)
        elif growth < 0 and isinstance(old.type, ArrayType):
            is_single = old.length == 1 or (old.length and resizes(old.type, type))
            return self._compare(old[0], new, type) if is_single else self._differs("value", old, new, type)
        return self._differs("value", old, new, type)

    def _differs(self, kind: Kind, old: Part, new: object, type: Type) -> int:
        if not self._mapping.may_differ(old):
            raise _Differs(Mismatch(kind, old.owner, old.data_path, (old.raw, old.type), (new, type)))
        return 0

    def _field_positions(self, old: Struct, new: Struct) -> Mapping[int, int] | None:
        if (old, new) not in self._positions:
            self._positions[old, new] = self._mapping.fields(old, new)
        return self._positions[old, new]

    def _is_same_place(self, old: object, new: object) -> bool:
        if not isinstance(old, Pointer) or not isinstance(new, Pointer):
            return False
        if old.constant is None or new.constant is None:
            return old.constant is new.constant
        if self._mapping.members.get(old.constant) is not new.constant:
            return False
        if (old.constant, old.path) not in self._paths:
            self._paths[old.constant, old.path] = self._later_path(old.constant, old.path, new.constant.type)
        return self._paths[old.constant, old.path] == new.path

    def _later_path(self, constant: Constant, path: tuple[int, ...], new: Type) -> tuple[int, ...] | None:
        """The positions of a place in a constant, after the edit."""
        old, value, later = constant.type, constant.task.value, []
        for index in path:
            at: int | None
            if isinstance(old, StructType) and isinstance(new, StructType):
                at = (self._field_positions(old.struct, new.struct) or {}).get(index)
                if at is None:
                    return None
                old, new = old.struct.fields[index].type, new.struct.fields[at].type
                later.append(at)
            elif isinstance(old, ArrayType) and isinstance(new, ArrayType) and not added_dimensions(old, new):
                moved = self._mapping.elements(value) if isinstance(value, list) else None
                old, new = old.element, new.element
                later.append(index if moved is None else moved.get(index, -1))
            elif isinstance(old, ArrayType) and index == 0:
                old = old.element
            else:
                return None
            value = value[index] if isinstance(value, list) and index < len(value) else None
            if isinstance(new, ArrayType) and added_dimensions(old, new) > 0:
                new = new.element
                later.append(0)
        return tuple(later)
