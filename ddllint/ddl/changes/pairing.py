"""Matches the items of a list with those of its earlier revision, and detects lists that are stale."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from ddllint.ddl.changes.default_literals import is_default_literal
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.sequences import gaps, matches
from ddllint.ddl.changes.written import is_braced, words
from ddllint.ddl.semantics.definitions import ArrayType, Field, Member, Struct, StructType
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import List, NamedList, Node


def written_fields(node: Node | None, struct: Struct) -> dict[Field, Node]:
    """The expression that counts, for each field that an initializer spells out."""
    if isinstance(node, List):
        return dict(zip(struct.fields, node.items, strict=False))
    if not isinstance(node, NamedList):
        return {}
    found = written_fields(node.base, struct)
    for group in node.groups:
        found |= {field: entry.value for entry in group if (field := struct.find_field(entry.field))}
    return found


@dataclass
class Stale:
    """A list that is written for the old fields. If it was edited, `witness` is an item that was not."""

    witness: int | None = None


class Pairing:
    """Compares the parts of one definition, `old` and `new`."""

    def __init__(self, lineage: Lineage, old: Member, new: Member) -> None:
        self.lineage, self.old, self.new = lineage, old, new
        # A name after `.` may have been renamed since, so these words all count as one.
        self.renamed = {
            field.short_name
            for pair in lineage.successors.items()
            if pair[0].short_name != pair[1].short_name
            for field in pair
        }

    def same_text(self, old: Node, new: Node) -> bool:
        same_size = old.last - old.first == new.last - new.first
        return same_size and words(self.old, old) == words(self.new, new)

    def staleness(self, old: List, before: Struct, new: List, after: Struct) -> Stale | None:
        """None if a positional list is no longer written for the struct as it was.

        An edit in the list does not update it, if some other item plainly stayed where it was.
        """
        if len(old.items) != len(new.items) or len(old.items) > len(before.fields):
            return None
        edited = [at for at, item in enumerate(new.items) if not self.same_text(old.items[at], item)]
        if not edited:
            return Stale()
        given, now = written_fields(old, before), written_fields(new, after)
        stayed = [
            at
            for at, item in enumerate(new.items)
            if at not in edited and self._is_misplaced(item, after, at, given)
        ]
        if all(is_braced(old.items[at]) and is_braced(new.items[at]) for at in edited):
            return Stale() if stayed else None
        # An item that has followed its field shows that the author knew of the change.
        if any(self._has_kept(before.fields[at], given, now) for at in self.moved(old, before, after)):
            return None
        lost = (at for at in self.moved(old, before, after) if at in stayed)
        return next((Stale(witness=at) for at in lost), None)

    def moved(self, old: List, before: Struct, after: Struct) -> Iterator[int]:
        """The positions in an old list that now belong to another field, or to none."""
        for at, field in enumerate(before.fields[: len(old.items)]):
            if at >= len(after.fields) or self.lineage.successors.get(field) is not after.fields[at]:
                yield at

    def _has_kept(self, field: Field, given: dict[Field, Node], now: dict[Field, Node]) -> bool:
        later = self.lineage.successors.get(field)
        if later is None or later not in now:
            return False
        # Equal neighbours keep a field's value by chance.
        was_there = next((item for one, item in given.items() if one.position == later.position), None)
        if was_there and self.same_text(was_there, now[later]):
            return False
        meaning = self._meaning(self.old, given[field], field.type)
        return meaning == self._meaning(self.new, now[later], later.type)

    def _is_misplaced(self, item: Node, struct: Struct, at: int, given: dict[Field, Node]) -> bool:
        if at >= len(struct.fields):
            return True
        field = struct.fields[at]
        previous = self.lineage.predecessors.get(field)
        if previous is None or previous not in given:
            return not is_default_literal(words(self.new, item), field)
        return self._meaning(self.old, given[previous], previous.type) != self._meaning(
            self.new, item, field.type
        )

    def elements(self, old: List, before: Type, new: List, after: Type) -> dict[int, int]:
        """The old index of each element of an array that has one.

        An element is known by its text if it is untouched, and by its meaning if it was updated.
        Text alone would take an updated `{2, 1}` for some other element that was `{2, 1}` before.
        """
        if self.same_text(old, new):
            return {at: at for at in range(len(new.items))}
        sides = (self.old, old, before), (self.new, new, after)
        meanings = [[self._meaning(owner, item, type) for item in node.items] for owner, node, type in sides]
        texts: list[list[Hashable]] = [
            [tuple(words(owner, x)) for x in node.items] for owner, node, _ in sides
        ]
        if len(old.items) == len(new.items) and all(
            a == b or c == d for a, b, c, d in zip(*meanings, *texts, strict=True)
        ):
            return {at: at for at in range(len(new.items))}
        anchors = max(matches(*meanings), matches(*texts), key=len)
        found = {new_at: old_at for old_at, new_at in anchors}
        for old_keys, new_keys in meanings, texts:
            _pair_moved(found, old_keys, new_keys)
        taken = set(found.values())
        for olds, news in gaps(anchors, len(old.items), len(new.items)):
            left, right = [at for at in olds if at not in taken], [at for at in news if at not in found]
            if len(left) == len(right):
                found.update(zip(right, left, strict=True))
        return found

    def _meaning(self, owner: Member, node: Node, type: Type) -> Hashable:
        """What an expression gives to the surviving fields. Updating it rightly leaves this as it was."""
        if isinstance(node, List) and isinstance(type, ArrayType):
            return tuple(self._meaning(owner, item, type.element) for item in node.items)
        if not (is_braced(node) and isinstance(type, StructType)):
            return tuple("." if word in self.renamed else word for word in words(owner, node))
        parts = []
        for field, item in written_fields(node, type.struct).items():
            later = self.lineage.successors.get(field) if owner is self.old else field
            if (
                later
                and later in self.lineage.predecessors
                and not is_default_literal(words(owner, item), later)
            ):
                parts.append((later, self._meaning(owner, item, field.type)))
        return frozenset(parts)


def _pair_moved(found: dict[int, int], old_keys: list[Hashable], new_keys: list[Hashable]) -> None:
    free: dict[Hashable, list[int]] = {}
    for at in sorted(set(range(len(old_keys))) - set(found.values()), reverse=True):
        free.setdefault(old_keys[at], []).append(at)
    for at, key in enumerate(new_keys):
        if at not in found and free.get(key):
            found[at] = free[key].pop()
