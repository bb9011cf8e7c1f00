"""Traces a value that differs to the changed definition that caused it."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ddllint.base.data_path import Step
from ddllint.ddl.changes.value_changes import Differ, Difference, has_failed, value_at
from ddllint.ddl.changes.written import children, descendants, is_same_text, written_fields
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.aggregates import Evaluator
from ddllint.ddl.semantics.attempt import Failed
from ddllint.ddl.semantics.definitions import (
    CONSTANT,
    ArrayType,
    Constant,
    Definition,
    Field,
    Member,
    Scope,
    Struct,
    StructType,
    Task,
)
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.places import is_place
from ddllint.ddl.syntax.nodes import Block, List, Name, NamedList, Node, Null


@dataclass
class _Origin:
    """The expression that gives a part its value, as one of the programs has it."""

    model: Model
    # The constant, then each default on the way. The last one has `node`.
    owners: list[Member]
    node: Node | None
    # The definition whose written type `node` fills, and the scope in which its `?` names bind.
    declarer: Member
    binding: Scope
    # If `node` is a larger value that is copied or zeroed: the field names and indexes from there on.
    rest: list[Step] = field(default_factory=list)
    # By depth, each positional list on the way: its owner, itself, its struct, and the position taken.
    lists: dict[int, tuple[Member, List, Struct, int]] = field(default_factory=dict)


# The cause, or the old and new parts at which the search for it goes on.
_Lead = Definition | tuple[Part, Part]
_Place = tuple[Member, tuple[int, ...]]


class Causes:
    def __init__(self, differ: Differ) -> None:
        self.differ = differ
        self._known: dict[tuple[_Place, _Place], Definition] = {}
        self._same: dict[tuple[Node | None, Node | None], bool] = {}
        self._changed_dependencies: dict[Definition, Definition | None] = {}

    def of(self, difference: Difference) -> Definition:
        """A definition of the new program, unless the cause is that one was removed."""
        old, new = difference.old, difference.new
        before, after = difference.parents or (old, new)
        if before and after and self._is_retyped(before.owner, after.owner):
            return after.owner
        if old and new:
            cause = self._moved_in_same_list(old, new) or self._trace(old, new)
            return self._broken_by(cause) if has_failed(old) or has_failed(new) else cause
        if difference.parents is None:
            only = old or new
            assert only is not None
            return only.owner
        old, new = difference.parents
        if isinstance(old.type, StructType) and isinstance(new.type, StructType):
            if old.type.struct.name == new.type.struct.name:
                return new.type.struct
            declarer = _origin(self.differ.new, new).declarer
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
        gone = (one for one in _closure(old) if one.name not in self.differ.new.definitions)
        return self._changed_dependency(cause, cause.written) or next(gone, cause)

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

    def _moved_in_same_list(self, old: Part, new: Part) -> Struct | None:
        """The struct, if a field has moved under a list that has its old text. It spares the trace."""
        if old.parent is None or new.parent is None or old.index == new.index or (field := new.field) is None:
            return None
        (before, was_written), (after, is_written) = old.parent.initializer(), new.parent.initializer()
        if not (was_written and is_written and isinstance(after, List) and isinstance(before, List)):
            return None
        is_filled = len(after.items) > min(old.index, new.index)
        is_same = is_filled and self._same_text(old.owner, before, new.owner, after)
        return field.struct if is_same and str(old.parent.type) == str(new.parent.type) else None

    def _trace(self, old: Part, new: Part) -> Definition:
        """A loop, since a chain of constants may be of any length."""
        visited = {}
        while (key := ((old.owner, old.positions), (new.owner, new.positions))) not in self._known:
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
        before, after = _origin(self.differ.old, old), _origin(self.differ.new, new)
        if struct := self._shifted(before, after):
            return struct
        shared = [b for a, b in zip(before.owners, after.owners, strict=False) if a is self.earlier(b)]
        if not len(shared) == len(before.owners) == len(after.owners):
            return self._filled_otherwise(before, after) or (shared or after.owners)[-1]
        owner = after.owners[-1]
        if not self._same_text(before.owners[-1], before.node, owner, after.node):
            return self._filled_otherwise(before, after) or owner
        return (
            self._source(before, after)
            or self._changed_dependency(after.declarer, after.declarer.written.type)
            or self._changed_dependency(owner, after.node)
            or owner
        )

    def _shifted(self, before: _Origin, after: _Origin) -> Struct | None:
        """The struct in which the field moved, under a list whose items stayed."""
        for depth, (owner, node, struct, at) in after.lists.items():
            old_owner, old, old_struct, old_at = before.lists.get(depth, (owner, node, struct, at))
            if old_struct.name != struct.name and not self._is_changed(struct):
                continue  # The list has another type, and the cause is what gave it that.
            if old_at != at and len(old.items) == len(node.items) > min(at, old_at):
                items = ((old.items[i], node.items[i]) for i in (old_at, at) if i < len(node.items))
                if all(self._same_text(old_owner, one, owner, other) for one, other in items):
                    return struct
        return None

    def _filled_otherwise(self, before: _Origin, after: _Origin) -> Definition | None:
        """For an unchanged value, the type by which another part of it, or a default, now counts."""
        origin = min(before, after, key=lambda origin: len(origin.owners))
        owner = after.owners[len(origin.owners) - 1]
        old = before.owners[len(origin.owners) - 1]
        if not self._same_text(old, old.written.value, owner, owner.written.value):
            return None
        return self._changed_dependency(owner, owner.written)

    def _source(self, before: _Origin, after: _Origin) -> _Lead | None:
        """The first place that an unchanged expression reads, and that holds something else now."""
        if before.node is None or after.node is None:
            return None
        for old_node, node in zip(_places(before.node), _places(after.node), strict=False):
            old, new = _read(before, old_node), _read(after, node)
            if (
                old
                and new
                and (old.owner is not self.earlier(new.owner) or old.data_path.steps != new.data_path.steps)
            ):
                if not isinstance(node, Name):
                    continue  # An index or a pointer in it has changed, and comes next.
                # The name finds another constant: a new one hides the old, or the old is gone.
                return old.owner if old.owner.name not in self.differ.new.definitions else new.owner
            if node is after.node:
                old, new = old and old.get(before.rest), new and new.get(after.rest)
            elif new and isinstance(new.type, ArrayType):
                continue  # Only its address is taken.
            if old and new and any(self.differ.differences(old, new)):
                return old, new
        return None

    def _changed_dependency(self, owner: Member, node: Node | None) -> Definition | None:
        """The nearest changed definition among those that `node`, a part of `owner`, depends on."""
        old = self.earlier(owner)
        is_type = node is owner.written.type and isinstance(old, Member) and not isinstance(node, Block)
        if is_type and isinstance(old, Member) and not self._same_text(old, old.written.type, owner, node):
            return owner
        for used in _used(owner, node, not is_type):
            if used not in self._changed_dependencies:
                self._changed_dependencies[used] = next(filter(self._is_changed, _closure(used)), None)
            if self._changed_dependencies[used]:
                return self._changed_dependencies[used]
        return None

    def _is_changed(self, new: Definition) -> bool:
        old = self.earlier(new)
        if isinstance(old, Struct) and isinstance(new, Struct):
            return list(old.positions) != list(new.positions)
        return old is None or not self._same_text(old, old.node, new, new.node)

    def _same_text(self, old: Definition, before: Node | None, new: Definition, after: Node | None) -> bool:
        if (before, after) not in self._same:
            self._same[before, after] = is_same_text(old, before, new, after)
        return self._same[before, after]


def _origin(model: Model, part: Part) -> _Origin:
    owner, type = part.owner, part.owner.type
    origin = _Origin(model, [owner], owner.written.value, owner, owner.scope)
    for depth, index in enumerate(part.positions):
        node = origin.node
        if isinstance(type, StructType):
            member = type.struct.fields[index]
            if origin.rest or not _enter_field(origin, member, depth):
                origin.rest.append(member.short_name)
            origin.declarer, type = member, member.type
            continue
        assert isinstance(type, ArrayType)
        type = type.element
        if origin.rest or not (node is None or isinstance(node, List)):
            origin.rest.append(index)
        else:
            origin.node = node.items[index] if node and index < len(node.items) else None
    return origin


def _enter_field(origin: _Origin, member: Field, depth: int) -> bool:
    """Move to the expression for a field. False if it is a part of a value that is copied or zeroed."""
    struct, base = member.struct, origin.node
    written = written_fields(base, struct).get(member)
    while isinstance(base, NamedList):
        base = base.base
    if isinstance(base, List) and (written is None or written.first < base.last):
        origin.lists[depth] = origin.owners[-1], base, struct, struct.positions[member.short_name]
    if written is not None:
        origin.node = written
    elif isinstance(base, Null) or (base and is_place(base) and _supplies(origin, base, member)):
        origin.node = base
        return False
    else:
        origin.owners.append(member)
        origin.node, origin.binding = member.written.value, origin.binding if member.late else member.scope
    return True


def _supplies(origin: _Origin, place: Node, member: Field) -> bool:
    """Whether a struct that is converted has the field."""
    source = _read(origin, place)
    return source is None or source.get([member.short_name]) is not None


def _read(origin: _Origin, place: Node) -> Part | None:
    """What a place holds. A task of its own keeps the program's record of what was read as it is."""
    owner = origin.owners[-1]
    task = Task(CONSTANT, owner, place, origin.binding)
    task.late = isinstance(owner, Field)
    try:
        return value_at(Evaluator(origin.model, task).address(place))
    except Failed:
        return None


def _places(node: Node) -> Iterator[Node]:
    """The places in an expression, each before the indexes and pointers that lead to it."""
    if is_place(node):
        yield node
    for child in children(node):
        yield from _places(child)


def _used(owner: Member, node: Node | None, with_structs: bool = True) -> Iterator[Definition]:
    """What the names in a part of a definition mean."""
    parts = [owner.written.type, owner.written.value] if node is owner.written else [node]
    inner = [found for part in parts if part for found in descendants(part)]
    for used, where, _ in owner.type_uses:
        if where in inner and (with_structs or not isinstance(used, Struct)):
            yield used
    for name in inner:
        if isinstance(name, Name) and (constant := names.find_constant(owner.scope, name.text)):
            yield constant
    for name in owner.written.casts if node else ():
        if (
            node
            and node.first <= name.first <= node.last
            and (cast := names.find_type(owner.scope, name.text))
        ):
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
