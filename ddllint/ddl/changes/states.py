"""Judges each list by the known state that it was written for.

The *origins* are the revision and the parents of a merge. The *steps* came later: the commits before and
after each change of the schema, and what `migrate` last wrote.
"""

from collections.abc import Container, Hashable, Sequence
from dataclasses import replace
from functools import cache
from itertools import filterfalse
from math import inf

from ddllint.ddl.changes.facts import Shift
from ddllint.ddl.changes.search import ShiftedTokens, ShiftSearch, Version, place_of
from ddllint.ddl.changes.written import is_same_text, schema_files
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Struct
from ddllint.ddl.syntax.nodes import Node
from ddllint.lint.comparison import Earlier


class Judgement:
    """`searches` are those of one program: the origins, and then the steps from the oldest on.

    Afterwards each keeps only the shifts that it judges. `past` has the text that was stale in each step.
    """

    def __init__(
        self,
        searches: Sequence[ShiftSearch],
        past: dict[Earlier[Program], ShiftedTokens] | None = None,
        misdirected: Container[Struct] = (),
    ) -> None:
        self.searches, self._past = searches, {} if past is None else past
        self._origins = [search for search in searches if not search.earlier.is_step]
        self._steps = [search for search in searches if search.earlier.is_step]
        # The shifts that no search reports, since they lie in a list that another state judges.
        self._waiting: list[Shift] = []
        self._is_same_text = cache(is_same_text)
        self._found: dict[ShiftSearch, ShiftedTokens] = {}
        for search in searches:
            search.misdirected = misdirected
            if search.may_find_any:
                search.run()
        if len(searches) > 1 and any(search.shifts for search in searches):
            for search in searches:
                if not search.pairs:
                    search.run()
            if self._steps:
                self._choose_judges()
            self._reconcile_origins()

    @property
    def shifts(self) -> list[Shift]:
        """Each once."""
        if len(self.searches) == 1:
            return self.searches[0].shifts
        found: dict[Hashable, Shift] = {}
        for shifts in (*(search.shifts for search in self.searches), self._waiting):
            for shift in shifts:
                found.setdefault(place_of(shift), shift)
        return list(found.values())

    def _choose_judges(self) -> None:
        """The state whose version of a list is most like today's judges it. The origins count as one."""
        found: dict[Hashable, dict[ShiftSearch, Shift]] = {}
        for search in self.searches:
            for shift in search.shifts:
                found.setdefault(place_of(shift), {})[search] = shift
        judges: dict[Hashable, Container[ShiftSearch]] = {}
        # The outer lists come first. A search has not looked into a list that it is found to misread.
        misread = {search: ShiftedTokens([]) for search in self.searches}
        self._found = {search: ShiftedTokens(search.shifts) for search in self.searches}
        for place in sorted(found, key=lambda place: -len(next(iter(found[place].values())).tokens)):
            shifts = found[place]
            shift = next(iter(shifts.values()))
            judge = self._judge(shifts, [one for one in self.searches if not misread[one].cover(shift)])
            judges[place] = [judge] if judge else self._origins
            for search in shifts:
                if search not in judges[place]:
                    misread[search].add(shifts[search])
            if judge and self._hides_stale_lists(judge, shifts):
                self._waiting.append(_inside(shift))
        for search in self.searches:
            foreign = {place for place in found if search not in judges[place]}
            for place in foreign:
                if version := search.version_of(next(iter(found[place].values()))):
                    search.yielded.setdefault(version.owner, set()).update(version.tokens)
            search.decline(foreign)
            doubted = [one for one in search.shifts if one.span.source.path in search.earlier.doubted]
            search.obstruct(set(map(place_of, filter(self._is_as_committed, doubted))), "restored")
            # Declining may have lifted a question, and so uncovered shifts that no search had found.
            rivals = {one: found.get(place_of(one), {}) for one in search.shifts}
            disputed = [one for one in rivals if self._is_disputed(search, one, rivals[one])]
            search.obstruct(set(map(place_of, disputed)), "disputed")
        self._postpone_nested()

    def _is_disputed(self, judge: ShiftSearch, shift: Shift, shifts: dict[ShiftSearch, Shift]) -> bool:
        """Whether a commit gives a list another meaning than its judge does, and may be right.

        A later commit has migrated `{ 1, 2 }` to `{ 2, 1 }`, and it is `{ 1, 2 }` again: restored, or edited?
        Or what `migrate` wrote is committed without its struct, or was given up and then typed by hand.
        """
        if shift.span.source.path in judge.earlier.preferred and not self._is_as_committed(shift):
            others = [one for one in self._origins if one.had_value_with(shift)]
            return any(one not in shifts or shifts[one].edit not in (None, shift.edit) for one in others)
        commits = [one for one in self.searches[self.searches.index(judge) + 1 :] if one.earlier.commit]
        if any(one.earlier.is_merge and one.has_text_of(shift) for one in commits):
            return False  # The merge took it from the side that had not migrated it.
        versions = ((one, one.version_of(shift)) for one in commits if one not in shifts)
        return any(own and own.likeness <= 0 and not self._stale_in(one).cover(own) for one, own in versions)

    def _judge(self, shifts: dict[ShiftSearch, Shift], able: list[ShiftSearch]) -> ShiftSearch | None:
        """The step that judges the text of some shifts, or None if the origins do."""
        shift = next(iter(shifts.values()))

        def misleads(search: ShiftSearch) -> bool:
            """A step in which the text was stale already does not show which layout it was written for."""
            if not search.earlier.is_step:
                return False
            stale, version = self._stale_in(search), search.version_of(shift)
            own = (fields.old for fields in search.lineage.maps_into(shift.struct))
            return stale.cover(version) or not stale.overlap(version).isdisjoint(own)

        knowing = [one for one in able if shift.span.source.path not in one.earlier.unknown]
        having = [one for one in reversed(knowing) if one.earlier.is_step and one.version_of(shift)]
        latest = next(filterfalse(misleads, having), None)
        if latest and latest not in shifts:
            # A commit supersedes earlier states, unless the list has the very text of one of them again.
            is_restored = any(one.has_text_of(shift) for one in shifts)
            if latest.is_migration(shift) or (latest.earlier.commit and not is_restored):
                return latest
        claims = {search: _claim(search, shift, shifts) for search in reversed(knowing or able)}
        best = next(filterfalse(misleads, sorted(claims, key=claims.__getitem__, reverse=True)), None)
        if best is not None:
            equal = [one for one in claims if claims[one] == claims[best]]
            equal = [one for one in equal if self._is_same(one.version_of(shift), best.version_of(shift))]
            equal += [one for one in claims if one in shifts and _drops_anew(one, shifts[one], best)]
            equal.sort(key=lambda one: self._clarity(one, shift), reverse=True)
            best = next(filterfalse(misleads, equal), best)
        if best and best.earlier.commit and best in shifts and self._was_migrated_early(shifts[best]):
            return None
        is_sure = best is not None and (best in shifts or best.has_text_of(shift) or best.is_migration(shift))
        if not is_sure and (doubted := next(filter(misleads, shifts), None)):
            self._waiting.append(replace(shifts[doubted], edit=None, obstacle="doubtful"))
        return best if best and best.earlier.is_step else None

    def _was_migrated_early(self, shift: Shift) -> bool:
        """Whether a step has a list that was migrated and committed before the change of its struct was."""
        for origin in self._origins:
            olds = (fields.old for fields in origin.lineage.maps_into(shift.struct))
            if any(old.positions == shift.old.struct.positions for old in olds):
                return not self._found[origin].cover(shift) and origin.is_migration(shift)
        return False

    def _is_as_committed(self, shift: Shift) -> bool:
        """Whether the struct is as the revision has it, so that the list may as well have been edited."""
        maps = [fields for origin in self._origins for fields in origin.lineage.maps_into(shift.struct)]
        return bool(maps) and not any(fields.has_changed for fields in maps)

    def _is_same(self, one: Version | None, other: Version | None) -> bool:
        """Whether two states have the same text for the whole definition that holds a list."""
        if one is None or other is None:
            return False
        return self._is_same_text(one.owner, one.owner.written.value, other.owner, other.owner.written.value)

    def _hides_stale_lists(self, judge: ShiftSearch, shifts: dict[ShiftSearch, Shift]) -> bool:
        """Whether a step had stale text inside a list, which no search that reads the list right reports."""
        shift = next(iter(shifts.values()))
        if not self._stale_in(judge).overlap(judge.version_of(shift)):
            return False
        others = (search for search in self.searches if search not in shifts)
        return judge in shifts or not any(self._found[search].overlap(shift) for search in others)

    def _clarity(self, search: ShiftSearch, text: Shift) -> tuple[bool, ...]:
        """Of states with the same text, the best asks nothing, is what a directive means, or needs no edit.

        After `a` is renamed to `b` in place, the next edit may have `was[a]` or `was[b]`, or restore `a`.
        """
        maps = search.lineage.maps_into(text.struct)
        is_directed = any("directive" in fields.evidence.values() for fields in maps)
        return not any(fields.unclear for fields in maps), is_directed, not self._found[search].overlap(text)

    def _stale_in(self, step: ShiftSearch) -> ShiftedTokens:
        earlier, program = step.earlier, step.earlier.program
        if earlier not in self._past:
            shifts = []
            if not all(source.path in earlier.settled for source in program.sources):
                older = [one.earlier for one in self.searches[: self.searches.index(step)]]
                if earlier.commit:  # A commit of another branch says nothing about it.
                    older = [one for one in older if not one.commit or one.commit in earlier.ancestors]
                shifts = Judgement([ShiftSearch(one, program) for one in older], self._past).shifts
            left = [shift for shift in shifts if shift.span.source.path not in earlier.settled]
            self._past[earlier] = ShiftedTokens(left)
        return self._past[earlier]

    def _postpone_nested(self) -> None:
        """One edit cannot follow two states, so a list inside one that another state judges has to wait."""
        for search in self.searches:
            others = [shift for other in self.searches if other is not search for shift in other.shifts]
            around, places = ShiftedTokens(others), set(map(place_of, others))
            nested = [one for one in search.shifts if around.cover(one) and place_of(one) not in places]
            self._waiting += [replace(one, edit=None, obstacle="nested") for one in nested]
            search.decline(set(map(place_of, nested)))

    def _reconcile_origins(self) -> None:
        """Text that an origin has came from there. It is right if it means what an accepted one did."""
        shifted = {one: set(map(place_of, one.shifts)) for one in self._origins}
        merged = [one for one in self._origins if not one.earlier.is_accepted]

        def is_foreign(search: ShiftSearch, shift: Shift) -> bool:
            unshifted = [one for one in self._origins if place_of(shift) not in shifted[one]]
            is_migrated = any(one in merged and one.is_migration(shift) for one in unshifted)
            if is_migrated and not any(one.has_text_of(shift) for one in merged):
                return True  # The merge has migrated a parent's list, which is later than the revision's.
            if any(one.earlier.is_accepted and one.has_text_of(shift) for one in unshifted):
                return True
            sources = (one for one in self._origins if one not in unshifted and one.has_text_of(shift))
            return not search.has_text_of(shift) and any(sources)

        edits: dict[Hashable, set[object]] = {}
        for search in self._origins:
            search.decline({place_of(one) for one in search.shifts if is_foreign(search, one)})
            for shift in search.shifts:
                edits.setdefault(place_of(shift), set()).add(shift.edit)
        disputed = {place for place, own in edits.items() if len(own) > 1}
        for search in self._origins:
            search.obstruct(disputed, "disputed")


def _claim(search: ShiftSearch, text: Shift, shifts: Container[ShiftSearch]) -> tuple[bool, float, bool]:
    """Larger for a state that is more likely the one that some text was written for."""
    version = search.version_of(text)
    if version is None:
        return False, -inf, search in shifts
    return version.likeness > 0 and text.span.source.path in search.earlier.preferred, version.likeness, True


def _drops_anew(search: ShiftSearch, shift: Shift, later: ShiftSearch) -> bool:
    """Whether a `dropped` takes back what passed for a rename in place when the `later` state was made."""
    dropped = {one.short_name for one in shift.fields.dropped} if shift.fields else set()
    for fields in later.lineage.maps_into(shift.struct):
        dropped -= {*later.lineage.declared[0].dropped(fields.old), *fields.old.positions}
    return bool(dropped) and search.has_text_of(shift)


def _inside(shift: Shift) -> Shift:
    """Stands for the lists in a shifted one that an earlier migration has left stale."""
    brace = Node(shift.node.first, shift.node.first)
    return replace(shift, node=brace, span=shift.owner.unit.span_of(brace), edit=None, obstacle="nested")


def withdraw_reverts(search: ShiftSearch, program: Program) -> None:
    """Leave the lists to which a change gives back their meaning, as when a mistaken field is taken out.

    The oldest revision that has the text of a list decides, unless it raises a question.
    """
    shifts = [shift for shift in search.shifts if search.has_text_of(shift)]
    if not shifts:
        return
    verdicts: dict[Hashable, bool] = {}
    doubtful: set[Hashable] = set()
    schemas = schema_files(search.lineage.old)
    for line in search.earlier.history(schemas, sorted({shift.span.source.path for shift in shifts})):
        followed = shifts
        for older, changed in line:
            past = _searched(older, program)
            shifted = {place_of(shift): shift for shift in past.shifts}
            mistakes = ShiftedTokens(Judgement([ShiftSearch(Earlier(older), search.earlier.program)]).shifts)
            restored = {one for one in followed if place_of(one) not in shifted}
            restored = {one for one in restored if mistakes.overlap(search.version_of(one))}
            followed = list(filter(past.has_text_of, followed))
            if restored:  # The change may have migrated a list, which then got its old text back by hand.
                after = _searched(changed() or older, program)
                followed = [one for one in followed if one not in restored or after.has_text_of(one)]
            doubtful |= set(map(place_of, restored.difference(followed))) - verdicts.keys()
            for shift in followed:
                place, now = place_of(shift), shifted.get(place_of(shift))
                if shift in restored or (place in verdicts and now and now.obstacle != "unclear"):
                    verdicts[place] = shift in restored
            if not followed:
                break
    # No revision shows whether a file that git ignores was migrated for the mistake.
    unknown = {place_of(shift) for shift in shifts if shift.span.source.path in search.earlier.unknown}
    reverted = {place for place, is_revert in verdicts.items() if is_revert}
    search.decline(reverted - unknown)
    search.obstruct(doubtful | reverted, "doubtful")


def _searched(older: Program, program: Program) -> ShiftSearch:
    search = ShiftSearch(Earlier(older), program)
    search.run()
    return search
