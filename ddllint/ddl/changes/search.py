"""Searches a whole program for shifts against one earlier revision."""

from collections.abc import Callable, Hashable
from functools import cached_property

from ddllint.ddl.changes.correspondence import Correspondence
from ddllint.ddl.changes.facts import Shift
from ddllint.ddl.changes.field_accesses import failed_steps
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.member_matching import MemberMatching
from ddllint.ddl.changes.shifts import Walk
from ddllint.ddl.changes.walk import Context
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import Definition, Field, Member
from ddllint.ddl.semantics.values import innermost
from ddllint.lint.comparison import Earlier
from ddllint.lint.finding import Edit


def place_of(shift: Shift) -> Hashable:
    """The same for the shifts of one piece of text, in any search."""
    return shift.owner, shift.kind, shift.extent.start, shift.extent.end


class ShiftSearch:
    """`shifts`, `edits` and `pairs` are the results of the last `run`."""

    def __init__(self, earlier: Earlier[Program], program: Program) -> None:
        self.earlier, self.lineage = earlier, Lineage(earlier.program, program)
        self.shifts: list[Shift] = []
        self.edits: list[Edit] = []
        self.pairs: dict[Definition, Correspondence] = {}
        self.declined: set[Hashable] = set()
        # See `Repairs`.
        self.doubtful: set[Hashable] = set()

    @cached_property
    def matching(self) -> MemberMatching:
        return MemberMatching(self.lineage)

    @property
    def may_find_any(self) -> bool:
        """Matching constants can pair more structs, but only where a constant has another type."""
        lineage = self.lineage
        has_retyped_constant = any(
            lineage.type_key(innermost(old.type)) != lineage.type_key(innermost(new.type))
            for old in lineage.old.constants
            if (new := lineage.new.definitions.get(old.name))
        )
        return lineage.has_changes or (has_retyped_constant and bool(self.matching) and lineage.has_changes)

    def run(self) -> None:
        needed: set[Field] = set()
        self._walk(needed)
        if needed:  # The lists that came before the reads must keep those values too.
            self._walk(needed)

    def _walk(self, needed: set[Field]) -> None:
        lineage, matching = self.lineage, self.matching
        misfits = {fact._site.node for fact in lineage.old.facts if isinstance(fact, facts.Mismatch)}
        context = Context(lineage, misfits, failed_steps(lineage), needed, self._is_declined)
        self.shifts, self.edits, self.pairs = [], [], {}
        for new in filter(is_well_formed, lineage.new.members):
            old = matching.earlier.get(new)
            pair = self.pairs[new] = Correspondence(old if old and not old.written.damaged else None, new)
            walk = Walk(context, pair, (matching.keys(old or new, True), matching.keys(new, False)))
            self.edits += walk.run()
            self.shifts += walk.found
        for shift in self.shifts:
            shift.revision = self.earlier.name

    def _is_declined(self, shift: Shift) -> bool:
        return bool(self.declined) and place_of(shift) in self.declined

    def decline(self, is_unwanted: Callable[[Shift], object]) -> None:
        """Search again without some shifts, since the edit of a list includes those of the lists in it."""
        if unwanted := {place_of(shift) for shift in self.shifts if is_unwanted(shift)}:
            self.declined |= unwanted
            self.run()

    def has_text_of(self, shift: Shift) -> bool:
        """Whether this revision had the very text that another search has found shifted."""
        pair = self.pairs.get(shift.owner)
        return pair is not None and pair.is_verbatim(shift.extent.start, shift.extent.end)


def is_well_formed(member: Member) -> bool:
    """Whether it has no syntax error. Even after one that the parser repaired, tokens are misplaced."""
    problems = member.unit.tree.problems
    if member.written.damaged or not problems:
        return not member.written.damaged
    span = member.full_span
    return not any(span.start <= problem.start < span.end - 1 for problem in problems)
