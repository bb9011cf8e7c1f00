"""Finds the text that was written for a struct as it used to be, and the edits that bring it up to date."""

from collections import Counter
from collections.abc import Collection, Sequence

from ddllint.ddl.changes.default_literals import is_default
from ddllint.ddl.changes.facts import Kind, Obstacle, Shift
from ddllint.ddl.changes.field_accesses import FieldAccesses, OldField, old_field
from ddllint.ddl.changes.field_map import FieldMap
from ddllint.ddl.changes.matching import Item, match_items
from ddllint.ddl.changes.retyping import Need, Retyping
from ddllint.ddl.changes.stale_reads import ReadWalk
from ddllint.ddl.changes.staleness import ListVersions, Stale
from ddllint.ddl.changes.walk import Before, Effects, Initializer, is_misfit
from ddllint.ddl.changes.written import is_braced, is_same_text, scalar_items, spelling, written_fields
from ddllint.ddl.semantics.definitions import ArrayType, Field, Member, Struct, StructType
from ddllint.ddl.semantics.places import is_blank, is_place
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import added_dimensions
from ddllint.ddl.syntax.nodes import Entry, List, NamedList, Node, Number, String, base_of
from ddllint.lint.finding import Edit
from ddllint.lint.fixes import edited_span


class Walk(ReadWalk):
    """Goes through one definition beside its earlier version, with the types of both.

    Each method gives the edits for its part, so that a list's edit has those of its items in it.
    """

    def run(self) -> list[Edit]:
        owner, old, value = self.owner, self.pair.old, self.owner.written.value
        is_same_type = old is not None and is_same_text(old, old.written.type, owner, owner.written.type)
        before = Before(old.written.type, old.type, True) if old and is_same_type else None
        edits = self._expression(owner.written.type, before, owner.label)
        before = Before(old.written.value, old.type) if old and old.written.value else None
        if before and (value is None or added_dimensions(before.type, owner.type)):
            self.pair.edited.add(before.node)
            before = None
        if value:
            edits += self._value(value, owner.type, before, owner.label)
        return edits

    def _value(self, node: Node, type: Type, before: Before | None, path: str) -> list[Edit]:
        if before and not before.is_verbatim and self._is_same_text(before.node, node):
            before = Before(before.node, before.type, True)
            if not self.pair.verbatim or self.pair.verbatim[-1][0].last < node.first:
                self.pair.verbatim.append((node, before.node))
        if isinstance(type, StructType) and not type.struct.damaged:
            return self._struct(node, type.struct, before, path)
        if isinstance(type, ArrayType) and isinstance(node, List):
            return self._array(node, type, before, path)
        if before and not before.is_verbatim and not _is_same_literal(before.node, node):
            self.pair.edited.add(before.node)
        return self._expression(node, before, path)

    def _array(self, node: List, type: ArrayType, before: Before | None, path: str) -> list[Edit]:
        olds: dict[int, Before] = {}
        if before and isinstance(old := before.node, List) and isinstance(old_type := before.type, ArrayType):
            if before.is_verbatim and not self._may_need_edits(type.element):
                return []
            pairs = self._elements(old, node, (old_type.element, type.element), before.is_verbatim)
            olds = {
                at: Before(old.items[was], old_type.element, before.is_verbatim) for at, was in pairs.items()
            }
        elif before:
            self.pair.edited.add(before.node)
        edits = []
        for at, item in enumerate(node.items):
            edits += self._value(item, type.element, olds.get(at), f"{path}[{at}]")
        return edits

    def _elements(self, old: List, new: List, types: tuple[Type, Type], is_verbatim: bool) -> dict[int, int]:
        if is_verbatim:
            return {at: at for at in range(len(new.items))}
        olds = [Item(self.keys[0], item) for item in old.items]
        news = [Item(self.keys[1], item) for item in new.items]
        pairs = match_items(olds, news, types, True)
        if not len(pairs) == len(olds) == len(news) or any(at != was for at, was in pairs.items()):
            self.pair.rows[old] = {was: at for at, was in pairs.items()}
        return pairs

    def _may_need_edits(self, type: Type) -> bool:
        """Whether an unchanged item of a type is worth a visit."""
        return self.may_be_stale or isinstance(type, ArrayType | StructType)

    def _struct(self, node: Node, struct: Struct, before: Before | None, path: str) -> list[Edit]:
        fields = None
        if before and isinstance(before.type, StructType):
            fields = self.lineage.fields(before.type.struct, struct)
        if before and (fields is None or not self._has_same_base(before, node)):
            self.pair.edited.add(before.node)
        if before and is_braced(node):
            self.pair.followed.append(before.node)
        olds = self.context.old_lists
        if olds and not before and olds.get((struct.name, self.keys[1].exact(node))):
            self.moved_until = max(self.moved_until, node.last)
        given = written_fields(before.node, fields.old) if before and fields else {}
        part = Initializer(struct, path, fields, before if fields else None, given, set())
        edits = self._initializer(node, part, set())
        if before and not before.is_verbatim:
            self.pair.edited.update(item for item in given.values() if item not in part.used)
        return edits

    def _has_same_base(self, before: Before, node: Node) -> bool:
        """Whether the fields that are not spelt out come from the same place: defaults, zeros or a copy."""
        if before.is_verbatim:
            return True
        old, new = (None if isinstance(base, List) else base for base in map(base_of, (before.node, node)))
        return self._is_same_text(old, new)

    def _initializer(self, node: Node, part: Initializer, named: set[str]) -> list[Edit]:
        """`named` are the fields that an override gives."""
        if isinstance(node, NamedList):
            return self._named(node, part)
        if isinstance(node, List):
            return self._positional(node, part, bool(named))
        return self._conversion(node, part, named)

    # The value of one field

    def _field(self, item: Node, field: Field, part: Initializer) -> list[Edit]:
        """For an item whose type needs nothing: it is the same, or the author has adapted the item."""
        old = part.fields.predecessors.get(field) if part.fields else None
        before = self._earlier_item(old, part)
        path = f"{part.path}.{field.short_name}"
        if before and old and part.fields and old in part.fields.retyped:
            growth = added_dimensions(old.type, field.type)
            if is_blank(before.node) and not isinstance(field.type, StructType):
                self.pair.edited.add(before.node)  # It means "nothing" for either type.
            elif growth == 1 and isinstance(field.type, ArrayType) and (only := _only_item(item)):
                return self._value(only, field.type.element, before._replace(is_verbatim=False), f"{path}[0]")
            elif growth == -1 and isinstance(old.type, ArrayType) and (only := _only_item(before.node)):
                before = Before(only, old.type.element)
            elif growth and not is_place(item):
                self.pair.edited.add(before.node)
                before = None
        return self._value(item, field.type, before, path)

    def _earlier_item(self, old: Field | None, part: Initializer) -> Before | None:
        if old is None or part.old is None:
            return None
        if old not in part.given:
            self.pair.edited.add((part.old.node, old))
            return None
        part.used.add(part.given[old])
        return Before(part.given[old], old.type)

    def _need(self, item: Node, old: Field, part: Initializer) -> Need:
        fields, given = part.fields, part.given
        if fields is None or old not in fields.retyped:
            return None
        is_untouched = old in given and self.keys[0].exact(given[old]) == self.keys[1].exact(item)
        is_verbatim = old in given and self._is_same_text(given[old], item)
        retyping = Retyping(self.lineage.new, FieldAccesses(self.owner, self.lineage, is_verbatim))
        return retyping.need(item, old.type, fields.successors[old].type, is_untouched)

    def _carried(self, item: Node, old: Field, need: Need, part: Initializer) -> list[Edit]:
        """The edits that make an item, written for an old field, fit its successor."""
        assert part.fields is not None
        new = part.fields.successors[old]
        if need is None:
            return self._field(item, new, part)
        before, path = self._earlier_item(old, part), f"{part.path}.{new.short_name}"
        if need == "wrap":
            assert isinstance(new.type, ArrayType)
            return [self.rewriter.wrapped(item, self._value(item, new.type.element, before, path))]
        assert isinstance(item, List) and isinstance(old.type, ArrayType)
        only = _only_item(before.node) if before else None
        if before and only is None:
            self.pair.edited.add(before.node)
        inner = Before(only, old.type.element) if only else None
        return [self.rewriter.unwrapped(item, self._value(item.items[0], new.type, inner, path))]

    # Positional lists

    def _positional(self, node: List, part: Initializer, is_overridden: bool) -> list[Edit]:
        base = base_of(part.old.node) if part.old else None
        if isinstance(base, List):
            part = self._with_old_list(node, base, part, is_overridden)
        fields, given = part.fields, part.given
        if fields and fields.moved and given and node.items:
            is_verbatim = part.is_verbatim or self._is_same_text(base, node)
            versions = ListVersions(self.keys, fields, given, node.items)
            if stale := versions.staleness(is_verbatim):
                if node in self.keys[1].ambiguous:
                    stale = stale._replace(is_certain=False)
                return self._shifted(node, stale, part)
            if not is_verbatim and versions.is_undecided():
                self.pair.unpaired.append(self._span(node))
        if not given and node.items and any(one.moved for one in self.lineage.maps_into(part.struct)):
            self._without_version(node, part)
        is_plain = fields is not None and part.is_verbatim and not (fields.has_changed or self.may_be_stale)
        edits = []
        for field, item in zip(part.struct.fields, node.items, strict=False):
            if not is_plain:
                edits += self._in_place(item, field, part)
            elif isinstance(field.type, ArrayType | StructType):
                edits += self._field(item, field, part)
        return edits

    def _with_old_list(self, node: List, old: List, part: Initializer, is_overridden: bool) -> Initializer:
        """Compare a list with its earlier version alone, and not with the named lists that override that."""
        assert part.old is not None and part.fields is not None
        struct = part.fields.old
        if is_misfit(old, struct, self.context.misfits):
            self.pair.edited.add(part.old.node)
            return part._replace(fields=None, old=None, given={})
        if not part.is_verbatim:
            self.pair.lists[node] = old
        return part._replace(given=written_fields(old, struct)) if is_overridden else part

    def _without_version(self, node: List, part: Initializer) -> None:
        """It is new, unless it was moved or copied, as from `T t = {{1, 2}};` to `S s = {1, 2};`."""
        keys = self.keys[1]
        for fields in self.lineage.maps_into(part.struct):
            if not self._had_such_list(node, fields):
                continue
            versions = ListVersions((keys, keys), fields, written_fields(node, fields.old), node.items)
            if stale := versions.staleness(True):
                self._admit(self._list_shift(node, stale, fields, part), "relocated", None, asks=False)
                return
        self.pair.unpaired.append(self._span(node))

    def _had_such_list(self, node: List, fields: FieldMap) -> bool:
        """Whether an old list had just these items, and not by chance.

        After two fields are swapped, a new `{ 0, 1 }` may well equal an old row. So a list counts if it has
        a text, or an item for each field of only the old struct, or if that row is gone from its place.
        """
        keys = self.keys[1]
        is_gone = self.context.old_lists.get((fields.old.name, keys.exact(node)))
        has_text = any(isinstance(leaf, str) for leaf in keys.leaves(node))
        is_full = len(node.items) == len(fields.old.fields) != len(fields.new.fields)
        if has_text or is_full or node.last <= self.moved_until:
            return is_gone is not None
        return bool(is_gone)

    def _list_shift(self, node: List, stale: Stale, fields: FieldMap, part: Initializer) -> Shift:
        at = stale.witness
        shift = self._shift("list", node.items[at], node, OldField(fields, stale.field), part)
        shift.now = part.struct.fields[at] if at < len(part.struct.fields) else None
        return shift

    def _in_place(self, item: Node, field: Field, part: Initializer) -> list[Edit]:
        fields = part.fields
        if fields is None:
            return self._value(item, field.type, None, f"{part.path}.{field.short_name}")
        old = fields.predecessors.get(field)
        if old in fields.retyped:
            if old and (need := self._need(item, old, part)):
                return self._retyped("list", item, OldField(fields, old), need, part)
        elif old in part.given and part.is_verbatim and not self._may_need_edits(field.type):
            return []
        return self._field(item, field, part)

    def _retyped(self, kind: Kind, item: Node, old: OldField, need: Need, part: Initializer) -> list[Edit]:
        shift = self._shift(kind, item, item, old, part)
        shift.now = shift.successor
        if not self._admit(shift, _obstacle_of(need), part.given.get(shift.old)):
            return []
        (shift.edit,) = self._carried(item, shift.old, need, part)
        shift.effects = _effects_of(need, shift.old)
        return [shift.edit]

    def _shifted(self, node: List, stale: Stale, part: Initializer) -> list[Edit]:
        fields, given = part.fields, part.given
        assert fields is not None and part.old is not None and self.pair.old is not None
        items = dict(zip(fields.old.fields, node.items, strict=False)) if stale.is_certain else {}
        gone = self._without_successor(fields, items)
        retyped = [field for field in items if field in fields.retyped and field not in gone]
        needs = {field: self._need(items[field], field, part) for field in retyped}
        obstacle = self._obstacle(fields, items, gone, given) if stale.is_certain else "edited"
        if stuck := [field for field, need in needs.items() if need == "unconvertible"]:
            stale, obstacle = Stale(stuck[0].position, stuck[0], True), "unconvertible"
        shift = self._list_shift(node, stale, fields, part)
        written, user = (items, self.owner) if items else (given, self.pair.old)
        asks = bool(fields.unclear) and any(self._asks(fields, *one, user) for one in written.items())
        if not self._admit(shift, obstacle, part.old.node, asks):
            return []
        placed: dict[int, tuple[int, Sequence[Edit]]] = {}
        effects: Effects = [(field, "deleted") for field in gone]
        for field, item in items.items():
            if field in gone:
                continue
            successor, need = fields.successors[field], needs.get(field)
            is_plain = part.is_verbatim and field not in needs and not self._may_need_edits(successor.type)
            inner = () if is_plain else self._carried(item, field, need, part)
            placed[successor.position] = field.position, inner
            effects += _effects_of(need, field)
            if successor.position != field.position:
                effects.append((field, "moved"))
        text, skipped, is_padded = self.rewriter.rearranged(node, part.struct, placed)
        shift.edit = Edit(shift.extent, text)
        effects += [(field, "padded" if is_padded else "rewritten") for field in skipped]
        shift.effects = self.shared_effects.setdefault(tuple(effects), effects)
        return [shift.edit]

    def _without_successor(self, fields: FieldMap, items: dict[Field, Node]) -> list[Field]:
        """The fields whose items have no place: those that are gone, and merged ones that have no value."""
        merged = fields.merged
        return [
            field
            for field, item in items.items()
            if field not in fields.successors or (field in merged and is_default(item, self.owner, field))
        ]

    def _obstacle(
        self, fields: FieldMap, items: dict[Field, Node], gone: list[Field], given: dict[Field, Node]
    ) -> Obstacle | None:
        if fields.merged and _compete(fields, items.keys() - gone):
            return "merged"
        if self.context.needed and not self.context.needed.isdisjoint(items):
            return "needed"
        for field in gone:
            # `dropped` covers what the field had, and nothing that was added to it since.
            had = _spellings(self.keys[0].owner, given[field]) if field in given else Counter()
            if _spellings(self.owner, items[field]) - had:
                return "edited"
        return None

    # Names of fields

    def _named(self, node: NamedList, part: Initializer) -> list[Edit]:
        names = {entry.field for group in node.groups for entry in group}
        edits = self._initializer(node.base, part, names) if node.base else []
        olds = part.old.node.groups if part.old and isinstance(part.old.node, NamedList) else []
        for index, group in enumerate(node.groups):
            # An entry that a later list overrides is compared with its own earlier text.
            own = NamedList(0, 0, None, olds[index : index + 1] if len(olds) == len(node.groups) else [])
            given = part.given | written_fields(own, part.fields.old) if part.fields else {}
            edits += self._entries(group, part._replace(given=given))
        return edits

    def _entries(self, entries: list[Entry], part: Initializer) -> list[Edit]:
        stale = {entry.field: old for entry in entries if (old := self._old_field(entry, part))}
        current = {entry.field for entry in entries} - stale.keys()
        edits: dict[int, list[Edit]] = {}
        dropped = []
        for at, entry in enumerate(entries):
            old = stale.get(entry.field)
            if old is None or (old.successor and old.successor.short_name in current):
                edits[at] = self._current_entry(entry, part)
                continue
            shift = self._shift("entry", Node(entry.first, entry.first + 1), entry, old, part)
            if not self._without_successor(old.fields, {old.field: entry.value}):
                edits[at] = self._renamed_entry(shift, entry, entries, part._replace(fields=old.fields))
                continue
            asks = self._asks(old.fields, old.field, entry.value, self.owner)
            is_needed = old.field in self.context.needed
            if self._admit(shift, "needed" if is_needed else None, part.given.get(old.field), asks):
                dropped.append(shift)
            else:
                edits[at] = []
        if not dropped:
            return [edit for own_edits in edits.values() for edit in own_edits]
        edit = self.rewriter.with_entries(entries, edits)
        for shift in dropped:
            shift.edit, shift.effects = edit, [(shift.old, "deleted")]
        return [edit]

    def _old_field(self, entry: Entry, part: Initializer) -> OldField | None:
        """The field that an entry was written for, if its name means another now, or none."""
        fields, given, now = part.fields, part.given, part.struct.find_field(entry.field)
        old = fields.old.find_field(entry.field) if fields else None
        if fields is None or old is None:
            return old_field(self.lineage, part.struct, entry.field, False)
        if now is None:
            return OldField(fields, old)
        if fields.successors.get(old) is now or old not in given:
            return None
        # The name has passed to another field, so only the value shows which one is meant.
        key, predecessor = self.keys[1].exact(entry.value), fields.predecessors.get(now)
        is_current = (
            predecessor in given and not part.is_verbatim and self.keys[0].exact(given[predecessor]) == key
        )
        return OldField(fields, old) if self.keys[0].exact(given[old]) == key and not is_current else None

    def _current_entry(self, entry: Entry, part: Initializer) -> list[Edit]:
        field = part.struct.find_field(entry.field)
        old = part.fields.predecessors.get(field) if part.fields and field else None
        if old and part.fields and (need := self._need(entry.value, old, part)):
            return self._retyped("entry", entry.value, OldField(part.fields, old), need, part)
        return self._field(entry.value, field, part) if field else []

    def _renamed_entry(self, shift: Shift, entry: Entry, group: list[Entry], part: Initializer) -> list[Edit]:
        fields = part.fields
        assert shift.successor is not None and fields is not None
        need = self._need(entry.value, shift.old, part)
        obstacle = _obstacle_of(need)
        if shift.old in fields.merged:
            items = written_fields(NamedList(0, 0, None, [group]), fields.old)
            if _compete(fields, items.keys() - self._without_successor(fields, items)):
                obstacle = "merged"
        if not self._admit(shift, obstacle, part.given.get(shift.old)):
            return []
        name = Edit(self._span(Node(entry.first + 1, entry.first + 1)), shift.successor.short_name)
        inner = self._carried(entry.value, shift.old, need, part)
        shift.edit = Edit(shift.extent, edited_span(shift.extent, [name, *inner])) if inner else name
        shift.effects = [(shift.old, "renamed"), *_effects_of(need, shift.old)]
        return [shift.edit]


def _compete(fields: FieldMap, olds: Collection[Field]) -> bool:
    """Whether two of some old fields have one successor."""
    return len({fields.successors[old] for old in olds}) < len(olds)


def _spellings(owner: Member, node: Node) -> Counter[object]:
    return Counter(spelling(owner, item) for item in scalar_items(node))


def _is_same_literal(old: Node, new: Node) -> bool:
    return isinstance(old, Number | String) and isinstance(new, Number | String) and old.value == new.value


def _only_item(node: Node) -> Node | None:
    return node.items[0] if isinstance(node, List) and len(node.items) == 1 else None


def _obstacle_of(need: Need) -> Obstacle | None:
    return "unconvertible" if need == "unconvertible" else None


def _effects_of(need: Need, field: Field) -> Effects:
    return [(field, "wrapped" if need == "wrap" else "unwrapped")] if need else []
