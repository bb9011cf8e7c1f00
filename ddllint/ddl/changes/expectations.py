"""Says which values must survive a migration: all but those that the author has changed as well."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from ddllint.ddl.changes.correspondence import Correspondence
from ddllint.ddl.changes.search import ShiftSearch
from ddllint.ddl.changes.written import base_of, descendants, is_same_text
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Member, Struct, Task
from ddllint.ddl.semantics.initializers import descent
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.places import is_place
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import innermost
from ddllint.ddl.syntax.nodes import Name, Node
from ddllint.ddl.verification import EditMapping


class Expectations(EditMapping):
    """From the earlier revision to `after`, which has the searched program's definitions in order."""

    def __init__(self, search: ShiftSearch, after: Model) -> None:
        self.lineage, current = search.lineage, search.lineage.new
        migrated = dict(zip(current.members, after.members, strict=True))
        self._current_structs = dict(zip(after.structs, current.structs, strict=True))
        self._pairs: dict[Member, Correspondence] = {
            pair.old: pair for pair in search.pairs.values() if pair.old
        }
        super().__init__({old: migrated[pair.new] for old, pair in self._pairs.items()})
        self._rows = dict(self._moved_rows())
        self._is_edited_input: dict[tuple[Member, Node], bool] = {}

    def _moved_rows(self) -> Iterator[tuple[int, Mapping[int, int]]]:
        """By the identity of an array's value, so that its copies are found too."""
        for old, pair in self._pairs.items():
            for node, rows in pair.rows.items():
                if isinstance(old, Constant | Field) and old.written.value:
                    part = Part.of(old).get(descent(old.written.value, old.type, node.first, node.last)[0])
                    if part and part.initializer()[0] is node:
                        yield id(part.raw), rows

    def fields(self, old: Struct, new: Struct) -> Mapping[int, int] | None:
        found = self.lineage.fields(old, self._current_structs[new])
        return {one.position: other.position for one, other in found.successors.items()} if found else None

    def elements(self, old: Sequence[object]) -> Mapping[int, int] | None:
        return self._rows.get(id(old))

    def may_resize(self, old: ArrayType, new: Type) -> bool:
        return old.length is not None or (isinstance(new, ArrayType) and new.length is not None)

    def may_change_length(self, old: Task) -> bool:
        return old in self._changed

    def may_differ(self, old: Part) -> bool:
        owner, way = old.owner, [Part.of(old.owner), *old.descent()]
        edited = self._pairs[owner].edited
        if (
            old.failed
            or self._has_other_type(owner)
            or (isinstance(owner, Field) and owner in self._other_defaults)
        ):
            return True
        for part in way:
            if part.initializer()[0] in edited or (
                part.parent and (part.parent.initializer()[0], part.field) in edited
            ):
                return True
        node, is_written = old.initializer()
        if is_written:
            return self._reads_changed(owner, node)
        base = base_of(node)
        if base is not None and is_place(base):
            return owner.task in self._changed
        return any(
            self._has_changed_default(part.field) for part in way if part.field and not part.is_written
        )

    def _has_other_type(self, old: Member) -> bool:
        """Whether a constant's author has given it another type, which no list in it accounts for."""
        key, new = self.lineage.type_key, self._pairs[old].new
        is_other = key(innermost(old.type)) != key(innermost(new.type))
        return is_other and not isinstance(key(innermost(new.type)), Struct)

    def _reads_changed(self, owner: Member, node: Node) -> bool:
        if (owner, node) not in self._is_edited_input:
            used = (one for one in descendants(node) if isinstance(one, Name))
            found = (names.find_constant(owner.scope, name.text) for name in used)
            self._is_edited_input[owner, node] = any(
                one is None or one.task in self._changed for one in found
            )
        return self._is_edited_input[owner, node]

    def _has_changed_default(self, field: Field) -> bool:
        return any(task in self._changed for task in _tasks_of(field))

    @cached_property
    def _other_defaults(self) -> set[Field]:
        """The old fields whose successor has another default, or another type to evaluate it for."""
        return {
            old
            for found in self.lineage.maps.values()
            for old, new in found.successors.items()
            if old in found.retyped or not is_same_text(old, old.written.value, new, new.written.value)
        }

    @cached_property
    def _changed(self) -> set[Task]:
        """The old tasks whose value the author has changed, directly or through what they read."""
        model, paired = self.lineage.old, {pair.new for pair in self._pairs.values()}
        # A new constant may hide an old one of its name.
        added = {one.short_name for one in self.lineage.new.constants if one not in paired}
        readers: dict[Task, list[Task]] = {}
        pending = []
        for member in model.members:
            for task in _tasks_of(member):
                pending += [task] if member.short_name in added or self._is_edited(member) else []
        for task in (*model.lengths, *(task for member in model.members for task in _tasks_of(member))):
            for read in (*task.reads, *(constant.task for constant in task.addressed)):
                readers.setdefault(read, []).append(task)
        pending += [
            task for task in model.lengths if task.owner in self._pairs and self._has_other_length(task)
        ]
        changed = set(pending)
        while pending:
            fresh = set(readers.get(pending.pop(), ())) - changed
            changed |= fresh
            pending += fresh
        return changed

    def _has_other_length(self, task: Task) -> bool:
        old, new = task.owner, self._pairs[task.owner].new
        return not is_same_text(old, old.written.type, new, new.written.type)

    def _is_edited(self, old: Member) -> bool:
        pair = self._pairs.get(old)
        return (
            pair is None
            or bool(pair.edited or pair.rows)
            or old in self._other_defaults
            or self._has_other_type(old)
        )


def _tasks_of(member: Member) -> list[Task]:
    if isinstance(member, Field):
        return [member.task, *member.late_tasks.values()]
    return [member.task] if isinstance(member, Constant) else []
