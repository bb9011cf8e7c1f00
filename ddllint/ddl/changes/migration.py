"""The migration of one program: its edits, the plan that they follow, and their verification."""

from collections import Counter
from collections.abc import Container, Iterator
from functools import cached_property

from ddllint.base import limits
from ddllint.base.source import Span
from ddllint.base.terminal import short
from ddllint.ddl.changes.declared import writing_dropped, writing_was
from ddllint.ddl.changes.expectations import Expectations
from ddllint.ddl.changes.facts import RenamedType, Shift
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.lineage import struct_in
from ddllint.ddl.changes.lost_items import lost_item
from ddllint.ddl.changes.revisions import Compared
from ddllint.ddl.changes.search import ShiftSearch, is_well_formed, place_of
from ddllint.ddl.changes.written import is_braced, is_same_text
from ddllint.ddl.printing import spell
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Field, Struct
from ddllint.ddl.semantics.types import BAD
from ddllint.ddl.semantics.values import HOLE, innermost
from ddllint.ddl.verification import Mismatch, verify
from ddllint.lint.comparison import PlanStep, Question, Verified
from ddllint.lint.finding import Edit

_NOUNS = {"padded": "list", "rewritten": "list", "renamed": "use"}


class DataMigration:
    def __init__(self, program: Program, wanted: Container[Edit]) -> None:
        self.program = program
        self.searches = [search for fact in program.facts(Compared) for search in fact.searches]
        self.preparations = {
            edit: PlanStep(f"{use.span.text} -> {use.struct}", "renamed")
            for use in program.facts(RenamedType)
            if (edit := Edit(use.span, use.struct.short_name)) in wanted
        }
        left = [one for one in program.facts(Shift) if one.edit not in wanted]
        self.stale_files = {one.span.source.path for one in left}
        self.stale_definitions = {one.owner.name for one in left}
        with limits.room_to_work():
            for search in self.searches:
                search.decline(
                    {place_of(one) for one in search.shifts if one.edit and one.edit not in wanted}
                )
        self.edits = list(dict.fromkeys(edit for search in self.searches for edit in search.edits))

    @cached_property
    def plan(self) -> dict[PlanStep, dict[str, set[Span]]]:
        plan: dict[PlanStep, dict[str, set[Span]]] = {}
        # Without a shift, only the latest state has anything to say.
        for search in [one for one in self.searches if one.shifts] or self.searches[-1:]:
            shifts: dict[FieldMap | None, list[Shift]] = {}
            for shift in search.shifts:
                shifts.setdefault(shift.fields, []).append(shift)
            for fields in search.lineage.maps.values():
                if fields in shifts or search.lineage.later_structs.get(fields.old) is fields.new:
                    _add_steps(plan, fields, shifts.get(fields, []))
        return plan

    @cached_property
    def questions(self) -> list[Question]:
        asking = {one.fields: None for one in self.program.facts(Shift) if one.obstacle == "unclear"}
        return [_question(fields, old) for fields in filter(None, asking) for old in fields.unclear]

    @cached_property
    def unexamined(self) -> list[tuple[Span, str]]:
        return list(dict.fromkeys(found for search in self.searches for found in _unexamined(search)))

    @cached_property
    def unpaired(self) -> list[Span]:
        """Those that no revision has, of the positional lists of a struct that has changed."""
        # A state that has today's structs is not searched, and has no pairs.
        found = [search.unpaired for search in self.searches]
        return list(set.intersection(*found)) if found else []

    def verify(self, after: Program) -> Verified:
        current, model = self.program._model, after._model
        if (len(current.members), len(current.structs)) != (len(model.members), len(model.structs)):
            return Verified("the program would have other definitions", {})
        compared: Counter[str] = Counter()
        with limits.room_to_work():
            for search in [one for one in self.searches if one.edits] or self.searches[-1:]:
                if not search.pairs:
                    search.run()
                result = verify(search.lineage.old, model, Expectations(search, model))
                if result.mismatch:
                    return Verified(_describe(result.mismatch), {})
                counts: Counter[str] = Counter()
                for constant, count in result.compared.items():
                    counts[constant.unit.tree.source.path] += count
                compared |= counts
            if lost := lost_item(self.program, after, [one.earlier.program for one in self.searches]):
                owner, item = lost
                return Verified(f"`{owner}` would lose `{short(owner.unit.span_of(item).text, 80)}`", {})
        return Verified(None, compared)


def _question(fields: FieldMap, old: Field) -> Question:
    struct, name, proposed = fields.new, old.short_name, fields.unclear[old]

    def answer(successor: str | None) -> Edit:
        field = struct.find_field(successor or "")
        return writing_was(field, name) if field else writing_dropped(struct, name)

    return Question(
        struct.span,
        f"{fields.old}.{name}",
        fields.candidates,
        proposed.short_name if proposed else None,
        answer,
    )


def _describe(mismatch: Mismatch) -> str:
    old, new = (short(spell(*side, one_line=True), 80) for side in (mismatch.old, mismatch.new))
    subject = f"`{short(str(mismatch.path)[1:])}`"
    subject = f"an array length in {subject}" if mismatch.kind == "length" else subject
    return f"{subject} was `{old}`, and would " + (
        "have no value" if mismatch.new[0] is HOLE else f"be `{new}`"
    )


def _add_steps(plan: dict[PlanStep, dict[str, set[Span]]], fields: FieldMap, shifts: list[Shift]) -> None:
    steps = dict(_steps(fields))
    if fields.old.name != fields.new.name:
        plan.setdefault(PlanStep(f"{fields.old} -> {fields.new}", "renamed"), {})
    for step in steps.values():
        plan.setdefault(step, {})
    for shift in shifts:
        for field, effect in shift.effects:
            # An old field pads a list when it has moved in front of one that the list gives.
            if own := steps.get(field) or steps.get(fields.predecessors.get(field, field)):
                plan[own].setdefault(f"{_NOUNS.get(effect, 'value')} {effect}", set()).add(shift.span)


def _steps(fields: FieldMap) -> Iterator[tuple[Field, PlanStep]]:
    """One for each field that is not what it was. Those that others have only pushed along are left out."""
    order = sorted(fields.successors, key=lambda old: old.position)
    later_order = sorted(order, key=lambda old: fields.successors[old].position)
    for old, there in zip(order, later_order, strict=True):
        new, name, changes = fields.successors[old], f"{fields.new}.{old.short_name}", []
        if new.short_name != old.short_name:
            name += f" -> {new.short_name}"
            changes.append("perhaps renamed" if old in fields.unclear else "renamed")
        if old is not there:
            changes.append("moved")
        if old in fields.retyped:
            changes.append(f"{old.type} -> {new.type}")
        if changes:
            yield old, PlanStep(name, ", ".join(changes))
    for new in fields.added:
        yield new, PlanStep(str(new), "added")
    for old in fields.old.fields:
        if old not in fields.successors:
            yield (
                old,
                PlanStep(f"{fields.new}.{old.short_name}", "dropped" if old in fields.dropped else "gone"),
            )


def _unexamined(search: ShiftSearch) -> Iterator[tuple[Span, str]]:
    lineage = search.lineage
    old, new = lineage.old, lineage.new
    for before, after in lineage.later_structs.items():
        # A step with an error judges no list, and leaves them all to the other states.
        is_unknown = after.damaged or (before.damaged and not search.earlier.is_step)
        if is_unknown and not is_same_text(before, before.node, after, after.node):
            when = "has" if after.damaged else "had"
            yield after.span, f"`{after}` {when} an error, so what became of its fields is not known"
    changed = _with_changed_structs(search)
    for member in new.members:
        earlier = old.definitions.get(member.name)
        if innermost(member.type) is BAD:
            is_hidden = (
                earlier is not None
                and struct_in(earlier.type) is not None
                and is_braced(member.written.value)
            )
        else:
            is_hidden = struct_in(member.type) in changed and not is_well_formed(member)
        if is_hidden:
            yield member.span, f"`{member}` has an error, so its lists cannot be examined"
    had_problems = any(tree.problems for tree in old.units)
    for tree in new.units:
        problem = next((one for one in tree.problems if not one.certain), None)
        if problem and (changed or not had_problems):
            yield tree.source.span(problem.start, problem.end), "this syntax error may hide data or a struct"
    if new.has_gaps and (changed or not old.has_gaps):
        yield new.root.tree.source.span(0, 0), "a part of this program cannot be read, and is not examined"


def _with_changed_structs(search: ShiftSearch) -> set[Struct]:
    """The structs whose data may need migrating: those that changed, and those that hold one of them."""
    found = {fields.new for fields in search.lineage.maps.values() if fields.moved or fields.stale_names}
    others = set(search.lineage.new.structs) - found
    while holders := {one for one in others if any(struct_in(field.type) in found for field in one.fields)}:
        found, others = found | holders, others - holders
    return found
