"""Pairs the fields of a struct with those of the struct that its data was written for."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ddllint.ddl.changes.declared import Declared
from ddllint.ddl.changes.similar_names import are_similar, may_abbreviate
from ddllint.ddl.changes.written import words
from ddllint.ddl.semantics.definitions import ArrayType, Field, Struct, StructType
from ddllint.ddl.semantics.types import PointerType, Type
from ddllint.ddl.semantics.values import added_dimensions, innermost

Evidence = Literal["directive", "name", "similar name", "position"]
TypeKey = Callable[[Type], Hashable]
_ZEROS: list[list[str]] = [[], ["0"], ['""'], ["''"], ["null"], ["{", "}"]]


@dataclass(eq=False)
class FieldMap:
    """What each field of `old` has become in `new`."""

    old: Struct
    new: Struct
    successors: dict[Field, Field] = field(default_factory=dict)
    predecessors: dict[Field, Field] = field(default_factory=dict)
    evidence: dict[Field, Evidence] = field(default_factory=dict)
    # The old fields whose values may be deleted, and those that may or may not have a successor.
    removed: list[Field] = field(default_factory=list)
    unclear: list[Field] = field(default_factory=list)
    # A struct inside or around this one, that has gained the name of a field which this one has lost.
    taken_by: Struct | None = None
    # The old fields whose successor has another type.
    retyped: set[Field] = field(default_factory=set)

    @cached_property
    def added(self) -> list[Field]:
        return [new for new in self.new.fields if new not in self.predecessors]

    @cached_property
    def moved(self) -> set[int]:
        """The positions of an old list that now fill another field, or none."""
        later = self.successors
        return {at for at, old in enumerate(self.old.fields) if old not in later or later[old].position != at}

    @cached_property
    def stale_names(self) -> set[str]:
        """The old names that no longer give the same value, in the same form, after a `.`."""
        return {
            old.short_name
            for old in self.old.fields
            if not (new := self.successors.get(old))
            or new.short_name != old.short_name
            or added_dimensions(old.type, new.type)
        }

    @cached_property
    def has_changed(self) -> bool:
        return bool(self.moved or self.stale_names or self.retyped or self.added)


def pair_fields(old: Struct, new: Struct, declared: tuple[Declared, Declared], key: TypeKey) -> FieldMap:
    """`declared` has the directives of the old and the new program, and `key` is equal for equal types."""
    pairing = _Pairing(FieldMap(old, new), key)
    pairing.by_directives(*declared)
    pairing.by_name()
    pairing.by_similar_name()
    pairing.by_position()
    return pairing.finish()


class _Pairing:
    def __init__(self, found: FieldMap, key: TypeKey) -> None:
        self.found, self.key = found, key
        # The old fields that several directives claim.
        self._contested: set[Field] = set()

    def _lost(self) -> list[Field]:
        found = self.found
        return [old for old in found.old.fields if old not in found.successors and old not in found.removed]

    def _gained(self) -> list[Field]:
        return [new for new in self.found.new.fields if new not in self.found.predecessors]

    def _link(self, old: Field, new: Field, evidence: Evidence) -> None:
        found = self.found
        found.successors[old], found.predecessors[new], found.evidence[old] = new, old, evidence
        if self.key(old.type) != self.key(new.type):
            found.retyped.add(old)

    def by_directives(self, before: Declared, after: Declared) -> None:
        """Directives may stay in a schema. One that the old struct has too was followed long ago."""
        old, new = self.found.old, self.found.new
        claims: dict[Field, list[Field]] = {}
        for later in new.fields:
            names = after.was.get(later, [])
            same = old.find_field(later.short_name)
            done = before.was.get(same, []) if same else []
            named = [one for name in names if name not in done and (one := old.find_field(name))]
            # Of several earlier names, the one whose own directive lists the others is the latest.
            for earlier in sorted(named, key=lambda one: -len(before.was.get(one, ())))[:1]:
                claims.setdefault(earlier, []).append(later)
        for earlier, claimants in claims.items():
            if len(claimants) == 1:
                self._link(earlier, claimants[0], "directive")
        dropped = set(after.dropped.get(new, ())) - set(before.dropped.get(old, ()))
        self.found.removed += [one for one in self._lost() if one.short_name in dropped]
        self._contested = {one for one, claimants in claims.items() if len(claimants) > 1}
        # A name that was dropped long ago, and has come and gone again, is still covered.
        stays = set(after.dropped.get(new, ())) - set(new.positions)
        self.found.removed += [one for one in self._lost() if one.short_name in stays]
        self.found.evidence.update((one, "directive") for one in self.found.removed)

    def by_name(self) -> None:
        for old in self._lost():
            new = self.found.new.find_field(old.short_name)
            if new and new not in self.found.predecessors:
                self._link(old, new, "name")

    def by_similar_name(self) -> None:
        gained = self._gained()
        pairs = [
            (old, new)
            for old in self._lost()
            for new in gained
            if are_similar(old.short_name, new.short_name) and _may_hold(new.type, old.type)
        ]
        for old, new in pairs:
            if sum(one is old or other is new for one, other in pairs) == 1 and old not in self._contested:
                self._link(old, new, "similar name")

    def by_position(self) -> None:
        """Fields that left and entered between the same neighbours, where their types allow one pairing."""
        found = self.found
        olds = list(_runs([one for one in found.old.fields if one not in found.removed], found.successors))
        news = list(_runs(found.new.fields, {new: new for new in found.predecessors}))
        for left, lost, right in olds:
            for before, gained, after in news:
                starts_alike = lost[0].position == gained[0].position and (left is before or right is after)
                if (left is before and right is after) or starts_alike:
                    self._pair_run(lost, gained)

    def _pair_run(self, lost: list[Field], gained: list[Field]) -> None:
        for at, old in enumerate(lost):
            fitting = [new for new in gained if self._fits_in_place(old, new)]
            alike = [one for one in lost if any(self._fits_in_place(one, new) for new in fitting)]
            if not fitting or len(alike) != len(fitting) or old in self._contested:
                continue
            new = fitting[alike.index(old)]
            is_in_place = gained.index(new) in (at, at + len(gained) - len(lost))
            is_free = old not in self.found.successors and new not in self.found.predecessors
            if is_in_place and is_free and not self._resembles_another(old, new):
                self._link(old, new, "position")

    def _resembles_another(self, old: Field, new: Field) -> bool:
        """Whether names speak against a pairing by position, without being clear enough to decide."""
        if are_similar(old.short_name, new.short_name):
            return False
        others = [(old, one) for one in self._gained()] + [(one, new) for one in self._lost()]
        if may_abbreviate(old.short_name, new.short_name):
            return any(are_similar(one.short_name, other.short_name) for one, other in others)
        tests = are_similar, may_abbreviate
        return any(test(one.short_name, other.short_name) for one, other in others for test in tests)

    def _fits_in_place(self, old: Field, new: Field) -> bool:
        one, other = old.type, new.type
        if isinstance(other, ArrayType) and self.key(other.element) == self.key(one):
            return True
        if isinstance(one, ArrayType) and self.key(one.element) == self.key(other):
            return True
        defaults = [words(member, member.written.value) for member in (old, new)]
        is_same_default = defaults[0] == defaults[1] or all(default in _ZEROS for default in defaults)
        return is_same_default and self.key(one) == self.key(other)

    def finish(self) -> FieldMap:
        """Without a directive, values are deleted only where no new name could have taken them over."""
        found, lost = self.found, self._lost()
        is_renamed = found.old.short_name != found.new.short_name
        if (
            is_renamed
            or self._gained()
            or any(name not in found.old.positions for name in found.new.positions)
        ):
            found.unclear = lost
        else:
            found.removed += lost
        return found


def _may_hold(new: Type, old: Type) -> bool:
    """Whether data of one type could be meant for the other."""
    kinds = {
        type(inner) if isinstance(inner, StructType | PointerType) else Type
        for inner in map(innermost, (old, new))
    }
    return len(kinds) == 1 and abs(added_dimensions(old, new)) <= 1


def _runs(
    fields: list[Field], paired: dict[Field, Field]
) -> Iterator[tuple[Field | None, list[Field], Field | None]]:
    """Each run of unpaired fields, between the new fields that its neighbours are or have become."""
    left, run = None, []
    for one in fields:
        if one not in paired:
            run.append(one)
            continue
        if run:
            yield left, run, paired[one]
        left, run = paired[one], []
    if run:
        yield left, run, None
