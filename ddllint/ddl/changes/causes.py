"""Finds the edited definition that made a value differ, by following its provenance in both programs."""

from collections.abc import Iterator
from functools import cache, cached_property

from ddllint.ddl.changes.value_changes import Differ, Difference
from ddllint.ddl.changes.written import descendants, is_same_text
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import Constant, Definition, Field, Member, Struct, StructType, Task
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.provenance import Origin, Provenance
from ddllint.ddl.syntax.nodes import Block, List, Name, Node, base_of

# The cause, or the old and new parts at which the search for it goes on.
_Lead = Definition | tuple[Part, Part]


class Causes:
    def __init__(self, differ: Differ) -> None:
        self.differ = differ
        self._old, self._new = Provenance(differ.old), Provenance(differ.new)
        self._known: dict[tuple[Task, tuple[int, ...], Task, tuple[int, ...]], Definition] = {}
        # A table has thousands of changes in one definition.
        self._same_text = cache(is_same_text)
        self._blamed = cache(self._nearest_edit)
        self._mentioned = cache(lambda owner, node: list(dict.fromkeys(_mentioned_in(owner, node))))

    def of(self, difference: Difference) -> Definition:
        """A definition of the new program, unless the cause is that one was removed."""
        old, new = difference.old, difference.new
        if not (old and new):
            assert difference.parents is not None
            old, new = difference.parents
            if isinstance(old.type, StructType) and isinstance(new.type, StructType):
                if old.type.struct.name == new.type.struct.name:
                    return new.type.struct
                types = map(self._edit_of_type, [*reversed(new.descent()), Part.of(new.owner)])
                return next(filter(None, types), new.owner)
        cause = self._blamed(self._trace(old, new))
        # In a value that failed, the trace may end at a default that nothing has evaluated.
        is_dead_end = isinstance(cause, Field) and not self._is_removed(cause) and not self._is_edited(cause)
        return self._blamed(new.owner) if is_dead_end else cause

    def earlier(self, new: Definition) -> Definition | None:
        """What a definition of the new program was."""
        old = self._earlier_constants.get(new) or self.differ.old.definitions.get(new.name)
        is_another = isinstance(old, Constant) and self.differ.aligner.name_of(old) != new.name
        return None if is_another else old

    @cached_property
    def _earlier_constants(self) -> dict[Definition | None, Definition]:
        return {new: old for old, new in self.differ.aligner.later_constants.items()}

    def _trace(self, old: Part, new: Part) -> Definition:
        """A loop, since a chain of constants may be of any length."""
        visited = set()
        while (key := (old.task, old.positions, new.task, new.positions)) not in self._known:
            lead = new.owner if key in visited else self._step(old, new)
            visited.add(key)
            if isinstance(lead, Definition):
                self._known[key] = lead
            else:
                old, new = lead
        self._known.update(dict.fromkeys(visited, self._known[key]))
        return self._known[key]

    def _step(self, old: Part, new: Part) -> _Lead:
        if struct := self._shifted(old, new):
            return struct
        before, after = self._old.origin(old), self._new.origin(new)
        if not self._is_same_expression(before, after):
            return new.owner
        for old_input, new_input in zip(self._old.inputs(before), self._new.inputs(after), strict=False):
            if not any(self.differ.differences(old_input, new_input)):
                continue
            if old_input.owner is self.earlier(new_input.owner):
                return old_input, new_input
            if rebound := self._rebound(old_input.owner, new_input.owner):
                return rebound
        # It reads what it read. What is left is a `?` name whose address it takes, its type, or a cast's.
        bound = map(self._rebound, old.task.bound.values(), new.task.bound.values())
        cause = next(filter(None, bound), None) or self._edit_of_type(new)
        return cause or self._first_edit(self._mentioned(new.owner, after.node)) or new.owner

    def _rebound(self, old: Definition | None, new: Definition | None) -> Definition | None:
        """For a name that finds another constant now: the old if it is gone, or the new that hides it."""
        if old is None or new is None or old is self.earlier(new) or old.short_name != new.short_name:
            return None
        return old if self._is_removed(old) else new

    def _is_same_expression(self, before: Origin, after: Origin) -> bool:
        if before.field or after.field:
            return after.field is not None and before.field is self.earlier(after.field)
        if "padding" in (before.kind, after.kind):
            return before.kind == after.kind
        return self._same_text(before.part.owner, before.node, after.part.owner, after.node)

    def _shifted(self, old: Part, new: Part) -> Struct | None:
        """The struct in which the part's field, or one around it, has moved under items that stayed."""
        while old.parent is not None and new.parent is not None:
            if old.index != new.index and old.field and new.field and self._has_same_items(old, new):
                # If the list only has another type now, the cause is what gave it that.
                struct = new.field.struct
                if old.field.struct.name == struct.name or self._is_edited(struct):
                    return struct
            old, new = old.parent, new.parent
        return None

    def _has_same_items(self, old: Part, new: Part) -> bool:
        before, after = _positional_items(old), _positional_items(new)
        positions = [at for at in (old.index, new.index) if at < len(after)]
        if len(before) != len(after) or not positions:
            return False
        return all(self._same_text(old.owner, before[at], new.owner, after[at]) for at in positions)

    def _edit_of_type(self, part: Part) -> Definition | None:
        """What changed a part's type: its declaration, an alias or a length, but not a struct's fields."""
        declarer = _declarer(part)
        old, written = self.earlier(declarer), declarer.written.type
        if isinstance(written, Block) or not isinstance(old, Member):
            return None
        if not self._same_text(old, old.written.type, declarer, written):
            return declarer
        named = self._mentioned(declarer, written)
        return self._first_edit([one for one in named if not isinstance(one, Struct)])

    def _first_edit(self, definitions: list[Definition]) -> Definition | None:
        return next(filter(self._is_edited, map(self._blamed, definitions)), None)

    def _nearest_edit(self, definition: Definition) -> Definition:
        """The definition if it was edited, or else the nearest edited or removed one that it depends on."""
        if self._is_removed(definition):
            return definition
        if edited := next(filter(self._is_edited, _with_dependencies(definition)), None):
            return edited
        earlier = _with_dependencies(self.earlier(definition) or definition)
        return next(filter(self._is_removed, earlier), definition)

    def _is_edited(self, new: Definition) -> bool:
        old = self.earlier(new)
        if isinstance(old, Struct) and isinstance(new, Struct):
            return list(old.positions) != list(new.positions)
        return old is None or not self._same_text(old, old.node, new, new.node)

    def _is_removed(self, old: Definition) -> bool:
        return old.name not in self.differ.new.definitions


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


def _mentioned_in(owner: Member, node: Node) -> Iterator[Definition]:
    """What the names in a piece of a definition mean."""
    inside = range(node.first, node.last + 1)
    yield from (used for used, where, _ in owner.type_uses if where.first in inside)
    for name in owner.written.names if node is owner.written else descendants(node):
        if isinstance(name, Name) and (constant := names.find_constant(owner.scope, name.text)):
            yield constant
    for name in owner.written.casts:
        if name.first in inside and (alias := names.find_type(owner.scope, name.text)):
            yield alias


def _with_dependencies(first: Definition) -> Iterator[Definition]:
    """Nearest first."""
    queue, seen = [first], {first}
    for definition in queue:
        yield definition
        found: list[Definition] = list(definition.fields) if isinstance(definition, Struct) else []
        if isinstance(definition, Member):
            found += _mentioned_in(definition, definition.written)
        if isinstance(definition, Field):
            for task in definition.late_tasks.values():
                found += filter(None, task.bound.values())
        queue += [other for other in dict.fromkeys(found) if other not in seen]
        seen.update(found)
