"""Says which values must survive a migration: all but those that the author has changed as well."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from ddllint.ddl.changes.search import ShiftSearch
from ddllint.ddl.changes.written import is_braced, is_same_text
from ddllint.ddl.semantics.affected import Affected
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Member, Pointer, Struct, Task
from ddllint.ddl.semantics.initializers import descent
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part, values_of
from ddllint.ddl.semantics.provenance import Provenance
from ddllint.ddl.semantics.types import BAD, Type
from ddllint.ddl.semantics.values import export, innermost
from ddllint.ddl.verification import EditMapping


class Expectations(EditMapping):
    """From a known state to `after`, which has the searched program's definitions in order."""

    def __init__(self, search: ShiftSearch, after: Model) -> None:
        self.lineage, self._yielded, current = search.lineage, search.yielded, search.lineage.new
        migrated = dict(zip(current.members, after.members, strict=True))
        self._current_structs = dict(zip(after.structs, current.structs, strict=True))
        self._pairs = {pair.old: pair for pair in search.pairs.values() if pair.old}
        super().__init__({old: migrated[pair.new] for old, pair in self._pairs.items()})
        self._provenance = Provenance(self.lineage.old)
        self._reordered = list(self._reordered_arrays())
        # By the identity of an array's value, so that its copies are found too.
        self._rows = {id(part.raw): rows for part, rows in self._reordered}

    def _reordered_arrays(self) -> Iterator[tuple[Part, Mapping[int, int]]]:
        for old, pair in self._pairs.items():
            for node, rows in pair.rows.items():
                if isinstance(old, Constant | Field) and old.written.value:
                    part = Part.of(old).get(descent(old.written.value, old.type, node.first, node.last)[0])
                    if part and part.initializer()[0] is node:
                        yield part, rows

    def fields(self, old: Struct, new: Struct) -> Mapping[int, int] | None:
        found = self.lineage.fields(old, self._current_structs[new])
        return {one.position: other.position for one, other in found.successors.items()} if found else None

    def elements(self, old: Sequence[object]) -> Mapping[int, int] | None:
        return self._rows.get(id(old))

    def may_resize(self, old: ArrayType, new: Type) -> bool:
        return old.length is not None or (isinstance(new, ArrayType) and new.length is not None)

    def may_change_length(self, old: Task) -> bool:
        return self._affected.resizes(ArrayType(BAD, old))

    def may_differ(self, old: Part) -> bool:
        way = [Part.of(old.owner), *old.descent()]
        if old.failed or self._is_redefined(old.owner) or any(map(self._is_edited, way)):
            return True
        if any(map(self._gives_way, way)) or self._is_zeroed_anew(old):
            return True
        inputs = self._provenance.inputs(self._provenance.origin(old))
        if isinstance(old.raw, Pointer) and old.raw.constant:
            inputs.append(Part.of(old.raw.constant))
        return any(part in self._affected for part in inputs)

    def _is_zeroed_anew(self, part: Part) -> bool:
        """The `null` of a whole struct gave a `text` field `""`, and gives `{}` to a `text[]`."""
        if part.field not in self._retyped:
            return False
        return any(one.kind == "null" and not one.part.is_written for one in self._provenance.chain(part))

    def _gives_way(self, part: Part) -> bool:
        """Of fields that have become one, those that hold their default give way to the one that does not.

        That excuses no value which was read from them.
        """
        field, parent = part.field, part.parent
        if field is None or parent is None or field not in self._merged_with or not self._is_default(part):
            return False
        return not all(self._is_default(parent[other.position]) for other in self._merged_with[field])

    def _is_default(self, part: Part) -> bool:
        assert part.field is not None
        if part.field.late:
            return any(origin.field is part.field for origin in self._provenance.chain(part))
        return export(part.raw, part.type) == export(part.field.task.value, part.type)

    @cached_property
    def _retyped(self) -> set[Field]:
        return {old for fields in self.lineage.maps.values() for old in fields.retyped}

    @cached_property
    def _merged_with(self) -> dict[Field, list[Field]]:
        found = {}
        for fields in self.lineage.maps.values():
            for old in fields.merged:
                later = fields.successors
                found[old] = [other for other in fields.merged if later[other] is later[old]]
        return found

    def _is_edited(self, part: Part) -> bool:
        """Whether the author has changed its own text, or the migration leaves that to another state."""
        edited, (node, is_written) = self._pairs[part.owner].edited, part.initializer()
        if node in edited or (part.parent and (part.parent.initializer()[0], part.field) in edited):
            return True
        last = node.first if is_written and is_braced(node) else node.last
        yielded = self._yielded.get(part.owner)
        return yielded is not None and not yielded.isdisjoint(range(node.first, last + 1))

    def _is_redefined(self, old: Member) -> bool:
        """Whether it is gone, or has another default or a type that no list in it accounts for."""
        if old not in self._pairs:
            return True
        key, new = self.lineage.type_key, self._pairs[old].new
        if isinstance(old, Field):
            return old in self._other_defaults
        return key(innermost(old.type)) != key(innermost(new.type)) and not isinstance(
            key(innermost(new.type)), Struct
        )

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
    def _affected(self) -> Affected:
        """The old values that the author has changed, directly or through what they read."""
        model, paired = self.lineage.old, {pair.new for pair in self._pairs.values()}
        # A new constant may hide an old one of its name.
        added = {one.short_name for one in self.lineage.new.constants if one not in paired}
        changed = [part for part, _ in self._reordered]
        for old in model.members:
            if not isinstance(old, Constant | Field):
                continue
            if self._is_redefined(old) or (isinstance(old, Constant) and old.short_name in added):
                changed += values_of(old)
            elif self._pairs[old].edited or old in self._yielded:
                for value in values_of(old):
                    changed += filter(self._is_edited, value.walk(lambda part: part.is_written))
        return Affected(self._provenance, changed, filter(self._has_other_length, model.lengths))

    def _has_other_length(self, task: Task) -> bool:
        old, pair = task.owner, self._pairs.get(task.owner)
        return pair is not None and not is_same_text(old, old.written.type, pair.new, pair.new.written.type)
