"""Searches a whole program for shifts against one known state."""

from collections.abc import Container, Hashable
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from ddllint.base.source import Span
from ddllint.ddl.changes.correspondence import Correspondence
from ddllint.ddl.changes.default_literals import is_default
from ddllint.ddl.changes.facts import Obstacle, Shift
from ddllint.ddl.changes.field_accesses import failed_steps
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.member_matching import MemberMatching
from ddllint.ddl.changes.shifts import Walk
from ddllint.ddl.changes.walk import Context, is_misfit
from ddllint.ddl.changes.written import is_same_text, written_fields
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import DONE, Constant, Definition, Field, Member, Struct, StructType
from ddllint.ddl.semantics.initializers import items
from ddllint.ddl.semantics.types import BAD
from ddllint.ddl.semantics.values import innermost
from ddllint.ddl.syntax.nodes import List, Node
from ddllint.lint.comparison import Earlier
from ddllint.lint.finding import Edit


def place_of(shift: Shift) -> Hashable:
    """The same for the shifts of one piece of text, in any search."""
    return shift.owner, shift.kind, shift.node.first, shift.node.last


class Version(NamedTuple):
    """What a piece of text was in a known state: some `tokens` of the definition `owner`.

    `likeness` is the number of unchanged tokens in and around it, or else minus the number of changed items.
    """

    owner: Member
    tokens: range
    likeness: int


class ShiftSearch:
    """`shifts`, `edits` and `pairs` come from the last `run`. It may follow `only` some constants."""

    def __init__(
        self, earlier: Earlier[Program], program: Program, only: Container[Member] | None = None
    ) -> None:
        self._program, self._only = program, only
        self.earlier, self.lineage = earlier, Lineage(earlier.program, program)
        self.shifts: list[Shift] = []
        self.edits: list[Edit] = []
        self.pairs: dict[Definition, Correspondence] = {}
        self.unpaired: set[Span] = set()
        # The structs that have a wrong directive.
        self.misdirected: Container[Struct] = ()
        # For each old definition, the tokens that another state judges, and that this one does not verify.
        self.yielded: dict[Member, set[int]] = {}
        # The places that are not to be reported, and those that are to be reported without an edit.
        self._declined: set[Hashable] = set()
        self._obstacles: dict[Hashable, Obstacle] = {}

    @cached_property
    def matching(self) -> MemberMatching:
        return MemberMatching(self.lineage)

    @cached_property
    def _misfits(self) -> set[Node]:
        return {fact._site.node for fact in self.lineage.old.facts if isinstance(fact, facts.Mismatch)}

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
        needed, asking = set[Field](), set[FieldMap]()
        self._walk(needed, asking, {})
        old_lists = {}
        if self.unpaired and not (self.earlier.absent or self._only):
            old_lists = self._lists_of_donors | self._old_lists(self.lineage.old.constants)
        if needed or asking or old_lists:  # The lists that came before a read or a question must wait too.
            self._walk(needed, asking, old_lists)

    @cached_property
    def _lists_of_donors(self) -> dict[Hashable, bool]:
        """A row may have come from another root. Whether it has left that root is not known."""
        found: dict[Hashable, bool] = {}
        for donor in self.earlier.donors():
            # A constant that has come whole is followed instead, by a search of its own.
            owners = [one for one in donor.program._model.constants if not is_kept_in(self._program, one)]
            found |= dict.fromkeys(ShiftSearch(donor, self._program)._old_lists(owners), False)
        return found

    def _old_lists(self, owners: list[Constant]) -> dict[Hashable, bool]:
        """As `Context.old_lists` has them."""
        followed = {node for pair in self.pairs.values() for node in pair.followed}
        found: dict[Hashable, bool] = {}
        for owner in owners:
            if owner.unit.tree.source.path in self.earlier.unknown:
                continue
            pending = [(owner.written.value, owner.type, False)] if owner.written.value else []
            for node, type, is_in_gone_row in pending:
                struct = type.struct if isinstance(type, StructType) else None
                if struct and isinstance(node, List) and is_misfit(node, struct, self._misfits):
                    continue
                is_gone = struct is not None and node not in followed
                pending += [(item, inner, is_in_gone_row or is_gone) for _, item, inner in items(node, type)]
                if struct:
                    key = struct.name, self.matching.keys(owner, True).exact(node)
                    found[key] = found.get(key, False) or (is_gone and not is_in_gone_row)
        return found

    def _walk(self, needed: set[Field], asking: set[FieldMap], old_lists: dict[Hashable, bool]) -> None:
        lineage, matching = self.lineage, self.matching
        steps = failed_steps(lineage)
        context = Context(
            lineage, self._misfits, steps, needed, asking, old_lists, self._is_declined, self._obstacle
        )
        self.shifts, self.edits, self.pairs, self.unpaired = [], [], {}, set()
        for new in filter(is_well_formed, lineage.new.members):
            old = matching.earlier.get(new)
            if new.unit.tree.source.path in self.earlier.absent or (self._only and new not in self._only):
                old = None
            pair = self.pairs[new] = Correspondence(old if old and not old.written.damaged else None, new)
            walk = Walk(context, pair, (matching.keys(old or new, True), matching.keys(new, False)))
            self.edits += walk.run()
            self.shifts += walk.found
            self.unpaired.update(pair.unpaired)
        for shift in self.shifts:
            shift.revision = self.earlier.name

    def _is_declined(self, shift: Shift) -> bool:
        return bool(self._declined) and place_of(shift) in self._declined

    def _obstacle(self, shift: Shift) -> Obstacle | None:
        """Why nothing may be written on the word of this state, whatever the text is."""
        earlier, path, node = self.earlier, shift.span.source.path, shift.node
        if path in earlier.unnamed:
            return "unversioned"
        if not earlier.is_certain:
            return "inferred"
        if shift.struct in self.misdirected:
            return "misdirected"
        if path in earlier.unknown and path not in earlier.presumed and shift.kind == "list":
            is_too_long = isinstance(node, List) and len(node.items) > len(shift.struct.fields)
            return None if is_too_long else "saved"
        return self._obstacles.get(place_of(shift)) if self._obstacles else None

    def decline(self, places: Container[Hashable]) -> None:
        """Search again without some shifts, since the edit of a list includes those of the lists in it."""
        if unwanted := {place for place in map(place_of, self.shifts) if place in places}:
            self._declined |= unwanted
            self.run()

    def obstruct(self, places: Container[Hashable], obstacle: Obstacle) -> None:
        """Search again, and report some shifts without their edits."""
        if own := [place for place in map(place_of, self.shifts) if place in places]:
            self._obstacles |= dict.fromkeys(own, obstacle)
            self.run()

    def version_of(self, shift: Shift) -> Version | None:
        """For text that any search has found shifted. None if this state lacks it, or could not read it."""
        pair, node = self.pairs.get(shift.owner), shift.node
        if (
            not (pair and pair.old and self.lineage.maps_into(shift.struct))
            or innermost(pair.old.type) is BAD
        ):
            return None
        if around := pair.verbatim_around(node):
            new, old = around
            first = old.first + node.first - new.first
            return Version(pair.old, range(first, first + len(shift.tokens)), new.last - new.first + 1)
        if node not in pair.lists or not isinstance(node, List):
            return None
        earlier = pair.lists[node]
        before = map(self.matching.keys(pair.old, True).exact, earlier.items)
        after = map(self.matching.keys(pair.new, False).exact, node.items)
        changed = sum(one != other for one, other in zip_longest(before, after, fillvalue=NotImplemented))
        if all(len(node.items) > len(fields.old.fields) for fields in self.lineage.maps_into(shift.struct)):
            changed += len(node.items)  # It has more items than this state's struct can take.
        return Version(pair.old, range(earlier.first, earlier.last + 1), -changed)

    def is_migration(self, shift: Shift) -> bool:
        """Whether the list of a shift has just the values that it had in this state, each in its field."""
        pair, maps = self.pairs.get(shift.owner), self.lineage.maps_into(shift.struct)
        if not (pair and pair.old and maps and shift.node in pair.lists):
            return False
        old, new = self.matching.keys(pair.old, True), self.matching.keys(pair.new, False)
        before, types = pair.lists[shift.node], (maps[0].old.type, maps[0].new.type)
        return old.meaning(before, *types) == new.meaning(shift.node, *types) and all(
            is_default(item, pair.new, field)
            for field, item in written_fields(shift.node, shift.struct).items()
            if field not in maps[0].predecessors
        )

    def has_text_of(self, shift: Shift) -> bool:
        version = self.version_of(shift)
        return version is not None and version.likeness > 0

    def had_value_with(self, shift: Shift) -> bool:
        """Whether this state has the text of a shift, in a definition that had no error."""
        old = self.pairs[shift.owner].old if self.has_text_of(shift) else None
        return isinstance(old, Constant | Field) and old.task.state == DONE


class ShiftedTokens:
    """The text that some shifts of one program cover, with the struct whose change has shifted each token."""

    def __init__(self, shifts: list[Shift]) -> None:
        self._tokens: dict[Definition, dict[int, Struct]] = {}
        for shift in shifts:
            self.add(shift)

    def add(self, shift: Shift) -> None:
        self._tokens.setdefault(shift.owner, {}).update(dict.fromkeys(shift.tokens, shift.struct))

    def overlap(self, text: Shift | Version | None) -> set[Struct]:
        own = self._tokens.get(text.owner) if text else None
        return {own[at] for at in text.tokens if at in own} if text and own else set()

    def cover(self, text: Shift | Version | None) -> bool:
        return text is not None and text.tokens[0] in self._tokens.get(text.owner, ())


def is_kept_in(program: Program, old: Constant) -> bool:
    """Whether a program has a constant with the name and the text of an old one."""
    new = program.definitions.get(old.name)
    return isinstance(new, Constant) and is_same_text(old, old.written.value, new, new.written.value)


def is_well_formed(member: Member) -> bool:
    """Whether it has no syntax error. Even after one that the parser repaired, tokens are misplaced."""
    problems = member.unit.tree.problems
    if member.written.damaged or not problems:
        return not member.written.damaged
    span = member.full_span
    return not any(span.start <= problem.start < span.end - 1 for problem in problems)
