"""Pairs the fields of a struct with those of the struct that its data was written for."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from ddllint.ddl.changes.declared import Declared
from ddllint.ddl.changes.similar_names import are_similar, may_abbreviate
from ddllint.ddl.changes.written import words
from ddllint.ddl.semantics.definitions import Field, Struct, StructType
from ddllint.ddl.semantics.types import IntType, PointerType, Type
from ddllint.ddl.semantics.values import added_dimensions, innermost

Evidence = Literal["directive", "name", "guess"]
TypeKey = Callable[[Type], Hashable]
_ZEROS: list[list[str]] = [[], ["0"], ['""'], ["''"], ["null"], ["{", "}"]]
# With more pairs of a lost and a gained field than this, only places propose a rename.
_MOST_NAME_PAIRS = 10_000


@dataclass(eq=False)
class FieldMap:
    """What each field of `old` has become in `new`."""

    old: Struct
    new: Struct
    # These include the guesses, by which text is compared but never rewritten.
    successors: dict[Field, Field] = field(default_factory=dict)
    predecessors: dict[Field, Field] = field(default_factory=dict)
    evidence: dict[Field, Evidence] = field(default_factory=dict)
    # The old fields that a new `dropped` names.
    dropped: set[Field] = field(default_factory=set)
    # The old fields that neither a name nor a directive accounts for, each with its only candidate, if any.
    unclear: dict[Field, Field | None] = field(default_factory=dict)
    # The old fields that share their successor with another, as after `was[a, b]`.
    merged: set[Field] = field(default_factory=set)
    # The old fields whose successor has another type.
    retyped: set[Field] = field(default_factory=set)

    @cached_property
    def added(self) -> list[Field]:
        return [new for new in self.new.fields if new not in self.predecessors]

    @cached_property
    def candidates(self) -> list[str]:
        """The names of the new fields that an unclear one may have become."""
        earlier = self.predecessors
        free = [new for new in self.new.fields if new not in earlier or earlier[new] in self.unclear]
        return [new.short_name for new in free]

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
    pairing = _Pairing(FieldMap(old, new), *declared, key)
    pairing.by_directives()
    pairing.by_restored_names()
    pairing.by_name()
    pairing.by_undone_directives()
    pairing.propose()
    return pairing.found


class _Pairing:
    def __init__(self, found: FieldMap, before: Declared, after: Declared, key: TypeKey) -> None:
        self.found, self.before, self.after, self.key = found, before, after, key
        # The old fields by the earlier names that their own directives gave them.
        self._once_called = {name: old for old in found.old.fields for name in before.was(old)}
        # The old fields that several directives claim.
        self._contested: set[Field] = set()

    def _lost(self) -> list[Field]:
        found = self.found
        return [old for old in found.old.fields if old not in found.evidence]

    def _gained(self) -> list[Field]:
        return [new for new in self.found.new.fields if new not in self.found.predecessors]

    def _link(self, old: Field, new: Field, evidence: Evidence) -> None:
        found = self.found
        found.successors[old], found.evidence[old] = new, evidence
        if found.predecessors.setdefault(new, old) is not old:
            found.merged |= {old, found.predecessors[new]}
        if self.key(old.type) != self.key(new.type):
            found.retyped.add(old)

    def by_directives(self) -> None:
        """Directives may stay in a schema. One that the old struct has too was followed long ago."""
        old, new = self.found.old, self.found.new
        claims: dict[Field, list[Field]] = {}
        for later in new.fields:
            for earlier in self._claimed_by(later):
                claims.setdefault(earlier, []).append(later)
        for earlier, claimants in claims.items():
            if len(claimants) == 1:
                self._link(earlier, claimants[0], "directive")
            else:
                self._contested.add(earlier)
        dropped = Counter(self.after.dropped(new)) - Counter(self.before.dropped(old))
        for one in self._lost():
            namesake = new.find_field(one.short_name)
            is_live = namesake is not None and namesake not in self.found.predecessors
            if not is_live and any(self._meant_by(name) is one for name in dropped):
                self.found.dropped.add(one)
                self.found.evidence[one] = "directive"

    def _claimed_by(self, later: Field) -> list[Field]:
        same = self.found.old.find_field(later.short_name)
        done = self.before.was(same) if same else []
        meant = [self._meant_by(name) for name in self.after.was(later) if name not in done]
        claimed = list(dict.fromkeys(filter(None, meant)))
        # Of several earlier names, one may since have passed to a field that is still there.
        gone = [one for one in claimed if one is same or one.short_name not in self.found.new.positions]
        return gone or claimed[:1]

    def _meant_by(self, name: str) -> Field | None:
        """The old field of that name, or the one that had it before, since a field may be renamed twice."""
        fields = list(filter(None, [self.found.old.find_field(name), self._once_called.get(name)]))
        gone = [one for one in fields if one.short_name not in self.found.new.positions]
        return next(iter(gone or fields), None)

    def by_name(self) -> None:
        for old in self._lost():
            new = self.found.new.find_field(old.short_name)
            if new and new not in self.found.predecessors:
                self._link(old, new, "name")

    def by_restored_names(self) -> None:
        for old in self._lost():
            new = self.found.new.find_field(self.before.undone.get((old, self.found.new), ""))
            if new and new not in self.found.predecessors:
                self._link(old, new, "directive")

    def by_undone_directives(self) -> None:
        """A rename is taken back where `int b; // ddllint: was[a]` becomes `int a;` again."""
        gained = {new.short_name: new for new in self._gained()}
        for old in self._lost():
            names = [name for name in self.before.former_names(old) if name in gained]
            if len(names) == 1:
                self._link(old, gained.pop(names[0]), "directive")

    def propose(self) -> None:
        found, lost, gained = self.found, self._lost(), self._gained()
        if not lost:
            return
        is_small = len(lost) * len(gained) <= _MOST_NAME_PAIRS
        placed = dict(self._in_place())
        sole = {old: _sole_candidate(old, placed.get(old), gained if is_small else []) for old in lost}
        claims = Counter(sole.values())
        for old, new in sole.items():
            found.unclear[old] = new if claims[new] == 1 and old not in self._contested else None
            # A field that a `dropped` has named all along is not passed over as a rename in place.
            if new and found.unclear[old] and old.short_name not in self.after.dropped(found.new):
                self._link(old, new, "guess")

    def _in_place(self) -> Iterator[tuple[Field, tuple[Field, bool]]]:
        """For each lost field, a gained one like it in its place, and whether no other could be in it."""
        found = self.found
        olds = _runs([one for one in found.old.fields if one not in found.dropped], found.successors)
        news = list(_runs(found.new.fields, {new: new for new in found.predecessors}))
        by_left = {left: run for left, run, _ in news}
        by_right = {right: run for _, run, right in news}
        for left, lost, right in olds:
            first, second = by_left.get(left, []), by_right.get(right, [])
            aligned = [run for run in (first, second) if run and run[0].position == lost[0].position]
            gained = first if first is second else next(iter(aligned), [])
            alike: dict[Hashable, tuple[list[Field], list[Field]]] = {}
            for side, run in enumerate((lost, gained)):
                for one in run:
                    alike.setdefault(self._shape(one), ([], []))[side].append(one)
            # `int a; text b;` can be in only one place of `int x; text y; int z;`.
            had, has = list(map(self._shape, lost)), list(map(self._shape, gained))
            is_prefix = has[: len(had)] == had and had[-1] not in has[len(had) :]
            for before, after in alike.values():
                for old, new in zip(before, after, strict=False):
                    yield old, (new, is_prefix or len(before) == len(after))

    def _shape(self, one: Field) -> Hashable:
        default, type = words(one, one.written.value), innermost(one.type)
        kind = IntType if isinstance(type, IntType) else self.key(type)
        return kind, () if default in _ZEROS else tuple(default)


def _sole_candidate(old: Field, placed: tuple[Field, bool] | None, gained: list[Field]) -> Field | None:
    """The field in its place, or the one with a similar name, unless those are two.

    Where `user` is gone, `login` has its place and `user_password` is new, there are two.
    """
    name = old.short_name
    similar = [new for new in gained if are_similar(name, new.short_name) and _may_hold(new.type, old.type)]
    if placed is None:
        return similar[0] if len(similar) == 1 else None
    new, is_alone = placed
    if are_similar(name, new.short_name):
        return new if is_alone or len(similar) == 1 else None
    abbreviated = [one for one in gained if may_abbreviate(name, one.short_name)]
    has_rival = bool(similar) or (bool(abbreviated) and new not in abbreviated)
    return new if is_alone and not has_rival else None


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
