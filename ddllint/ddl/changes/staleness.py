"""Decides whether a positional list is written for a struct as it is, or as it was."""

from typing import NamedTuple

from ddllint.ddl.changes.default_literals import is_default
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.fingerprints import Fingerprints
from ddllint.ddl.changes.written import is_braced, is_same_text
from ddllint.ddl.semantics.definitions import Field
from ddllint.ddl.semantics.values import added_dimensions
from ddllint.ddl.syntax.nodes import Node, Number, String

# Two nested lists are versions of each other if they share this much of their values.
_LEAST_LIKENESS = 0.5


class Stale(NamedTuple):
    """The item at `witness` was written for the old `field`, and does not reach it.

    It `is_certain` if every item is still in its old place. Otherwise the list was edited, and is unclear.
    """

    witness: int
    field: Field
    is_certain: bool


class ListVersions:
    """`given` is what the old list had for each field, and `items` is the list today."""

    def __init__(
        self,
        keys: tuple[Fingerprints, Fingerprints],
        fields: FieldMap,
        given: dict[Field, Node],
        items: list[Node],
    ) -> None:
        (self.old, self.new), self.fields, self.given, self.items = keys, fields, given, items

    def staleness(self, is_verbatim: bool) -> Stale | None:
        """A list is stale if its items still follow the old field order.

        After `x` and `y` are swapped, an unchanged `{ 1, 2 }` is stale, `{ 2, 1 }` is current, and `{ 1, 5 }`
        is unclear.
        """
        if is_verbatim or self._fits_old_layout():
            return self._untouched(is_verbatim)
        lost = [field for field in self.given if not self._is_kept(field)]
        return self._edited(lost) if lost else None

    def is_undecided(self) -> bool:
        """Whether a list that is not stale may as well be: it has its old length, and no value has moved."""
        moved = [one for one in self.given if one.position in self.fields.moved]
        kept = [one for one in moved if self._is_kept(one)]
        return len(self.items) == len(self.given) and kept != moved and not any(map(self._has_followed, kept))

    # The list has the values that it had, where it had them.

    def _fits_old_layout(self) -> bool:
        fields, given = self.fields.old.fields, self.given
        if len(self.items) > len(fields):
            return False
        for field, item in zip(fields, self.items, strict=False):
            is_same = (
                self._equal(given[field], item) if field in given else is_default(item, self.new.owner, field)
            )
            if not is_same:
                return False
        return all(
            is_default(given[one], self.old.owner, one) for one in fields[len(self.items) :] if one in given
        )

    def _untouched(self, is_verbatim: bool) -> Stale | None:
        fields = self.fields.old.fields[: len(self.items)]
        moved = [field for field in fields if field.position in self.fields.moved]
        if not moved or self._is_harmless(moved, is_verbatim):
            return None
        if len(self.items) != len(self.given):
            if all(map(self._is_kept, self.given)):
                return None  # It was respelt so that it fits both layouts.
            # Once `atom` and `kind` are `elem`, `{ &a, null }` that became `{ &a }` gives `elem` its value.
            added = {field.position for field in self.fields.added}
            is_cut = len(self.items) <= len(self.fields.new.fields) < len(self.given)
            if is_cut and all(field in self.fields.unclear and field.position in added for field in moved):
                return None
        return Stale(moved[0].position, moved[0], True)

    def _is_harmless(self, moved: list[Field], is_verbatim: bool) -> bool:
        """Whether only equal values have changed places, so that migrating the list would change nothing."""
        items, given, later = self.items, self.given, self.fields.new.fields
        for field in moved:
            at, successor = field.position, self.fields.successors.get(field)
            is_lost = field in self.fields.unclear and not successor
            if at >= len(later) or (is_lost and not is_default(items[at], self.new.owner, field)):
                return False
            predecessor = self.fields.predecessors.get(later[at])
            wanted = given.get(predecessor) if predecessor else None
            if wanted is None:
                is_right = is_default(items[at], self.new.owner, later[at])
            elif is_verbatim and not _are_literals(wanted, items[at]):  # Two names may be equal only for now.
                is_right = is_same_text(self.old.owner, wanted, self.new.owner, items[at])
            else:
                is_right = self._equal(wanted, items[at])
            if not is_right or (successor and self._is_left_behind(field, successor)):
                return False
        return True

    def _is_left_behind(self, field: Field, successor: Field) -> bool:
        """Whether the list ends before a field's successor, whose default is another value.

        The same text is another value in an array: `null` was one zero, and is now no element.
        """
        if successor.position < len(self.items):
            return False
        is_unwritten = is_default(self.items[field.position], self.new.owner, successor)
        return not is_unwritten or added_dimensions(field.type, successor.type) != 0

    # The list was edited.

    def _is_kept(self, field: Field) -> bool:
        """Whether a field's successor has its old value."""
        successor, value = self.fields.successors.get(field), self.given[field]
        if successor is None:
            return False
        if successor.position >= len(self.items):
            return is_default(value, self.old.owner, successor)
        if self._equal(value, self.items[successor.position]):
            return True
        here = self._likeness(value, successor.position)
        return here >= _LEAST_LIKENESS and here >= self._likeness(value, field.position)

    def _edited(self, lost: list[Field]) -> Stale | None:
        """Finds an old value that stands in another field, or a field that the list no longer reaches.

        Values that have moved with their fields outweigh as many that have not: after `a` and `b` are
        swapped, `{ 1, 2 }` may have become `{ 2, 2 }` by hand.
        """
        later, kept = self.fields.successors, [field for field in self.given if field not in lost]
        followed = [field for field in kept if self._has_followed(field)]
        open_places = set(range(len(self.items))) - {later[field].position for field in kept}
        added = {field.position for field in self.fields.added}
        displaced = {}
        for field in lost:
            if field in later:
                places = open_places
            else:  # A field that is gone may have left its value to a new one on purpose.
                places = set() if followed else open_places - (added - {field.position})
            if found := [at for at in places if self._stands_at(field, at)]:
                displaced[field] = field.position if field.position in found else min(found)
        if not displaced:
            return None if followed else self._out_of_reach(lost)
        has_all = all(field in displaced or field not in later or self._is_blank(field) for field in lost)
        is_too_long = len(self.items) > len(self.fields.old.fields)
        if not has_all and (is_too_long or len(displaced) <= len(followed)):
            return None
        field, at = next(iter(displaced.items()))
        return Stale(at, field, self._has_only_nested_edits())

    def _out_of_reach(self, lost: list[Field]) -> Stale | None:
        """After a field is put in front of `file`, `{ "a.c" }` that became `{ "b.c" }` has no `file`."""
        if len(self.items) == len(self.given):
            for field in lost:
                successor = self.fields.successors.get(field)
                if successor and field.position < len(self.items) <= successor.position:
                    return Stale(field.position, field, False)
        return None

    def _stands_at(self, field: Field, at: int) -> bool:
        successor, later = self.fields.successors.get(field), self.fields.new.fields
        if (successor and successor.position == at) or self._likeness(
            self.given[field], at
        ) < _LEAST_LIKENESS:
            return False
        return at >= len(later) or not is_default(self.items[at], self.new.owner, later[at])

    def _has_followed(self, field: Field) -> bool:
        """Whether a kept value has moved with its field. An equal neighbour would keep it by chance."""
        at, before = self.fields.successors[field].position, self.fields.old.fields
        if at == field.position or at >= len(self.items) or self._is_blank(field):
            return False
        was_there = self.given.get(before[at]) if at < len(before) else None
        return was_there is None or not self._equal(was_there, self.items[at])

    def _has_only_nested_edits(self) -> bool:
        """Whether each item is in its old place, as in `{ 1, {2, 3} }` that was `{ 1, {2} }`."""
        fields = self.fields.old.fields[: len(self.items)]
        if len(fields) != len(self.items) or self.given.keys() != set(fields):
            return False
        for field, item in zip(fields, self.items, strict=True):
            value = self.given[field]
            here = self._likeness(value, field.position)
            if not (here == 1 or (is_braced(value) and is_braced(item)) or self._equal(value, item)):
                return False
            if any(self._likeness(value, at) > here for at in range(len(fields))):
                return False
        return True

    def _equal(self, value: Node, item: Node) -> bool:
        return self.old.exact(value) == self.new.exact(item)

    def _is_blank(self, field: Field) -> bool:
        return not self.old.leaves(self.given[field])

    def _likeness(self, value: Node, at: int) -> float:
        """How much of their values an old item and today's share, from 0 to 1. Zeros are no evidence."""
        if at >= len(self.items):
            return 0
        one, other = self.old.leaves(value), self.new.leaves(self.items[at])
        likeness = (one & other).total() / max(one.total(), other.total(), 1)
        return likeness if likeness == 1 or (is_braced(value) and is_braced(self.items[at])) else 0


def _are_literals(*items: Node) -> bool:
    return all(isinstance(item, Number | String) for item in items)
