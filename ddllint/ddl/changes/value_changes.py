"""Finds the values that differ between two evaluated programs."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from ddllint.base.data_path import DataPath
from ddllint.ddl.changes.sequences import Pair, gaps, matches, pair_runs
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Pointer, StructType
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part, pointed_to
from ddllint.ddl.semantics.types import BAD, Type
from ddllint.ddl.semantics.values import HOLE, path_of


@dataclass(frozen=True, slots=True)
class Difference:
    """A part that changed, or with only one side, was added to or removed from the `parents`."""

    old: Part | None
    new: Part | None
    parents: tuple[Part, Part] | None = None


class Differ:
    """Fields are matched by name, and elements by content. What failed on either side is skipped."""

    def __init__(self, old: Model, new: Model) -> None:
        self.old, self.new = old, new
        # The old pointers that kept their index while their element went elsewhere.
        self.stale_pointers: set[Pointer] = set()
        self._alignments: dict[tuple[int, int], dict[int, int]] = {}
        self._keys: dict[tuple[int, str], int] = {}
        self._equal: set[tuple[int, int]] = set()
        self._shared = _shared_fields(old, new)

    def differences(self, old: Part, new: Part) -> Iterator[Difference]:
        before, after = old.raw, new.raw
        if before is HOLE or after is HOLE or old.type is BAD or new.type is BAD:
            return
        if isinstance(before, Pointer) and isinstance(after, Pointer):
            if not self.same_target(before, after):
                yield Difference(old, new)
        elif not (isinstance(before, list) and type(old.type) is type(new.type)):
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
        """Whether two values differ by more than the fields that only one of them has."""
        found = self.differences(Part.of(old), Part.of(new))
        return any(not (one.parents and isinstance(one.parents[0].type, StructType)) for one in found)

    def _in_aggregate(self, old: Part, new: Part) -> Iterator[Difference]:
        pairs: list[tuple[int | None, int | None]]
        if isinstance(old.type, StructType) and isinstance(new.type, StructType):
            had, has = old.type.struct.positions, new.type.struct.positions
            pairs = [(had.get(name), has.get(name)) for name in has | had]
        elif not isinstance(_element(old.type), ArrayType | StructType) and old.raw == new.raw:
            return
        else:
            pairs = _in_order(self._alignment(old, new), len(old.raw), len(new.raw))
        for old_at, new_at in pairs:
            if old_at is None or new_at is None:
                before = None if old_at is None else old[old_at]
                yield Difference(before, None if new_at is None else new[new_at], (old, new))
                continue
            one, other = old.raw[old_at], new.raw[new_at]
            if (id(one), id(other)) not in self._equal and (isinstance(one, list) or one != other):
                yield from self.differences(old[old_at], new[new_at])

    # Pointers

    def same_target(self, old: Pointer, new: Pointer) -> bool:
        """Whether they name one place, or the new one has followed its element to another index."""
        assert old.constant is not None and new.constant is not None
        if old.constant.name != new.constant.name or len(old.path) != len(new.path):
            return False
        has_followed = self._has_followed(old, new)
        if not has_followed and _target_path(old) == _target_path(new):
            if value_at(old) and value_at(new):
                self.stale_pointers.add(old)
            return True
        return has_followed

    def _has_followed(self, old: Pointer, new: Pointer) -> bool:
        assert old.constant is not None and new.constant is not None
        before, after = Part.of(old.constant), Part.of(new.constant)
        for old_at, new_at in zip(old.path, new.path, strict=True):
            sides = (before, old_at), (after, new_at)
            if not all(isinstance(part.raw, list) and at < len(part.raw) for part, at in sides):
                return False
            if isinstance(before.type, StructType) and isinstance(after.type, StructType):
                if (
                    before.type.struct.fields[old_at].short_name
                    != after.type.struct.fields[new_at].short_name
                ):
                    return False
            elif type(before.type) is not type(after.type) or not self._is_same(
                before, old_at, after, new_at
            ):
                return False
            before, after = before[old_at], after[new_at]
        return True

    def _is_same(self, old: Part, old_at: int, new: Part, new_at: int) -> bool:
        found = self._alignment(old, new).get(old_at)
        if found is None or found == new_at or abs(found - new_at) > abs(len(new.raw) - len(old.raw)):
            return found == new_at
        # Which of several equal neighbours is the inserted one cannot be known.
        run = range(min(found, new_at), max(found, new_at) + 1)
        return len({self._key(new.raw[at], _element(new.type), "none") for at in run}) == 1

    # Arrays

    def _alignment(self, old: Part, new: Part) -> dict[int, int]:
        """The new index of each element that has one."""
        key = id(old.raw), id(new.raw)
        if key not in self._alignments:
            self._alignments[key] = dict(sorted(self._align(old, new)))
        return self._alignments[key]

    def _align(self, old: Part, new: Part) -> list[Pair]:
        lengths = len(old.raw), len(new.raw)
        anchors: list[Pair] = []
        # Later pointers may have been moved along with an insertion, or not.
        for pointers in "place", "target":
            keys = ([self._key(x, _element(part.type), pointers) for x in part.raw] for part in (old, new))
            anchors = max(anchors, matches(*keys), key=len)
            if len(anchors) == min(lengths):
                break

        def similarity(old_at: int, new_at: int) -> int:
            return len(self._features(old, old_at) & self._features(new, new_at))

        return anchors + [pair for gap in gaps(anchors, *lengths) for pair in pair_runs(*gap, similarity)]

    def _features(self, array: Part, index: int) -> set[Hashable]:
        value, type = array.raw[index], _element(array.type)
        if not isinstance(value, list):
            return set()
        if isinstance(type, StructType):
            fields = zip(type.struct.fields, value, strict=True)
            return {(field.short_name, self._key(part, field.type, "none")) for field, part in fields}
        return {self._key(part, _element(type), "none") for part in value}

    def _key(self, value: object, type: Type, pointers: str) -> Hashable:
        """Equal for equal values. A pointer counts by its `place`, by its `target`'s value, or as `none`."""
        if isinstance(value, Pointer):
            if pointers == "place":
                return _target_path(value)
            target = value_at(value) if pointers == "target" else None
            return "&", target and (target.owner.name, self._key(target.raw, target.type, "none"))
        if not isinstance(value, list):
            return value
        if (id(value), pointers) not in self._keys:
            if isinstance(type, StructType):
                fields = type.struct.fields
                parts = [self._key(value[at], fields[at].type, pointers) for at in self._shared[type]]
            else:
                parts = [self._key(part, _element(type), pointers) for part in value]
            # Only the alignment depends on these, so a collision cannot hide a change.
            self._keys[id(value), pointers] = hash(tuple(parts))
        return self._keys[id(value), pointers]


def value_at(pointer: Pointer) -> Part | None:
    """What a pointer points to, unless the array or struct that holds it has failed."""
    part = pointed_to(pointer)
    return None if part is None or (part.parent is not None and part.parent.failed) else part


def _shared_fields(old: Model, new: Model) -> dict[Type, list[int]]:
    """For each struct, the positions of the fields that it has in both programs, sorted by name."""
    found: dict[Type, list[int]] = {}
    for model, other in (old, new), (new, old):
        for struct in model.structs:
            counterpart = other.definitions.get(struct.name, struct).type
            theirs = counterpart.struct.positions if isinstance(counterpart, StructType) else struct.positions
            found[struct.type] = [at for name, at in sorted(struct.positions.items()) if name in theirs]
    return found


def _in_order(
    alignment: dict[int, int], old_length: int, new_length: int
) -> list[tuple[int | None, int | None]]:
    pairs: list[tuple[int | None, int | None]] = []
    old_next = new_next = 0
    for old_at, new_at in (*alignment.items(), (old_length, new_length)):
        if old_at != old_next or new_at != new_next:
            pairs += [(at, None) for at in range(old_next, old_at)]
            pairs += [(None, at) for at in range(new_next, new_at)]
        pairs.append((old_at, new_at))
        old_next, new_next = old_at + 1, new_at + 1
    return pairs[:-1]


def _element(type: Type) -> Type:
    assert isinstance(type, ArrayType)
    return type.element


def _target_path(pointer: Pointer) -> DataPath:
    assert pointer.constant is not None
    return path_of(pointer.constant, pointer.path)
