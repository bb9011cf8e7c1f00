"""Says which constants, fields and elements of two evaluated programs are the same ones."""

from collections.abc import Hashable
from itertools import groupby
from typing import Literal, NamedTuple

from ddllint.base.sequences import Alignment, Pair, edit_script
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.renumbering import namesakes, renumbered
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Pointer, Struct, StructType
from ddllint.ddl.semantics.parts import Part, pointed_to
from ddllint.ddl.semantics.types import Type

# The old index, the new index, and for how many equal elements in a row they stand.
Run = tuple[int | None, int | None, int]
_Element = tuple[object, Type]
# What a pointer counts as in a key: where it points, the value that is there, or nothing.
_Pointers = Literal["place", "target", "none"]
# More padding than this is compared once, and is one change.
_LONG_PADDING = 1000
# Rows often share a number by chance. A shared text is likely their name.
_TEXT_WEIGHT = 10


class Rows(NamedTuple):
    """The new index of each old element that has one, up to `head`. Beyond it there is only padding."""

    pairs: dict[int, int]
    lengths: Pair
    head: int | None
    # The old and the new indexes of the elements that were edited, came, went or left their order.
    changed: tuple[list[int], list[int]]

    def new_index(self, old: int) -> int | None:
        return old if self.head is not None and old >= self.head else self.pairs.get(old)

    def runs(self) -> list[Run]:
        old, new = self.lengths
        if self.head is None:
            return [(*step, 1) for step in edit_script(self.pairs, old, new)]
        found: list[Run] = [(*step, 1) for step in edit_script(self.pairs, self.head, self.head)]
        found.append((self.head, self.head, min(old, new) - self.head))
        if old != new:
            found.append((new, None, old - new) if old > new else (None, old, new - old))
        return found


class Aligner:
    def __init__(self, lineage: Lineage) -> None:
        self._lineage = lineage
        # What the old constants are now, where that is not the new constant of their name.
        self.later_constants: dict[Constant, Constant | None] = {}
        self._field_names = _declared_names(lineage)
        self._counterparts = lineage.later_structs | {new: old for old, new in lineage.later_structs.items()}
        self._field_pairs: dict[tuple[Struct, Struct], list[Run]] = {}
        self._shared: dict[Struct, list[tuple[int, Type]]] = {}
        self._places: dict[Hashable, Hashable] = {}
        self._numbers: dict[Hashable, int] = {}
        # These are by the identity of values.
        self._keys: dict[tuple[int, str], int] = {}
        self._rows: dict[Pair, Rows] = {}
        self._moves: dict[Pair, tuple[dict[int, int], set[int]]] = {}
        self._equal_runs: dict[int, list[int]] = {}

    # Constants

    def follow_renames(self, olds: list[Constant], news: list[Constant]) -> None:
        """Take a constant that is gone to be renamed, if a single new one has its type and value."""
        later = renumbered(self._lineage)
        partners = {**namesakes(self._lineage), **later}
        taken = set(partners.values())
        gone = [one for one in olds if partners.get(one) is None]
        fresh = [one for one in news if one not in taken]
        found = Alignment(gone, fresh)
        found.pair_by_marks(lambda one: [(str(one.type), self._key(one.task.value, one.type, "none"))])
        self.later_constants = later | dict(found.paired_items())

    def name_of(self, constant: Constant) -> str | None:
        """A constant's name in the new program. None if it is gone, and another has taken its name."""
        later = self.later_constants.get(constant, constant)
        return later.name if later else None

    # Pointers

    def fork(self, old: Pointer, new: Pointer) -> tuple[Part, Part] | None:
        """Where the paths of two pointers part, such as at two elements. None if they have one target."""
        assert old.constant is not None and new.constant is not None
        before, after = Part.of(old.constant), Part.of(new.constant)
        if self.name_of(old.constant) != new.constant.name or len(old.path) != len(new.path):
            return before, after
        for old_at, new_at in zip(old.path, new.path, strict=True):
            if old_at >= before.length or new_at >= after.length or type(before.type) is not type(after.type):
                return before, after
            if isinstance(before.type, StructType) and isinstance(after.type, StructType):
                is_same = (old_at, new_at, 1) in self.field_pairs(before.type.struct, after.type.struct)
            else:
                is_same = self._is_same_element(before, old_at, after, new_at)
            before, after = before[old_at], after[new_at]
            if not is_same:
                return before, after
        return None

    def place(self, pointer: Pointer) -> Hashable:
        """Equal for pointers that have the same constant, fields and indexes."""
        key = pointer.constant, pointer.path
        if key not in self._places:
            assert pointer.constant is not None
            steps: list[object] = [self.name_of(pointer.constant)]
            type = pointer.constant.type
            for index in pointer.path:
                field = type.struct.fields[index] if isinstance(type, StructType) else None
                steps.append(self._field_names.get(field, field.short_name) if field else index)
                type = field.type if field else _element(type)
            self._places[key] = tuple(steps)
        return self._places[key]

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

    def rows(self, old: Part, new: Part) -> Rows:
        """Pairs the elements of two arrays, in their order."""
        key = id(old.raw), id(new.raw)
        if key not in self._rows:
            lengths, head = (old.length, new.length), None
            if min(lengths) > _LONG_PADDING and min(old.padding, new.padding) > _LONG_PADDING:
                head = max(old.length - old.padding, new.length - new.padding)
                head = head if min(lengths) - head > _LONG_PADDING else None
            found = Alignment(_elements(old.raw[:head], old.type), _elements(new.raw[:head], new.type))
            found.anchor([(0, 0)] if lengths == (1, 1) else self._anchors(found))
            changed = list(found.free_olds), list(found.free_news)
            found.pair_by_place(self._similarity)
            self._rows[key] = Rows(dict(sorted(found.pairs.items())), lengths, head, changed)
        return self._rows[key]

    def _anchors(self, found: Alignment[_Element]) -> list[Pair]:
        """The equal elements. The pointers in them may have been moved along with an insertion, or not."""

        def equal(pointers: _Pointers) -> list[Pair]:
            return found.in_order(lambda element: self._key(element[0], element[1], pointers))

        anchors, lengths = equal("place"), (len(found.olds), len(found.news))
        if len(anchors) == min(lengths) or sum(old == new for old, new in anchors) == max(lengths) - 1:
            return anchors  # Elements only came or went, or just one was edited.
        return max(anchors, equal("target"), key=len)

    def _is_same_element(self, old: Part, old_at: int, new: Part, new_at: int) -> bool:
        moves, arrivals = self._moved(old, new)
        found = None if old_at in moves or new_at in arrivals else self.rows(old, new).new_index(old_at)
        if found == new_at or moves.get(old_at) == old_at == new_at:
            return True
        # Which of several equal neighbours is the inserted one cannot be known.
        is_near = found is not None and abs(found - new_at) <= abs(new.length - old.length)
        if found is not None and is_near and self._run_at(new, found) == self._run_at(new, new_at):
            return True
        before, after = (self._key(one.raw, one.type, "target") for one in (old[old_at], new[new_at]))
        return before == after and new_at in (old_at, moves.get(old_at))

    def _run_at(self, array: Part, index: int) -> int:
        """The number of the run of equal elements that an index is in: 0, 0, 1 for `7, 7, 8`."""
        if id(array.raw) not in self._equal_runs:
            runs = groupby(self._key(value, type, "none") for value, type in _elements(array.raw, array.type))
            self._equal_runs[id(array.raw)] = [number for number, (_, run) in enumerate(runs) for _ in run]
        return self._equal_runs[id(array.raw)][index]

    def _moved(self, old: Part, new: Part) -> tuple[dict[int, int], set[int]]:
        """The new index of each element that left its order, and the set of those indexes.

        It is known by its value. If it was edited too, it is known by a text, like `"prod"` in
        `{ "prod", 5 }`, provided that the element in its place has less in common with it.
        """
        key = id(old.raw), id(new.raw)
        if key not in self._moves:
            rows = self.rows(old, new)
            before, after = (_elements(one.raw[: rows.head], one.type) for one in (old, new))
            olds, news = rows.changed

            def is_better(one: int, other: int) -> bool:
                element, placed = before[olds[one]], rows.pairs.get(olds[one])
                in_place = 0 if placed is None else self._similarity(element, after[placed])
                return self._similarity(element, after[news[other]]) > in_place

            found = Alignment([before[at] for at in olds], [after[at] for at in news])
            found.pair_equal(lambda element: self._key(*element, "target"))
            found.pair_by_marks(lambda element: filter(_is_text, self._features(*element)), is_better)
            moves = {olds[a]: news[b] for a, b in found.pairs.items() if rows.pairs.get(olds[a]) != news[b]}
            self._moves[key] = moves, set(moves.values())
        return self._moves[key]

    def _similarity(self, old: _Element, new: _Element) -> int:
        """`{ "web", 80 }` is more like `{ "web", 81 }` than like `{ "db", 80 }`."""
        shared = self._features(*old).keys() & self._features(*new).keys()
        return len(shared) + _TEXT_WEIGHT * sum(map(_is_text, shared))

    def _features(self, value: object, type: Type) -> dict[tuple[str, Hashable], None]:
        """The keys of a value's fields with their names, or those of its elements, as an ordered set."""
        if not isinstance(value, list):
            return {}
        if isinstance(type, StructType):
            fields, positions = type.struct.fields, self._positions(type.struct).items()
            return {(name, self._key(value[at], fields[at].type, "none")): None for name, at in positions}
        return {("", self._key(part, _element(type), "none")): None for part in value}

    def _key(self, value: object, type: Type, pointers: _Pointers) -> Hashable:
        """Equal for values that are equal in the fields which both programs have."""
        if isinstance(value, Pointer):
            if pointers == "place":
                return self.place(value)
            target = pointed_to(value) if pointers == "target" else None
            return "&", target and (self.name_of(target.constant), self._key(target.raw, target.type, "none"))
        if not isinstance(value, list):
            return value
        if (id(value), pointers) not in self._keys:
            if isinstance(type, StructType):
                inner = [(value[at], own) for at, own in self._shared_fields(type.struct)]
            else:
                inner = _elements(value, type)
            parts = tuple([self._key(part, own, pointers) for part, own in inner])
            self._keys[id(value), pointers] = self._numbers.setdefault(parts, len(self._numbers))
        return self._keys[id(value), pointers]


def _elements(values: list[object], array: Type) -> list[_Element]:
    type = _element(array)
    return [(value, type) for value in values]


def _is_text(feature: tuple[str, Hashable]) -> bool:
    return isinstance(feature[1], str) and feature[1] != ""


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
