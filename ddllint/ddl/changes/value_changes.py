"""Finds the values that differ between two evaluated programs."""

from collections.abc import Iterator
from typing import NamedTuple

from ddllint.ddl.changes.alignment import Aligner
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Pointer, StructType
from ddllint.ddl.semantics.parts import Part, pointed_to
from ddllint.ddl.semantics.types import BAD
from ddllint.ddl.semantics.values import HOLE


class Difference(NamedTuple):
    """A part that changed, or with only one side, was added to or removed from the `parents`.

    A `times` above one stands for as many parts that differ alike, in the padding of an array.
    """

    old: Part | None
    new: Part | None
    parents: tuple[Part, Part] | None = None
    times: int = 1


class Differ:
    """Fields are matched by name and by directives, and elements by content."""

    def __init__(self, lineage: Lineage) -> None:
        self.old, self.new, self.aligner = lineage.old, lineage.new, Aligner(lineage)
        # The old pointers that kept their index while their element went elsewhere.
        self.stale_pointers: set[Pointer] = set()
        # The new parts that have no value, and had none.
        self.unevaluated: list[Part] = []
        self._equal: set[tuple[int, int]] = set()
        self._same_targets: dict[tuple[object, ...], bool] = {}

    def differences(self, old: Part, new: Part) -> Iterator[Difference]:
        before, after = old.raw, new.raw
        if has_failed(old) and has_failed(new):
            self.unevaluated.append(new)
        elif isinstance(before, Pointer) and isinstance(after, Pointer):
            if not self.same_target(before, after):
                yield Difference(old, new)
        elif not (isinstance(before, list) and isinstance(after, list) and type(old.type) is type(new.type)):
            if before != after or isinstance(before, list):
                yield Difference(old, new)
        elif (key := (id(before), id(after))) not in self._equal:  # Padding and copies share their parts.
            is_equal = True
            for difference in self._in_aggregate(old, new):
                is_equal = False
                yield difference
            if is_equal:
                self._equal.add(key)

    def changes_shared_parts(self, old: Constant | Field, new: Constant | Field) -> bool:
        """Whether two values differ by more than what failed, and the fields that only one of them has."""
        return any(
            not (one.parents and isinstance(one.parents[0].type, StructType))
            for one in self.differences(Part.of(old), Part.of(new))
            if not any(part and has_failed(part) for part in (one.old, one.new))
        )

    def _in_aggregate(self, old: Part, new: Part) -> Iterator[Difference]:
        if isinstance(old.type, StructType) and isinstance(new.type, StructType):
            runs = self.aligner.field_pairs(old.type.struct, new.type.struct)
        else:
            runs = self.aligner.alignment(old, new).runs()
        olds, news = old.raw, new.raw
        for old_at, new_at, times in runs:
            if old_at is None or new_at is None:
                before = None if old_at is None else old[old_at]
                yield Difference(before, None if new_at is None else new[new_at], (old, new), times)
            elif not self._is_plainly_equal(olds[old_at], news[new_at]):
                found = self.differences(old[old_at], new[new_at])
                yield from found if times == 1 else (one._replace(times=one.times * times) for one in found)

    def _is_plainly_equal(self, old: object, new: object) -> bool:
        """Most parts are, and need no `Part`."""
        if isinstance(old, list):
            return (id(old), id(new)) in self._equal
        if isinstance(old, Pointer):
            return isinstance(new, Pointer) and self.same_target(old, new)
        return old == new and old is not HOLE

    # Pointers

    def same_target(self, old: Pointer, new: Pointer) -> bool:
        """Whether they name one place, or the new one has followed its target to another name or index."""
        key = old.constant, old.path, new.constant, new.path
        if key not in self._same_targets:
            self._same_targets[key] = self._has_followed(old, new)
        if self._same_targets[key]:
            return True
        if self.aligner.place(old) != self.aligner.place(new):
            return False
        if value_at(old) and value_at(new):
            self.stale_pointers.add(old)
        return True

    def _has_followed(self, old: Pointer, new: Pointer) -> bool:
        assert old.constant is not None and new.constant is not None
        if self.aligner.name_of(old.constant) != new.constant.name or len(old.path) != len(new.path):
            return False
        before, after = Part.of(old.constant), Part.of(new.constant)
        for old_at, new_at in zip(old.path, new.path, strict=True):
            if old_at >= before.length or new_at >= after.length:
                return False
            if isinstance(before.type, StructType) and isinstance(after.type, StructType):
                if (old_at, new_at, 1) not in self.aligner.field_pairs(before.type.struct, after.type.struct):
                    return False
            elif (
                not isinstance(before.type, ArrayType)
                or not isinstance(after.type, ArrayType)
                or not self.aligner.is_same_element(before, old_at, after, new_at)
            ):
                return False
            before, after = before[old_at], after[new_at]
        return True


def has_failed(part: Part) -> bool:
    return part.raw is HOLE or part.type is BAD


def value_at(pointer: Pointer) -> Part | None:
    """What a pointer points to, unless the array or struct that holds it has failed."""
    part = pointed_to(pointer)
    return None if part is None or (part.parent is not None and part.parent.failed) else part
