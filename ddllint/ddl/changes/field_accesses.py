"""Finds the struct that each `.name` and `->name` looks into, also where evaluation stops short of it."""

from collections.abc import Iterator

from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.written import descendants
from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.access_types import addressed, dereferenced, indexable, structs_among
from ddllint.ddl.semantics.definitions import Field, Member, Struct
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import Access, Name, Node, Step, Sum, Unary


class FieldAccesses:
    """Gives types to the expressions of the new program, reading each field's old name as its new one.

    An expression may have several types: a `{…} *` has its members', and a `?` name its bindings'.
    """

    def __init__(self, lineage: Lineage) -> None:
        self.lineage = lineage
        # Where types leave it open, evaluation has seen which struct it is.
        self.failed = {
            (fact._site.unit, fact._site.node.last): fact.struct
            for fact in lineage.new.facts
            if isinstance(fact, facts.UnknownField)
        }

    def stale(self, owner: Member, node: Node) -> Iterator[tuple[Step, Field]]:
        """The steps in `node` that name a field which is gone or renamed, each with that old field."""
        for access in descendants(node):
            if not isinstance(access, Access):
                continue
            for step, structs in self._follow(owner, access)[1]:
                if step.field in self.lineage.stale_names and (old := self._intended(owner, step, structs)):
                    yield step, old

    def _intended(self, owner: Member, step: Step, structs: list[Struct]) -> Field | None:
        """The old field that a step was written for, if its name no longer reaches that field."""
        fields = [field for struct in structs if (field := self._field(struct, step.field))]
        olds = [old for struct in structs if (old := self.lineage.old_field(struct, step.field))]
        new_names = {new.short_name if (new := self.lineage.successors.get(old)) else None for old in olds}
        if len(new_names) == 1 and all(field.short_name != step.field for field in fields):
            return olds[0]
        struct = self.failed.get((owner.unit, step.last))
        return self.lineage.old_field(struct, step.field) if struct else None

    def types(self, owner: Member, node: Node) -> list[Type]:
        """The types that a place or a pointer may have. Empty for any other expression."""
        if isinstance(node, Name):
            scopes = (
                [*owner.late_tasks, owner.scope] if node.late and isinstance(owner, Field) else [owner.scope]
            )
            found = (names.find_constant(scope, node.text) for scope in scopes)
            return list(dict.fromkeys(constant.type for constant in found if constant))
        if isinstance(node, Access):
            return self._follow(owner, node)[0]
        if isinstance(node, Sum):
            return [type for part in node.operands for type in indexable(self.types(owner, part))]
        if isinstance(node, Unary) and node.operator == "&":
            return addressed(self.types(owner, node.operand))
        if isinstance(node, Unary) and node.operator == "*":
            return dereferenced(self.types(owner, node.operand))
        return []

    def _follow(self, owner: Member, node: Access) -> tuple[list[Type], list[tuple[Step, list[Struct]]]]:
        """The types at the end of the steps, and the structs that each named one may look into."""
        types, seen = self.types(owner, node.base), []
        for step in node.steps:
            if step.operator != ".":  # `1[a]` is `a[1]`.
                types = dereferenced(types) or dereferenced(
                    self.types(owner, step.index) if step.index else []
                )
            if step.index is None:
                structs = structs_among(types)
                seen.append((step, structs))
                types = [field.type for struct in structs if (field := self._field(struct, step.field))]
        return types, seen

    def _field(self, struct: Struct, name: str) -> Field | None:
        old = self.lineage.old_field(struct, name)
        return self.lineage.successors.get(old) if old else struct.find_field(name)
