"""Recognizes a change that gives shifted text back the meaning that it had when it was written."""

from bisect import bisect_right
from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import accumulate

from ddllint.ddl.changes.facts import Shift
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.search import ShiftSearch, place_of
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Definition
from ddllint.lint.comparison import Earlier


class Repairs:
    """The oldest revision that has the text of a shift decides, unless it could only guess at the fields.

    The places in `doubtful` would be repaired, had they not been edited since the mistake.
    """

    def __init__(self, search: ShiftSearch, program: Program) -> None:
        self._search, self._program = search, program
        self._verdicts: dict[Hashable, bool] = {}
        self.doubtful: set[Hashable] = set()
        shifts = [shift for shift in search.shifts if search.has_text_of(shift)]
        schemas = sorted({one.span.source.path for one in search.lineage.old.structs})
        data = sorted({shift.span.source.path for shift in shifts})
        for line in search.earlier.history(schemas, data) if shifts else ():
            self._follow(line, shifts)
        self.places = {place for place, is_repair in self._verdicts.items() if is_repair}

    def _follow(self, line: Iterable[Program], shifts: list[Shift]) -> None:
        """Go back through some revisions, for as long as they have the text of a shift."""
        for older in line:
            past, mistakes = ShiftSearch(Earlier(older), self._program), _Mistakes(older, self._search)
            past.run()
            shifted = set(map(place_of, past.shifts))
            for shift in shifts:
                self._judge(shift, past, mistakes, place_of(shift) in shifted)
            if not (shifts := [shift for shift in shifts if past.has_text_of(shift)]):
                return

    def _judge(self, shift: Shift, past: ShiftSearch, mistakes: "_Mistakes", is_shifted: bool) -> None:
        place, maps = place_of(shift), past.lineage.maps_into(shift.struct)
        since = mistakes.changes(maps, shift)
        if not since or (place in self._verdicts and any(map(_is_guess, maps))):
            return
        # Without an earlier mistake there is nothing to repair, whatever a guess makes of the two ends.
        is_displaced = any(_has_displaced(fields, shift) for fields in since)
        is_restored = is_displaced and not is_shifted and mistakes.have_shifted(shift)
        if not past.has_text_of(shift):
            self.doubtful.update([place] if is_restored and place not in self._verdicts else [])
        elif is_displaced or place in self._verdicts:
            self._verdicts[place] = is_restored


class _Mistakes:
    """What was shifted between an older revision and the one that a search compares with."""

    def __init__(self, older: Program, search: ShiftSearch) -> None:
        self._own, self._pairs = ShiftSearch(Earlier(older), search.earlier.program), search.pairs

    def changes(self, maps: list[FieldMap], shift: Shift) -> list[FieldMap]:
        """There are none for a revision in which an error hides the struct."""
        return [fields for one in maps if (fields := self._own.lineage.fields(one.old, shift.old.struct))]

    def have_shifted(self, shift: Shift) -> bool:
        """Not if the text was migrated, and is only by chance what another row was before."""
        owner = self._pairs[shift.owner].old
        if owner is None or owner not in self._extents:
            return False
        starts, ends = self._extents[owner]
        span = owner.unit.span_of(shift.earlier) if shift.earlier else owner.full_span
        at = bisect_right(starts, span.end - 1)
        return at > 0 and ends[at - 1] > span.start

    @cached_property
    def _extents(self) -> dict[Definition, tuple[list[int], list[int]]]:
        """Where the shifts of each definition start, and how far the furthest up to there reaches."""
        self._own.run()
        found: dict[Definition, tuple[list[int], list[int]]] = {}
        for shift in sorted(self._own.shifts, key=lambda shift: shift.extent.start):
            starts, ends = found.setdefault(shift.owner, ([], []))
            starts.append(shift.extent.start)
            ends.append(shift.extent.end)
        return {owner: (starts, list(accumulate(ends, max))) for owner, (starts, ends) in found.items()}


def _is_guess(fields: FieldMap) -> bool:
    return bool(fields.unclear) or not set(fields.evidence.values()) <= {"name", "directive"}


def _has_displaced(fields: FieldMap, shift: Shift) -> bool:
    """Whether the text of a shift came to reach its old field only by this change of the struct."""
    before = fields.predecessors.get(shift.old)
    if before is None or before in fields.retyped:
        return True
    if shift.kind == "list":
        return before.position != shift.old.position
    return before.short_name != shift.old.short_name
