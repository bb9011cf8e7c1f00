"""Recognizes a change that gives shifted text back the meaning that it had when it was written."""

from collections.abc import Hashable, Iterable

from ddllint.ddl.changes.facts import Shift
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.search import ShiftSearch, place_of
from ddllint.ddl.program import Program
from ddllint.lint.comparison import Earlier


def repaired_places(search: ShiftSearch, program: Program) -> set[Hashable]:
    """The oldest revision that has the text of a shift decides, unless it could only guess at the fields."""
    shifts = [shift for shift in search.shifts if search.has_text_of(shift)]
    schemas = sorted({one.span.source.path for one in search.lineage.old.structs})
    data = sorted({shift.span.source.path for shift in shifts})
    verdicts = _Verdicts(search.earlier.program, program)
    for line in search.earlier.history(schemas, data) if shifts else ():
        verdicts.follow(line, shifts)
    return {place for place, is_repair in verdicts.by_place.items() if is_repair}


class _Verdicts:
    def __init__(self, base: Program, program: Program) -> None:
        self.base, self.program = base, program
        self.by_place: dict[Hashable, bool] = {}

    def follow(self, line: Iterable[Program], shifts: list[Shift]) -> None:
        """Go back through some revisions, for as long as they have the text of a shift."""
        for older in line:
            past = ShiftSearch(Earlier(older), self.program)
            past.run()
            shifts = [shift for shift in shifts if past.has_text_of(shift)]
            if not shifts:
                return
            shifted, to_base = set(map(place_of, past.shifts)), Lineage(older, self.base)
            for shift in shifts:
                self._judge(shift, past.lineage.maps_into(shift.struct), to_base, place_of(shift) in shifted)

    def _judge(self, shift: Shift, maps: list[FieldMap], to_base: Lineage, is_shifted: bool) -> None:
        place = place_of(shift)
        # There are none for a revision in which an error hides the struct.
        since = [fields for one in maps if (fields := to_base.fields(one.old, shift.old.struct))]
        if not since or (place in self.by_place and any(map(_is_guess, maps))):
            return
        # Without an earlier mistake there is nothing to repair, whatever a guess makes of the two ends.
        was_broken = any(_has_displaced(fields, shift) for fields in since)
        if was_broken or place in self.by_place:
            self.by_place[place] = was_broken and not is_shifted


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
