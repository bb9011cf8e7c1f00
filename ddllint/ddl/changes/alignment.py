"""Says which constants, fields and elements of two evaluated programs are the same ones."""

from collections.abc import Hashable, Mapping
from itertools import accumulate, pairwise
from typing import NamedTuple

from ddllint.base.sequences import Pair, gaps, matches, pair_runs
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.renamed_constants import renamed_constants
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Pointer, Struct, StructType
from ddllint.ddl.semantics.parts import Part, pointed_to
from ddllint.ddl.semantics.types import Type

# The old index, the new index, and for how many equal elements in a row they stand.
Run = tuple[int | None, int | None, int]
# More padding than this is compared once, and is one change.
_LONG_PADDING = 1000


class Alignment(NamedTuple):
    """The new index of each old element that has one, up to `head`. Beyond it there is only padding."""

    pairs: dict[int, int]
    lengths: Pair
    head: int | None = None

    def new_index(self, old: int) -> int | None:
        return old if self.head is not None and old >= self.head else self.pairs.get(old)

    def runs(self) -> list[Run]:
        found: list[Run] = []
        old_next = new_next = 0
        for old_at, new_at in (*self.pairs.items(), self.lengths if self.head is None else (self.head,) * 2):
            if old_at != old_next or new_at != new_next:
                found += [(at, None, 1) for at in range(old_next, old_at)]
                found += [(None, at, 1) for at in range(new_next, new_at)]
            found.append((old_at, new_at, 1))
            old_next, new_next = old_at + 1, new_at + 1
        found.pop()
        if self.head is not None:
            (old, new), shared = self.lengths, min(self.lengths)
            found.append((self.head, self.head, shared - self.head))
            found += [(shared, None, old - new) if old > new else (None, shared, new - old)] * (old != new)
        return found


class Aligner:
    def __init__(self, lineage: Lineage) -> None:
        # What the old constants are now, where that is not the new constant of their name.
        self.later_constants: dict[Constant, Constant | None] = {}
        self._field_names = dict(_declared_names(lineage))
        self._counterparts = lineage.later_structs | {new: old for old, new in lineage.later_structs.items()}
        self._field_pairs: dict[tuple[Struct, Struct], list[Run]] = {}
        self._shared: dict[Struct, list[tuple[int, Type]]] = {}
        self._alignments: dict[Pair, Alignment] = {}
        self._keys: dict[tuple[int, str], int] = {}
        self._places: dict[Hashable, Hashable] = {}
        self._equal_runs: dict[int, list[int]] = {}

    # Constants

    def follow_renames(self, old: Mapping[str, Constant], new: Mapping[str, Constant]) -> None:
        def content(constant: Constant) -> Hashable:
            return str(constant.type), self._key(constant.task.value, constant.type, "none")

        self.later_constants = renamed_constants(old, new, content)

    def name_of(self, constant: Constant) -> str | None:
        """The name of either program's constant in the new one. None for one whose name another has taken."""
        later = self.later_constants.get(constant, constant)
        return later.name if later else None

    def place(self, pointer: Pointer) -> Hashable:
        """Equal for pointers that have the same constant, fields and indexes."""
        key = pointer.constant, pointer.path
        if key not in self._places:
            self._places[key] = self._place(pointer)
        return self._places[key]

    def _place(self, pointer: Pointer) -> Hashable:
        assert pointer.constant is not None
        steps: list[object] = []
        type = pointer.constant.type
        for index in pointer.path:
            if isinstance(type, StructType):
                field = type.struct.fields[index]
                steps.append(self._field_names.get(field, field.short_name))
                type = field.type
            else:
                steps.append(index)
                type = _element(type)
        return self.name_of(pointer.constant), *steps

    # Fields

    def _positions(self, struct: Struct) -> dict[str, int]:
        return {self._field_names.get(field, field.short_name): field.position for field in struct.fields}

    def field_pairs(self, old: Struct, new: Struct) -> list[Run]:
        if (old, new) not in self._field_pairs:
            had, has = self._positions(old), self._positions(new)
            self._field_pairs[old, new] = [(had.get(name), has.get(name), 1) for name in has | had]
        return self._field_pairs[old, new]

    def _shared_fields(self, struct: Struct) -> list[tuple[int, Type]]:
        """The position and type of the fields that a struct has in both programs, sorted by name."""
        if struct not in self._shared:
            own, theirs = self._positions(struct), self._positions(self._counterparts.get(struct, struct))
            self._shared[struct] = [
                (own[name], struct.fields[own[name]].type) for name in sorted(own.keys() & theirs)
            ]
        return self._shared[struct]

    # Elements

    def alignment(self, old: Part, new: Part) -> Alignment:
        key = id(old.raw), id(new.raw)
        if key not in self._alignments:
            lengths, head = (old.length, new.length), None
            if min(lengths) > _LONG_PADDING and min(old.padding, new.padding) > _LONG_PADDING:
                head = max(old.length - old.padding, new.length - new.padding)
                head = head if min(lengths) - head > _LONG_PADDING else None
            pairs = self._align(old.raw[:head], _element(old.type), new.raw[:head], _element(new.type))
            self._alignments[key] = Alignment(dict(sorted(pairs)), lengths, head)
        return self._alignments[key]

    def is_same_element(self, old: Part, old_at: int, new: Part, new_at: int) -> bool:
        found = self.alignment(old, new).new_index(old_at)
        if found is None or found == new_at or abs(found - new_at) > abs(new.length - old.length):
            return found == new_at
        # Which of several equal neighbours is the inserted one cannot be known.
        if id(new.raw) not in self._equal_runs:
            keys = (self._key(value, _element(new.type), "none") for value in new.raw)
            self._equal_runs[id(new.raw)] = [0, *accumulate(int(a != b) for a, b in pairwise(keys))]
        return self._equal_runs[id(new.raw)][found] == self._equal_runs[id(new.raw)][new_at]

    def _align(self, old: list[object], old_type: Type, new: list[object], new_type: Type) -> list[Pair]:
        lengths = len(old), len(new)
        if not all(lengths) or lengths == (1, 1):
            return [(0, 0)] * all(lengths)
        anchors: list[Pair] = []
        # Later pointers may have been moved along with an insertion, or not.
        for pointers in "place", "target":
            keys = (
                [self._key(value, type, pointers) for value in side]
                for side, type in ((old, old_type), (new, new_type))
            )
            anchors = max(anchors, matches(*keys), key=len)
            if len(anchors) == min(lengths) or _is_one_edit(anchors, lengths):
                break

        def similarity(old_at: int, new_at: int) -> int:
            return len(self._features(old[old_at], old_type) & self._features(new[new_at], new_type))

        return anchors + [pair for gap in gaps(anchors, *lengths) for pair in pair_runs(*gap, similarity)]

    def _features(self, value: object, type: Type) -> set[Hashable]:
        if not isinstance(value, list):
            return set()
        if isinstance(type, StructType):
            fields = type.struct.fields
            return {
                (name, self._key(value[at], fields[at].type, "none"))
                for name, at in self._positions(type.struct).items()
            }
        return {self._key(part, _element(type), "none") for part in value}

    def _key(self, value: object, type: Type, pointers: str) -> Hashable:
        """Equal for equal values. A pointer counts by its `place`, by its `target`'s value, or as `none`."""
        if isinstance(value, Pointer):
            if pointers == "place":
                return self.place(value)
            target = pointed_to(value) if pointers == "target" else None
            return "&", target and (self.name_of(target.constant), self._key(target.raw, target.type, "none"))
        if not isinstance(value, list):
            return value
        if (id(value), pointers) not in self._keys:
            if isinstance(type, StructType):
                parts = [
                    self._key(value[at], inner, pointers) for at, inner in self._shared_fields(type.struct)
                ]
            else:
                element = _element(type)
                parts = [self._key(part, element, pointers) for part in value]
            # Only the alignment depends on these, so a collision cannot hide a change.
            self._keys[id(value), pointers] = hash(tuple(parts))
        return self._keys[id(value), pointers]


def _is_one_edit(anchors: list[Pair], lengths: Pair) -> bool:
    return lengths[0] == lengths[1] == len(anchors) + 1 and all(old == new for old, new in anchors)


def _declared_names(lineage: Lineage) -> dict[Field, str]:
    """Today's name of the old fields that directives rename. Following a guess could hide changes."""
    names = {}
    for found in lineage.maps.values():
        for old in found.old.fields:
            if found.evidence.get(old) == "directive" and old in found.successors:
                names[old] = found.successors[old].short_name
            elif found.evidence.get(old) != "name" and old.short_name in found.new.positions:
                names[old] = f"old {old.short_name}"  # Another field has its name now.
    return names


def _element(type: Type) -> Type:
    assert isinstance(type, ArrayType)
    return type.element
