"""Finds the values that differ between two evaluated programs."""

from collections.abc import Iterator
from typing import NamedTuple

from ddllint.ddl.changes.alignment import Aligner
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.semantics.definitions import Constant, Field, Pointer, StructType
from ddllint.ddl.semantics.parts import Part, pointed_to
from ddllint.ddl.semantics.types import BAD
from ddllint.ddl.semantics.values import HOLE, export


class Difference(NamedTuple):
    """A part that changed, or with only one side, was added to or removed from the `parents`.

    `times` counts the parts that differ alike, in the padding of an array. For a pointer that has kept its
    path, `targets` are the element or constant that it reached, and the one that it reaches now.
    """

    old: Part | None
    new: Part | None
    parents: tuple[Part, Part] | None = None
    times: int = 1
    targets: tuple[Part, Part] | None = None


class Differ:
    """Fields are matched by name and by directives, and elements by content.

    With `by_target`, a pointer that kept its index differs if another element stands there now.
    """

    def __init__(self, lineage: Lineage, aligner: Aligner | None = None, by_target: bool = False) -> None:
        self.old, self.new, self.aligner = lineage.old, lineage.new, aligner or Aligner(lineage)
        self._by_target = by_target
        # The new parts that have no value, and had none.
        self.unevaluated: list[Part] = []
        self._equal: set[tuple[int, int]] = set()
        self._forks: dict[tuple[object, ...], tuple[Part, Part] | None] = {}

    def differences(self, old: Part, new: Part) -> Iterator[Difference]:
        before, after = old.raw, new.raw
        if has_failed(old) and has_failed(new):
            self.unevaluated.append(new)
        elif isinstance(before, Pointer) and isinstance(after, Pointer):
            if fork := self._fork(before, after):
                looks_same = export(before, old.type) == export(after, new.type)
                is_in_place = self.aligner.place(before) == self.aligner.place(after)
                yield Difference(old, new, targets=fork if looks_same or is_in_place else None)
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
        for one in self.differences(Part.of(old), Part.of(new)):
            is_field = one.parents is not None and isinstance(one.parents[0].type, StructType)
            if not is_field and not any(part and has_failed(part) for part in (one.old, one.new)):
                return True
        return False

    def _in_aggregate(self, old: Part, new: Part) -> Iterator[Difference]:
        if isinstance(old.type, StructType) and isinstance(new.type, StructType):
            runs = self.aligner.field_pairs(old.type.struct, new.type.struct)
        else:
            runs = self.aligner.rows(old, new).runs()
        olds, news = old.raw, new.raw
        for old_at, new_at, times in runs:
            if old_at is None or new_at is None:
                before = None if old_at is None else old[old_at]
                yield Difference(before, None if new_at is None else new[new_at], (old, new), times)
            elif not self._is_plainly_equal(olds[old_at], news[new_at]):
                found = self.differences(old[old_at], new[new_at])
                yield from found if times == 1 else (one._replace(times=one.times * times) for one in found)

    def _is_plainly_equal(self, old: object, new: object) -> bool:
        """A quick test on raw values, which spares most equal parts the making of a `Part`."""
        if isinstance(old, list):
            return (id(old), id(new)) in self._equal
        if isinstance(old, Pointer):
            return isinstance(new, Pointer) and self._fork(old, new) is None
        return old == new and old is not HOLE

    def _fork(self, old: Pointer, new: Pointer) -> tuple[Part, Part] | None:
        """As `Aligner.fork`, but None for all pointers that count as equal."""
        key = old.constant, old.path, new.constant, new.path
        if key not in self._forks:
            fork = self.aligner.fork(old, new)
            if fork and self.aligner.place(old) == self.aligner.place(new):
                fork = fork if self._by_target and value_at(old) and value_at(new) else None
            self._forks[key] = fork
        return self._forks[key]


def has_failed(part: Part) -> bool:
    return part.raw is HOLE or part.type is BAD


def value_at(pointer: Pointer) -> Part | None:
    """What a pointer points to, unless the array or struct that holds it has failed."""
    part = pointed_to(pointer)
    return None if part is None or (part.parent is not None and part.parent.failed) else part
