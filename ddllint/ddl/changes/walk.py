"""The state of a walk through one definition and its earlier version, and the shifts that it records."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from ddllint.base.source import Span
from ddllint.ddl.changes.correspondence import Correspondence
from ddllint.ddl.changes.default_literals import is_default
from ddllint.ddl.changes.facts import Effect, Kind, Obstacle, Shift
from ddllint.ddl.changes.field_accesses import OldField
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.fingerprints import Fingerprints
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.rewriting import Rewriter
from ddllint.ddl.changes.written import is_same_text, words
from ddllint.ddl.semantics.definitions import Field, Member, Struct
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import List, Node

Effects = list[tuple[Field, Effect]]


class Before(NamedTuple):
    """An expression of the old program, the type that it filled, and whether it still has that text."""

    node: Node
    type: Type
    is_verbatim: bool = False


class Context(NamedTuple):
    """What the walks of all definitions share."""

    lineage: Lineage
    # The expressions of the old program that did not fit their field even then.
    misfits: set[Node]
    # See `failed_steps`.
    failed_steps: dict[tuple[object, int], Struct]
    # The removed fields whose values something still reads. Walks add to it.
    needed: set[Field]
    # The maps that raise a question, so that none of their lists may be rewritten. Walks add to it.
    asking: set[FieldMap]
    # The old lists by the name of their struct and their values, each with whether it is gone from
    # its place. One that went with the row around it does not count as that.
    old_lists: dict[Hashable, bool]
    # Whether a shift is to be left as it is, because it is suppressed or belongs to another revision.
    is_declined: Callable[[Shift], bool]
    obstacle: Callable[[Shift], Obstacle | None]


def is_misfit(old: List, struct: Struct, misfits: set[Node]) -> bool:
    """Whether an old list was written ahead of its struct, or for an earlier one, and so shows no layout."""
    return len(old.items) > len(struct.fields) or (bool(misfits) and not misfits.isdisjoint(old.items))


class Initializer(NamedTuple):
    """One initializer of a struct. `given` is what the old one had, and `used` what is still there."""

    struct: Struct
    path: str
    fields: FieldMap | None
    old: Before | None
    given: dict[Field, Node]
    used: set[Node]

    @property
    def is_verbatim(self) -> bool:
        return self.old is not None and self.old.is_verbatim


class WalkState:
    """`keys` are the fingerprints of the old and of the new definition."""

    def __init__(
        self, context: Context, pair: Correspondence, keys: tuple[Fingerprints, Fingerprints]
    ) -> None:
        self.context, self.lineage, self.pair, self.keys = context, context.lineage, pair, keys
        self.owner, self.rewriter = pair.new, Rewriter(pair.new)
        stale = self.lineage.stale_names
        self.may_be_stale = bool(stale) and not stale.isdisjoint(words(self.owner, self.owner.written))
        self.found: list[Shift] = []
        # The last token of the latest row that seems to have come from another place.
        self.moved_until = -1
        # The rows of a table have equal effects, which are kept once.
        self.shared_effects: dict[object, Effects] = {}

    def _shift(self, kind: Kind, shown: Node, extent: Node, old: OldField, part: Initializer) -> Shift:
        where = self._span(shown), self._span(extent), extent, self.owner, part.path
        return Shift(kind, *where, old.fields.new, old.field, old.successor, fields=old.fields)

    def _admit(
        self, shift: Shift, obstacle: Obstacle | None, old: Node | None, asks: bool | None = None
    ) -> bool:
        """Record a shift, and say whether to migrate it. If not, the `old` expression is not verified.

        It `asks` if its edit would rest on a guess or lose a value: by default, if its field is unclear.
        """
        context, fields = self.context, shift.fields
        assert fields is not None
        if not context.is_declined(shift):
            self.found.append(shift)
            shift.obstacle = context.obstacle(shift)
            if shift.obstacle is None:
                if asks or (asks is None and shift.old in fields.unclear):
                    context.asking.add(fields)
                shift.obstacle = "unclear" if fields in context.asking else obstacle
            if shift.obstacle is None:
                return True
        if old is not None:
            self.pair.edited.add(old)
        return False

    def _asks(self, fields: FieldMap, field: Field, item: Node, user: Member) -> bool:
        """Whether an item needs the author's word. A default may go, unless its field seems renamed."""
        return field in fields.unclear and bool(fields.unclear[field] or not is_default(item, user, field))

    def _is_same_text(self, old: Node | None, new: Node | None) -> bool:
        """Not if a name in it has passed to another constant."""
        reused = self.lineage.reused_names
        is_same = is_same_text(self.pair.old or self.owner, old, self.owner, new)
        return is_same and (not reused or reused.isdisjoint(words(self.owner, new)))

    def _span(self, node: Node) -> Span:
        return self.owner.unit.span_of(node)
