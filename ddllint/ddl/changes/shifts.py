"""Finds the text that was written for a struct as it used to be, and the edits that bring it up to date."""

from typing import Literal

from ddllint.base.source import Span
from ddllint.ddl.changes.conversions import Conversion
from ddllint.ddl.changes.default_literals import default_literal
from ddllint.ddl.changes.facts import Shift
from ddllint.ddl.changes.field_accesses import FieldAccesses
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.pairing import Pairing, Stale, written_fields
from ddllint.ddl.changes.rewriting import ListLayout, edited
from ddllint.ddl.changes.written import with_parentheses, words
from ddllint.ddl.semantics.definitions import ArrayType, Field, Member, Struct, StructType
from ddllint.ddl.semantics.places import is_place
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import Entry, List, NamedList, Node, Unary
from ddllint.ddl.syntax.tokens import Tokens
from ddllint.lint.finding import Edit

# An expression of the old program, with the type that it filled.
Before = tuple[Node, Type] | None


def find_shifts(lineage: Lineage) -> list[Shift]:
    if not lineage.has_new_layout:
        return []
    accesses, found = FieldAccesses(lineage), []
    for old, new in lineage.members():
        if _is_well_formed(new):
            found += _Walk(lineage, accesses, old if old and not old.written.damaged else None, new).run()
    return found


def _is_well_formed(member: Member) -> bool:
    """Whether it has no syntax error. Even after one that the parser repaired, tokens are misplaced."""
    problems, span = member.unit.tree.problems, member.full_span
    inside = any(span.start <= problem.start < span.end - 1 for problem in problems)
    return not member.written.damaged and not inside


class _Walk:
    """Goes through one definition with the types that its parts were meant for.

    Each method gives the edits for its part, so that a list's edit has those of its items in it.
    """

    def __init__(self, lineage: Lineage, accesses: FieldAccesses, old: Member | None, new: Member) -> None:
        self.lineage, self.accesses, self.old, self.owner = lineage, accesses, old, new
        self.pairing = Pairing(lineage, old or new, new)
        self.may_be_stale = not lineage.stale_names.isdisjoint(words(new, new.written))
        self.found: list[Shift] = []

    def run(self) -> list[Shift]:
        owner, old = self.owner, self.old
        self._expression(owner.written.type, owner.label)
        if owner.written.value is not None:
            before = (old.written.value, old.type) if old and old.written.value else None
            self._value(owner.written.value, owner.type, before, owner.label)
        return self.found

    def _value(self, node: Node, type: Type, before: Before, path: str) -> list[Edit]:
        if isinstance(type, StructType) and not type.struct.damaged:
            previous = self.lineage.earlier_structs.get(type.struct)
            old = before[0] if before and previous and before[1] is previous.type else None
            return self._struct(node, type.struct, old, path, set())
        if isinstance(type, ArrayType) and isinstance(node, List):
            return self._array(node, type, before, path)
        return self._expression(node, path)

    def _array(self, node: List, type: ArrayType, before: Before, path: str) -> list[Edit]:
        if not isinstance(type.element, ArrayType | StructType):
            return self._expression(node, path)
        olds: dict[int, Before] = {}
        if before and isinstance(old := before[0], List) and isinstance(old_type := before[1], ArrayType):
            pairs = self.pairing.elements(old, old_type.element, node, type.element)
            olds = {at: (old.items[old_at], old_type.element) for at, old_at in pairs.items()}
        edits = []
        for at, item in enumerate(node.items):
            edits += self._value(item, type.element, olds.get(at), f"{path}[{at}]")
        return edits

    def _struct(self, node: Node, struct: Struct, old: Node | None, path: str, named: set[str]) -> list[Edit]:
        """`named` are the fields that an override gives."""
        if isinstance(node, NamedList):
            return self._named(node, struct, old, path)
        if not isinstance(node, List):
            return self._conversion(node, struct, old, path, named)
        previous, base = self.lineage.earlier_structs.get(struct), old
        while isinstance(base, NamedList):
            base = base.base
        if previous and isinstance(base, List):
            moved = next(self.pairing.moved(base, previous, struct), None)
            if moved is not None and (stale := self.pairing.staleness(base, previous, node, struct)):
                return self._shifted(node, struct, base, moved, stale, path)
        given = written_fields(base if isinstance(base, List) else old, previous) if previous else {}
        edits = []
        for field, item in zip(struct.fields, node.items, strict=False):
            edits += self._field(item, field, given, path)
        return edits

    def _field(self, node: Node, field: Field, given: dict[Field, Node], path: str) -> list[Edit]:
        previous = self.lineage.predecessors.get(field)
        before = (given[previous], previous.type) if previous and previous in given else None
        return self._value(node, field.type, before, f"{path}.{field.short_name}")

    # Positional lists

    def _shifted(self, node: List, struct: Struct, old: List, at: int, stale: Stale, path: str) -> list[Edit]:
        previous = self.lineage.earlier_structs[struct]
        start, fields = len(self.found), previous.fields[: len(node.items)]
        unclear = next((field for field in fields if field in self.lineage.unclear), None)
        is_edited = stale.witness is not None
        at = stale.witness if stale.witness is not None else unclear.position if unclear else at
        shift = self._note("list", node.items[at], node, path, struct, fields[at])
        shift.now = struct.fields[at] if at < len(struct.fields) else None
        items = [with_parentheses(self.owner, item) for item in node.items]
        given, texts = written_fields(old, previous), {}
        for index, field in enumerate(fields):
            if successor := self.lineage.successors.get(field):
                edits = self._field(node.items[index], successor, given, path)
                texts[successor.position] = index, edited(self._span(items[index]), edits)
        if unclear or is_edited:
            for inner in self.found[start + 1 :]:
                inner.edit, inner.obstacle = None, inner.obstacle or shift
            shift.obstacle = "edited" if is_edited else "unclear"
            return []
        text = self._layout(items).write(self._arranged(node, struct, texts))
        if len(texts) <= len(items) and _has_words(text, words(self.owner, node)):
            # Equal values changed places, so the list says what it said.
            self.found[start:] = [inner for inner in self.found[start:] if inner.obstacle]
            return []
        shift.edit = Edit(shift.extent, text)
        return [shift.edit]

    def _arranged(
        self, node: List, struct: Struct, texts: dict[int, tuple[int, str]]
    ) -> list[tuple[int | None, str]]:
        """The items by their new positions; with names, if a field between them cannot be passed."""
        parts: list[tuple[int | None, str]] = []
        for at, field in enumerate(struct.fields[: max(texts, default=-1) + 1]):
            if at in texts:
                parts.append(texts[at])
            elif (text := default_literal(field, self.owner, self._quote(node))) is not None:
                parts.append((None, text))
            else:
                return [(old, f".{struct.fields[at].short_name} = {x}") for at, (old, x) in texts.items()]
        return parts

    def _quote(self, node: List) -> str:
        initials = (words(self.owner, Node(item.first, item.first))[0][0] for item in node.items)
        return next((initial for initial in initials if initial in "'\""), '"')

    # Names of fields

    def _named(self, node: NamedList, struct: Struct, old: Node | None, path: str) -> list[Edit]:
        previous = self.lineage.earlier_structs.get(struct)
        given = written_fields(old, previous) if previous else {}
        names = {entry.field for group in node.groups for entry in group}
        edits = self._struct(node.base, struct, old, path, names) if node.base else []
        olds = old.groups if isinstance(old, NamedList) else []
        for index, group in enumerate(node.groups):
            # An entry that a later list overrides is compared with its own earlier text.
            own = written_fields(NamedList(0, 0, None, olds[index : index + 1]), previous) if previous else {}
            edits += self._entries(group, struct, given | own, path, names)
        return edits

    def _entries(
        self, entries: list[Entry], struct: Struct, given: dict[Field, Node], path: str, names: set[str]
    ) -> list[Edit]:
        edits: dict[int, list[Edit]] = {}
        dropped = []
        for at, entry in enumerate(entries):
            field, name = struct.find_field(entry.field), Node(entry.first, entry.first + 1)
            old = None if field else self.lineage.old_field(struct, entry.field)
            renamed = self.lineage.successors.get(old) if old else None
            edits[at] = []
            if old and renamed and renamed.short_name not in names:
                field, shift = renamed, self._note("entry", name, name, path, struct, old)
                edits[at] = self._rename(shift, name.last)
            elif old in self.lineage.unclear:
                self._note("entry", name, entry, path, struct, old).obstacle = "unclear"
            elif old and not renamed:
                dropped.append(self._note("entry", name, entry, path, struct, old))
                del edits[at]
                continue
            if field:
                edits[at] += self._field(entry.value, field, given, path)
        if not dropped:
            return [edit for own in edits.values() for edit in own]
        parts = [(at, edited(self._span(entries[at]), own)) for at, own in edits.items()]
        braces = self._span(Node(entries[0].first - 1, entries[-1].last + 1))
        edit = Edit(braces, self._layout(list(entries)).write(parts))
        for shift in dropped:
            shift.edit = edit
        return [edit]

    def _expression(self, node: Node, path: str) -> list[Edit]:
        if not self.may_be_stale or node.first == node.last:
            return []
        edits = []
        for step, old in self.accesses.stale(self.owner, node):
            shift = self._note("step", step, step, path, self.lineage.later_structs[old.struct], old)
            edits += self._rename(shift, step.last)
        return edits

    def _rename(self, shift: Shift, token: int) -> list[Edit]:
        if shift.successor is None:
            shift.obstacle = self.lineage.loss(shift.old)
            return []
        shift.edit = Edit(self._span(Node(token, token)), shift.successor.short_name)
        return [shift.edit]

    # Conversions, which match the fields of two structs by name

    def _conversion(
        self, node: Node, struct: Struct, old: Node | None, path: str, named: set[str]
    ) -> list[Edit]:
        edits = self._expression(node, path)
        while isinstance(old, NamedList):
            old = old.base
        if old is None or not is_place(node) or not self.pairing.same_text(old, node):
            return edits
        types = self.accesses.types(self.owner, node)
        if len(types) != 1 or not isinstance(source := types[0], StructType):
            return edits
        text = edited(self._span(node), edits)
        place = f"({text})" if isinstance(node, Unary) else text
        conversion = Conversion(self.lineage, self.owner)
        override = conversion.override(place, source.struct, struct, named)
        if not conversion.lost:
            return edits
        field, obstacle = max(conversion.lost, key=lambda loss: loss[1] is not None)
        shift = self._note("conversion", node, node, path, field.struct, self.lineage.predecessors[field])
        if obstacle:
            shift.obstacle = obstacle
            return edits
        shift.edit = Edit(shift.extent, f"{text} {override}")
        return [shift.edit]

    def _note(
        self,
        kind: Literal["list", "entry", "step", "conversion"],
        shown: Node,
        extent: Node,
        path: str,
        struct: Struct,
        old: Field,
    ) -> Shift:
        successor = self.lineage.successors.get(old)
        self.found.append(
            Shift(kind, self._span(shown), self._span(extent), self.owner, path, struct, old, successor)
        )
        return self.found[-1]

    def _span(self, node: Node) -> Span:
        return self.owner.unit.span_of(node)

    def _layout(self, items: list[Node]) -> ListLayout:
        return ListLayout(self.owner.unit.tree.tokens, items)


def _has_words(text: str, expected: list[str]) -> bool:
    return [word for word in Tokens(text).words if word] == expected
