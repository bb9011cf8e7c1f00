"""Finds the expressions that read a field by its old name: after `.` or `->`, or in a conversion."""

from ddllint.ddl.changes.conversions import Conversion
from ddllint.ddl.changes.facts import Obstacle
from ddllint.ddl.changes.field_accesses import FieldAccesses, OldField, StaleStep
from ddllint.ddl.changes.walk import Before, Initializer, WalkState
from ddllint.ddl.semantics.definitions import StructType
from ddllint.ddl.semantics.places import is_place
from ddllint.ddl.syntax.nodes import Node, Number, Unary, base_of
from ddllint.lint.finding import Edit
from ddllint.lint.fixes import edited_span


class ReadWalk(WalkState):
    def _expression(self, node: Node, before: Before | None, path: str) -> list[Edit]:
        if not self.may_be_stale or node.first == node.last:
            return []
        accesses = FieldAccesses(self.owner, self.lineage, before is not None and before.is_verbatim)
        found = accesses.stale(node, self.context.failed_steps)
        return [edit for stale in found if (edit := self._step(stale, before, path))]

    def _step(self, stale: StaleStep, before: Before | None, path: str) -> Edit | None:
        step, old, following = stale
        part = Initializer(old.fields.new, path, old.fields, None, {}, set())
        shift, last = self._shift("step", step, step, old, part), step.last
        obstacle: Obstacle | None = None
        if old.field in old.fields.merged:
            obstacle = "merged"
        elif abs(old.added_dimensions) > 1:
            obstacle = "unconvertible"
        elif old.added_dimensions < 0 and following:
            is_first = isinstance(following.index, Number) and following.index.value == 0
            last, obstacle = following.last, None if is_first else "unconvertible"
        has_its_name = old.successor is not None and old.successor.short_name == step.field
        if old.added_dimensions < 0 and last == step.last and has_its_name:
            return None  # It reads the value that the array had, which fits if its reader was unwrapped too.
        if old.successor is None:
            self.context.needed.add(old.field)
        if not self._admit(shift, obstacle if old.successor else "removed", before.node if before else None):
            return None
        assert old.successor is not None
        text = f"{old.successor.short_name}[0]" if old.added_dimensions > 0 else old.successor.short_name
        shift.edit, shift.effects = Edit(self._span(Node(step.last, last)), text), [(old.field, "renamed")]
        return shift.edit

    def _conversion(self, node: Node, part: Initializer, named: set[str]) -> list[Edit]:
        old = base_of(part.old.node) if part.old else None
        is_verbatim = old is not None and self._is_same_text(old, node)
        edits = self._expression(node, Before(old, part.struct.type, is_verbatim) if old else None, part.path)
        if not (old and part.old and part.fields and self.pair.old and is_verbatim and is_place(node)):
            return edits
        types = [
            *FieldAccesses(self.pair.old).types(old),
            *FieldAccesses(self.owner, self.lineage, True).types(node),
        ]
        structs = [type.struct for type in types if isinstance(type, StructType)]
        source = self.lineage.fields(*structs) if len(types) == len(structs) == 2 else None
        if source is None:
            return edits
        text, conversion = edited_span(self._span(node), edits), Conversion(self.lineage, self.owner)
        override = conversion.override(
            f"({text})" if isinstance(node, Unary) else text, source, part.fields, named
        )
        self.context.needed.update(conversion.needed)
        if not conversion.lost:
            return edits
        fields, field, obstacle = max(
            conversion.lost, key=lambda loss: (loss[1] in loss[0].unclear, bool(loss[2]))
        )
        shift = self._shift("conversion", node, node, OldField(fields, field), part)
        if not self._admit(shift, obstacle, part.old.node):
            return edits
        shift.edit, shift.effects = Edit(shift.extent, f"{text} {override}"), [(field, "renamed")]
        return [shift.edit]
