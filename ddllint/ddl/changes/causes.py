"""Traces a value that differs to the changed definition that caused it."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property

from ddllint.ddl.changes.value_changes import Differ, Difference, has_failed
from ddllint.ddl.changes.written import base_of, descendants, is_braced, is_same_text
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import Constant, Definition, Member, Struct, StructType, Task
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.provenance import Origin, Provenance
from ddllint.ddl.syntax.nodes import Block, List, Name, Node

# The cause, or the old and new parts at which the search for it goes on.
_Lead = Definition | tuple[Part, Part]
_Place = tuple[Task, tuple[int, ...]]


class Causes:
    """Follows the provenance of a value in both programs side by side, to where the text differs."""

    def __init__(self, differ: Differ) -> None:
        self.differ = differ
        self._old, self._new = Provenance(differ.old), Provenance(differ.new)
        self._known: dict[tuple[_Place, _Place], Definition] = {}
        self._same: dict[tuple[Node | None, Node | None], bool] = {}
        self._breakers: dict[Definition, Definition] = {}
        self._changed_in_text: dict[tuple[Member, Node], Definition | None] = {}
        self._nearest_changed: dict[Definition, Definition | None] = {}

    def of(self, difference: Difference) -> Definition:
        """A definition of the new program, unless the cause is that one was removed."""
        old, new = difference.old, difference.new
        before, after = difference.parents or (old, new)
        if before and after and self._is_retyped(before.owner, after.owner):
            return after.owner
        if old and new:
            cause = self._trace(old, new)
            return self._broken_by(cause) if has_failed(old) or has_failed(new) else cause
        if difference.parents is None:
            only = old or new
            assert only is not None
            return only.owner
        old, new = difference.parents
        if isinstance(old.type, StructType) and isinstance(new.type, StructType):
            if old.type.struct.name == new.type.struct.name:
                return new.type.struct
            declarer = _declarer(new)
            return self._changed_dependency(declarer, declarer.written.type) or declarer
        return self._trace(old, new)

    def earlier(self, new: Definition) -> Definition | None:
        """What a definition of the new program was."""
        old = self._earlier_constants.get(new) or self.differ.old.definitions.get(new.name)
        is_another = isinstance(old, Constant) and self.differ.aligner.name_of(old) != new.name
        return None if is_another else old

    def _broken_by(self, cause: Definition) -> Definition:
        """A value that fails cannot be traced. If its text is the same, the cause is what it depends on."""
        old = self.earlier(cause)
        if not isinstance(cause, Member) or old is None or self._is_changed(cause):
            return cause
        if cause not in self._breakers:
            gone = (one for one in _closure(old) if one.name not in self.differ.new.definitions)
            self._breakers[cause] = self._changed_dependency(cause, cause.written) or next(gone, cause)
        return self._breakers[cause]

    @cached_property
    def _earlier_constants(self) -> dict[Definition | None, Definition]:
        return {new: old for old, new in self.differ.aligner.later_constants.items()}

    def _is_retyped(self, old: Member, new: Member) -> bool:
        """Whether a constant names another of the types that both programs have."""
        if self._same_text(old, old.written.type, new, new.written.type):
            return False
        had, has = ({used.name for used, _, _ in one.type_uses} for one in (old, new))
        return (
            had != has
            and had <= self.differ.new.definitions.keys()
            and has <= self.differ.old.definitions.keys()
        )

    def _trace(self, old: Part, new: Part) -> Definition:
        """A loop, since a chain of constants may be of any length."""
        visited = {}
        while (key := ((old.task, old.positions), (new.task, new.positions))) not in self._known:
            step = new.owner if key in visited else self._step(old, new)
            visited[key] = True
            if isinstance(step, Definition):
                self._known[key] = step
            else:
                old, new = step
        self._known.update(dict.fromkeys(visited, self._known[key]))
        return self._known[key]

    def _step(self, old: Part, new: Part) -> _Lead:
        """The cause, or the parts that these ones took their values from."""
        if struct := self._shifted(old, new):
            return struct
        before, after = self._old.origin(old), self._new.origin(new)
        if after.field and before.field is self.earlier(after.field) and before.source and after.source:
            return before.source, after.source
        owner, declarer = new.owner, _declarer(new)
        if not self._is_same_expression(before, after):
            # If the whole text is as it was, a type has made another piece of it, or a default, count.
            is_unedited = self._same_text(old.owner, old.owner.written.value, owner, owner.written.value)
            return (self._changed_dependency(owner, owner.written) if is_unedited else None) or owner
        return (
            self._rebound_name(before, after)
            or self._changed_input(before, after)
            or self._changed_dependency(declarer, declarer.written.type)
            or self._changed_dependency(owner, after.node)
            or owner
        )

    def _shifted(self, old: Part, new: Part) -> Struct | None:
        """The struct in which the part's field, or one around it, has moved under a list that stayed."""
        while old.parent is not None and new.parent is not None:
            if old.index != new.index and old.field and new.field and self._has_same_items(old, new):
                struct = new.field.struct
                # If the list only has another type now, the cause is what gave it that.
                if old.field.struct.name == struct.name or self._is_changed(struct):
                    return struct
            old, new = old.parent, new.parent
        return None

    def _has_same_items(self, old: Part, new: Part) -> bool:
        """Whether the lists around two fields have the same text at both positions."""
        before, after = _positional_items(old), _positional_items(new)
        positions = [at for at in (old.index, new.index) if at < len(after)]
        if len(before) != len(after) or not positions:
            return False
        return all(self._same_text(old.owner, before[at], new.owner, after[at]) for at in positions)

    def _is_same_expression(self, before: Origin, after: Origin) -> bool:
        if before.field or after.field:
            return False
        if "padding" in (before.kind, after.kind):
            return before.kind == after.kind
        return self._same_text(before.part.owner, before.node, after.part.owner, after.node)

    def _rebound_name(self, before: Origin, after: Origin) -> Constant | None:
        """For a name that finds another constant now: the new one that hides the old, or the old if it is gone."""
        for old, new in zip(_named_constants(before), _named_constants(after), strict=False):
            if old and new and old is not self.earlier(new):
                return new if old.name in self.differ.new.definitions else old
        return None

    def _changed_input(self, before: Origin, after: Origin) -> tuple[Part, Part] | None:
        """The first part that an unchanged expression reads, and that holds something else now."""
        earlier: dict[object, Part] = {
            (one.owner, one.data_path.steps): one for one in self._old.inputs(before)
        }
        pairs = [
            (earlier.get((self.earlier(one.owner), one.data_path.steps)), one)
            for one in self._new.inputs(after)
        ]
        # A copy's source is at another path if an index has changed, which goes first, or a field's name.
        for old, new in [*pairs, (before.source, after.source)]:
            if old and new and any(self.differ.differences(old, new)):
                return old, new
        return None

    def _changed_dependency(self, owner: Member, node: Node) -> Definition | None:
        """The nearest changed definition among those that `node`, a part of `owner`, depends on."""
        old = self.earlier(owner)
        is_type = node is owner.written.type and isinstance(old, Member) and not isinstance(node, Block)
        if is_type and isinstance(old, Member) and not self._same_text(old, old.written.type, owner, node):
            return owner
        if (owner, node) not in self._changed_in_text:
            changed = map(self._changed_in_closure, _used(owner, node, not is_type))
            self._changed_in_text[owner, node] = next(filter(None, changed), None)
        return self._changed_in_text[owner, node]

    def _changed_in_closure(self, used: Definition) -> Definition | None:
        if used not in self._nearest_changed:
            self._nearest_changed[used] = next(filter(self._is_changed, _closure(used)), None)
        return self._nearest_changed[used]

    def _is_changed(self, new: Definition) -> bool:
        old = self.earlier(new)
        if isinstance(old, Struct) and isinstance(new, Struct):
            return list(old.positions) != list(new.positions)
        return old is None or not self._same_text(old, old.node, new, new.node)

    def _same_text(self, old: Definition, before: Node | None, new: Definition, after: Node | None) -> bool:
        if (before, after) not in self._same:
            self._same[before, after] = is_same_text(old, before, new, after)
        return self._same[before, after]


def _declarer(part: Part) -> Member:
    """The field or constant whose written type gives the part its own."""
    fields = [inner.field for inner in part.descent() if inner.field]
    return fields[-1] if fields else part.owner


def _positional_items(field: Part) -> list[Node]:
    """The items of the list that fills a field's struct by position, unless the field is filled by name."""
    assert field.parent is not None
    base = base_of(field.parent.initializer()[0])
    if not field.parent.is_written or not isinstance(base, List) or field.initializer()[0].first > base.last:
        return []
    return base.items


def _named_constants(origin: Origin) -> Iterator[Constant | None]:
    """What each name in the origin's expression found. The names in a list belong to its items."""
    if is_braced(origin.node):
        return
    task = origin.part.task
    for node in descendants(origin.node):
        if isinstance(node, Name):
            yield task.bound.get(node) if node.late else names.find_constant(task.owner.scope, node.text)


def _used(owner: Member, node: Node, with_structs: bool = True) -> Iterator[Definition]:
    """What the names in a part of a definition mean."""
    written = owner.written
    for used, where, _ in owner.type_uses:
        if node.first <= where.first <= node.last and (with_structs or not isinstance(used, Struct)):
            yield used
    for name in written.names if node is written else descendants(node):
        if isinstance(name, Name) and (constant := names.find_constant(owner.scope, name.text)):
            yield constant
    for name in written.casts:
        if node.first <= name.first <= node.last and (cast := names.find_type(owner.scope, name.text)):
            yield cast


def _closure(first: Definition) -> Iterator[Definition]:
    """A definition and all that it depends on, nearest first."""
    pending, seen = deque([first]), {first}
    while pending:
        definition = pending.popleft()
        yield definition
        found: list[Definition] = list(definition.fields) if isinstance(definition, Struct) else []
        if isinstance(definition, Member):
            found += _used(definition, definition.written)
        fresh = [other for other in dict.fromkeys(found) if other not in seen]
        pending += fresh
        seen.update(fresh)
