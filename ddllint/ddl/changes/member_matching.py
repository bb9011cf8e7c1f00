"""Finds the earlier version of each constant, field and alias."""

from collections.abc import Callable, Hashable
from functools import cache

from ddllint.base.sequences import Alignment
from ddllint.ddl.changes.fingerprints import Fingerprints, name_keys
from ddllint.ddl.changes.lineage import Lineage, struct_in
from ddllint.ddl.changes.matching import Item, match_items
from ddllint.ddl.changes.renumbering import namesakes, renumbered
from ddllint.ddl.changes.written import is_same_text
from ddllint.ddl.semantics.definitions import Field, Member
from ddllint.ddl.semantics.types import Type


class MemberMatching:
    """Pairs constants, fields and aliases. A constant that was renamed or moved is known by its content."""

    def __init__(self, lineage: Lineage) -> None:
        self.lineage = lineage
        # Only constants that hold structs are followed: `{ K1, K2 }` is untouched, whatever `K1` is now.
        moved = {old: new for old, new in renumbered(lineage).items() if struct_in(old.type)}
        same_names = namesakes(lineage)
        name_key = name_keys({old: new for old, new in {**same_names, **moved}.items() if new})
        self.keys: Callable[[Member, bool], Fingerprints] = cache(
            lambda owner, is_old: Fingerprints(lineage, owner, is_old, name_key)
        )
        # The old member of each new one that has one.
        self.earlier: dict[Member, Member] = {}
        self._take({new: old for old, new in moved.items() if new})
        named = self._by_name()
        self._take({new: old for new, old in named.items() if self._has_same_content(old, new)})
        # Only a constant that is gone or new can have been renamed, but a whole chain may follow it.
        if moved or not len(same_names) == len(lineage.old.constants) == len(lineage.new.constants):
            self._take(self._by_content())
        self._take(named)
        self._by_field_maps()
        lineage.reused_names.update(self._reused_names(named))

    def _take(self, pairs: dict[Member, Member]) -> None:
        """Record the pairs of a new and an old member, of which neither is paired yet."""
        taken = set(self.earlier.values())
        for new, old in pairs.items():
            if new not in self.earlier and old not in taken and self._is_related(old.type, new.type):
                self.lineage.pair_types(old.type, new.type)
                self.earlier[new] = old

    def _is_related(self, old: Type, new: Type) -> bool:
        """False where an author has given a constant a struct that has nothing to do with its earlier one."""
        before, after = struct_in(old), struct_in(new)
        if before is None or after is None or (before, after) in self.lineage.maps:
            return True
        return not before.positions.keys().isdisjoint(after.positions)

    def _by_name(self) -> dict[Member, Member]:
        """By full name, and then by the name within a scope. Several of one name are paired in order."""
        olds = [one for one in self.lineage.old.members if not isinstance(one, Field)]
        news = [one for one in self.lineage.new.members if not isinstance(one, Field)]
        found = Alignment[Member](olds, news)
        found.pair_equal(lambda one: (one.kind, one.name))
        found.pair_equal(lambda one: (one.kind, one.short_name))
        return {new: old for old, new in found.paired_items()}

    def _has_same_content(self, old: Member, new: Member) -> bool:
        before, after = old.written.value, new.written.value
        if before is None or after is None or struct_in(new.type) is None:
            return True
        if self.lineage.type_key(old.type) != self.lineage.type_key(new.type):
            return False
        if is_same_text(old, before, new, after):
            return True
        one, other = self.keys(old, True), self.keys(new, False)
        return one.as_written_for(before, old.type) == other.as_written_for(after, old.type) or (
            one.meaning(before, old.type, new.type) == other.meaning(after, old.type, new.type)
        )

    def _by_content(self) -> dict[Member, Member]:
        """Pairs the constants of each type that are left."""
        taken = {*self.earlier, *self.earlier.values()}
        groups: dict[Hashable, tuple[list[Item], list[Item]]] = {}
        for side, model in enumerate((self.lineage.old, self.lineage.new)):
            for one in model.constants:
                if one.written.value and not one.written.damaged and one not in taken:
                    item = Item(self.keys(one, side == 0), one.written.value)
                    groups.setdefault(self.lineage.type_key(one.type), ([], []))[side].append(item)
        pairs: dict[Member, Member] = {}
        for olds, news in filter(all, groups.values()):
            found = match_items(olds, news, (olds[0].keys.owner.type, news[0].keys.owner.type), False)
            pairs |= {news[new].keys.owner: olds[old].keys.owner for new, old in found.items()}
        return pairs

    def _reused_names(self, named: dict[Member, Member]) -> set[str]:
        """The names that both programs have, for constants that are paired with others."""
        taken = set(self.earlier.values())
        return {
            new.short_name
            for new, old in named.items()
            if self.earlier.get(new) is not old and (new in self.earlier or old in taken)
        }

    def _by_field_maps(self) -> None:
        """Pair the fields, so that their defaults are migrated too."""
        for before, after in self.lineage.later_structs.items():
            if found := self.lineage.fields(before, after):
                self.earlier.update(found.predecessors.items())
