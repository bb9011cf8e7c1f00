"""Records on a program, as facts for the rules, how it differs from its known states."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ddllint.ddl.changes.declared import Declared
from ddllint.ddl.changes.directive_checks import idle_directives, renamed_types
from ddllint.ddl.changes.facts import IdleDirective, RenamedType, SchemaChange, Shift
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.schema import schema_changes
from ddllint.ddl.changes.search import ShiftSearch, is_kept_in
from ddllint.ddl.changes.states import Judgement, withdraw_reverts
from ddllint.ddl.program import Program
from ddllint.lint.comparison import Earlier


class Compared(NamedTuple):
    """A fact that keeps the work of the comparison for a migration."""

    searches: list[ShiftSearch]
    shifts: list[Shift]
    idle: list[IdleDirective]


def record_changes(program: Program, earlier: Sequence[Earlier[Program]]) -> None:
    """The work is done when a rule asks for its results."""

    def compared() -> Compared:
        return next(program.facts(Compared))

    program._on_demand[Compared] = lambda: [_compare(program, earlier)]
    program._on_demand[Shift] = lambda: compared().shifts
    program._on_demand[IdleDirective] = lambda: compared().idle
    program._on_demand[RenamedType] = lambda: renamed_types(one.lineage for one in compared().searches)
    program._on_demand[SchemaChange] = lambda: _schema_changes(program, earlier)


def _compare(program: Program, earlier: Sequence[Earlier[Program]]) -> Compared:
    states = [one for one in earlier if one.has_lists]
    for older, newer in pairwise(states):
        declared = newer.program.once(Declared)
        declared.inherit(older.program.once(Declared))
        if newer.is_step:
            declared.find_undone(states[0].program.once(Declared), program.once(Declared))
    searches = [ShiftSearch(one, program) for one in states]
    # A parent that lacks the root has none of its lists, but may well have its directives.
    schemas = [ShiftSearch(one, program) for one in earlier if searches and not one.has_lists]
    idle = list(idle_directives(program, searches + schemas)) if searches else []
    misdirected = {one.struct for one in idle}
    judgement = Judgement(searches, misdirected=misdirected)
    if searches and (donors := list(_donors(searches[0], program))):
        first, *others = (ShiftSearch(one.earlier, program) for one in searches)
        searches = [first, *donors, *others]
        judgement = Judgement(searches, misdirected=misdirected)
    for search in searches:
        withdraw_reverts(search, program)
    return Compared(searches, judgement.shifts, idle)


def _donors(search: ShiftSearch, program: Program) -> Iterator[ShiftSearch]:
    """A search for each other root from which a new constant has come, with its name and its text."""
    fresh = {pair.new for pair in search.pairs.values() if pair.unpaired and pair.old is None}
    if not fresh:
        return
    for donor in search.earlier.donors():
        kept = {old.name for old in donor.program._model.constants if is_kept_in(program, old)}
        if moved := {new for new in fresh if new.name in kept}:
            fresh -= moved
            yield ShiftSearch(donor, program, moved)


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
