"""Judges each list by the revision that it was written for, where there are several, as in a merge."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ddllint.ddl.changes.facts import SchemaChange, Shift
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.repairs import Repairs
from ddllint.ddl.changes.schema import schema_changes
from ddllint.ddl.changes.search import ShiftSearch, place_of
from ddllint.ddl.program import Program
from ddllint.lint.comparison import Earlier


class Searches(NamedTuple):
    """A fact that keeps the work of the comparison for a migration."""

    all: list[ShiftSearch]


def record_changes(program: Program, earlier: Sequence[Earlier[Program]]) -> None:
    """The work is done when a rule asks for its results."""

    def shifts() -> Iterable[Shift]:
        return _merged(next(program.facts(Searches)).all)

    program._on_demand[Searches] = lambda: [Searches(_search(program, earlier))]
    program._on_demand[Shift] = shifts
    program._on_demand[SchemaChange] = lambda: _schema_changes(program, earlier)


def _search(program: Program, earlier: Sequence[Earlier[Program]]) -> list[ShiftSearch]:
    searches = [ShiftSearch(one, program) for one in earlier if one.has_lists]
    for search in searches:
        if search.may_find_any:
            search.run()
    if any(search.shifts for search in searches):
        _withdraw_accepted(searches)
        for search in searches:
            _withdraw_repairs(search, program)
    return searches


def _withdraw_accepted(searches: list[ShiftSearch]) -> None:
    """Text that means what it does in an accepted revision came from there, shifted or not."""
    accepted = [search for search in searches if search.earlier.is_accepted] if len(searches) > 1 else []
    for search in accepted:
        if not search.pairs:
            search.run()
    shifted = [(search, set(map(place_of, search.shifts))) for search in accepted]
    for search in searches:
        search.decline(
            lambda shift: any(
                other.has_text_of(shift) and place_of(shift) not in own for other, own in shifted
            )
        )


def _withdraw_repairs(search: ShiftSearch, program: Program) -> None:
    repairs = Repairs(search, program)
    search.doubtful = repairs.doubtful
    if repairs.places:
        search.decline(lambda shift: place_of(shift) in repairs.places)


def _merged(searches: list[ShiftSearch]) -> Iterable[Shift]:
    """Each shift once. Those that no edit can be trusted for lose theirs."""
    if len(searches) == 1 and searches[0].earlier.is_certain and not searches[0].doubtful:
        return searches[0].shifts
    found: dict[Hashable, Shift] = {}
    for search in searches:
        for shift in search.shifts:
            first = found.setdefault(place_of(shift), shift)
            # The search keeps the shift with its edit, which a migration then finds that nobody wants.
            if not search.earlier.is_certain:
                found[place_of(shift)] = replace(first, edit=None, obstacle="inferred")
            elif place_of(shift) in search.doubtful:
                found[place_of(shift)] = replace(first, edit=None, obstacle="doubtful")
            elif first.edit and first.edit != shift.edit:
                found[place_of(shift)] = replace(first, edit=None, obstacle=shift.obstacle or "disputed")
    return found.values()


def _schema_changes(program: Program, earlier: Sequence[Earlier[Program]]) -> list[SchemaChange]:
    """Those against the first revision, unless another accepted one has made them already."""
    first, *others = earlier
    changes = (
        list(schema_changes(Lineage(first.program, program))) if first.program is program.earlier else []
    )
    for other in others:
        if changes and other.is_accepted:
            still = {
                (change.kind, change.old.name) for change in schema_changes(Lineage(other.program, program))
            }
            changes = [change for change in changes if (change.kind, change.old.name) in still]
    return changes
