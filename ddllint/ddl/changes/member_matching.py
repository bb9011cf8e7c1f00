"""Finds the earlier version of each constant, field and alias."""

from collections.abc import Callable, Hashable, Iterator
from functools import cache

from ddllint.ddl.changes.fingerprints import Fingerprints
from ddllint.ddl.changes.lineage import Lineage, struct_in
from ddllint.ddl.changes.matching import Item, Matching, align_items, match_items
from ddllint.ddl.changes.renamed_constants import series_of
from ddllint.ddl.changes.written import is_same_text
from ddllint.ddl.semantics.definitions import Constant, Field, Member
from ddllint.ddl.semantics.types import Type


class MemberMatching:
    """Pairs constants, fields and aliases. A constant that was renamed or moved is known by its content."""

    def __init__(self, lineage: Lineage) -> None:
        self.lineage = lineage
        self.keys: Callable[[Member, bool], Fingerprints] = cache(
            lambda owner, is_old: Fingerprints(lineage, owner, is_old)
        )
        # The old member of each new one that has one.
        self.earlier: dict[Member, Member] = {}
        named = self._by_name()
        same = {new: old for new, old in named.items() if self._has_same_content(old, new)}
        self._take(dict(self._renumbered(same)))
        self._take(same)
        self._by_content()
        self._take(named)
        self._by_field_maps()
        lineage.reused_names.update(self._reused_names(named))

    def _take(self, pairs: dict[Member, Member]) -> None:
        """Those of which neither member is paired yet."""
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
        sides = self.lineage.old, self.lineage.new
        olds, news = ([one for one in model.members if not isinstance(one, Field)] for model in sides)
        found = Matching(len(olds), len(news))
        found.pair_equal(lambda at: (olds[at].kind, olds[at].name), lambda at: (news[at].kind, news[at].name))
        found.pair_equal(
            lambda at: (olds[at].kind, olds[at].short_name), lambda at: (news[at].kind, news[at].short_name)
        )
        return {news[new]: olds[old] for new, old in found.pairs.items()}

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

    def _renumbered(self, same: dict[Member, Member]) -> Iterator[tuple[Member, Member]]:
        """The pairs of each series like `o1`, `o2`, `o3` whose order accounts for more than its names do.

        Where values repeat, a constant may have just what another had under its name.
        """
        if all(one in same for one in self.lineage.new.constants):
            return
        for olds, news in self._groups(lambda one: series_of(one.name) if struct_in(one.type) else None):
            by_name = sum(one in same for one in news)
            if max(1, by_name) < min(len(olds), len(news)):
                pairs = align_items(*self._items(olds, news))
                yield from ((news[new], olds[old]) for old, new in pairs if len(pairs) > by_name)

    def _by_content(self) -> None:
        """Only a constant that is gone or new can have been renamed, but a whole chain may follow it."""
        lineage, taken = self.lineage, {*self.earlier, *self.earlier.values()}
        old_names, new_names = ({one.name for one in model.constants} for model in (lineage.old, lineage.new))
        if old_names == new_names and not lineage.renumbered:
            return
        pairs: dict[Member, Member] = {}
        for olds, news in self._groups(lambda one: one not in taken):
            pairs |= {
                news[new]: olds[old] for new, old in match_items(*self._items(olds, news), False).items()
            }
        self._take(pairs)

    def _groups(self, key: Callable[[Constant], Hashable]) -> list[tuple[list[Constant], list[Constant]]]:
        """The old and the new constants of each type and key. Those whose key is false are left out."""
        found: dict[Hashable, tuple[list[Constant], list[Constant]]] = {}
        for side, model in enumerate((self.lineage.old, self.lineage.new)):
            for one in model.constants:
                if one.written.value and not one.written.damaged and (own := key(one)):
                    found.setdefault((own, self.lineage.type_key(one.type)), ([], []))[side].append(one)
        return [(olds, news) for olds, news in found.values() if olds and news]

    def _reused_names(self, named: dict[Member, Member]) -> set[str]:
        """The names that both programs have, for constants that are paired with others."""
        taken = set(self.earlier.values())
        return {
            new.short_name
            for new, old in named.items()
            if self.earlier.get(new) is not old and (new in self.earlier or old in taken)
        }

    def _items(
        self, olds: list[Constant], news: list[Constant]
    ) -> tuple[list[Item], list[Item], tuple[Type, Type]]:
        before, after = (
            [Item(self.keys(one, side is olds), one.written.value) for one in side if one.written.value]
            for side in (olds, news)
        )
        return before, after, (olds[0].type, news[0].type)

    def _by_field_maps(self) -> None:
        """A default belongs with that of the struct that its own struct was."""
        for before, after in self.lineage.later_structs.items():
            if found := self.lineage.fields(before, after):
                self.earlier.update(found.predecessors.items())
