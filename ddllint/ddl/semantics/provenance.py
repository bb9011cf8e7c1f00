"""Where a part of a value comes from: its origin, the chain of origins behind that, and its inputs.

The engine keeps no record of this. An origin is found by following the initializer down to the part, as the
evaluator did, and inputs by evaluating the one expression again.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from ddllint.base.source import Span
from ddllint.ddl.semantics.aggregates import Evaluator
from ddllint.ddl.semantics.attempt import Failed
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, StructType, Task
from ddllint.ddl.semantics.initializers import item_for
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part, pointed_to
from ddllint.ddl.semantics.places import is_place
from ddllint.ddl.semantics.types import PointerType, Type
from ddllint.ddl.syntax.nodes import List, Node, Null, Number, String, base_of

Kind = Literal["written", "default", "padding", "null", "copy", "conversion"]


class Origin(NamedTuple):
    """How `part` got its value from `node`, an expression in the definition that `part` is in.

    | `kind`       | `node` is                                | `source` is                        |
    | "written"    | its own literal, list or computation     | None                               |
    | "default"    | the expression that leaves `field` out   | the same part of `field`'s default |
    | "padding"    | the list that is shorter than its array  | None                               |
    | "null"       | the `null` that zeroes it, or its holder | None                               |
    | "copy"       | the place that it, or its holder, copies | the part that was copied           |
    | "conversion" | the same, where the types differ         | the part that was converted        |

    `source` is also None if an error hides it, and for an array that a conversion turns into its address.
    """

    kind: Kind
    part: Part
    node: Node
    source: Part | None = None
    field: Field | None = None

    @property
    def span(self) -> Span:
        return self.part.owner.unit.span_of(self.node)

    @property
    def bindings(self) -> dict[str, Constant | None]:
        """For a default, the constant that each of its `?` names found. Names are without the `?`."""
        if self.kind != "default" or self.source is None:
            return {}
        return {name.text: constant for name, constant in self.source.task.bound.items()}


class Provenance:
    """Answers for the parts of one evaluated program, those of defaults included."""

    def __init__(self, model: Model) -> None:
        self.model = model
        # For a place that is copied: the part there, and the indexes and pointers that were read to find it.
        self._places: dict[tuple[Task, Node], tuple[Part | None, list[Part]]] = {}

    def origin(self, part: Part) -> Origin:
        if part.parent is not None:
            return self.origin_within(self.origin(part.parent), part)
        written = part.owner.written
        # A field with no default has the default `{}`.
        return self._of_expression(part, written.value or List(written.at, written.at, []))

    def origin_within(self, holder: Origin, part: Part) -> Origin:
        """`origin(part)`, for a caller that has the origin of the array or struct that holds the part."""
        if holder.kind == "written":
            return self._in_list(holder, part)
        if holder.kind == "padding":
            return _left_out(part, holder.node)
        if holder.source is None:
            return holder._replace(part=part)
        if holder.kind == "default":
            return holder._replace(part=part, source=holder.source.get([part.key]))
        return _taken_from(holder.source, part, holder.node)

    def chain(self, part: Part) -> Iterator[Origin]:
        """The part's origin, then that of its source, and so on to an expression that copies nothing."""
        seen = set()  # Copies that failed may form a cycle.
        source: Part | None = part
        while source is not None and (source.task, source.positions) not in seen:
            seen.add((source.task, source.positions))
            origin = self.origin(source)
            yield origin
            source = origin.source

    def copied_from(self, part: Part) -> Part | None:
        """The part of a constant that was copied or converted to give this one, directly or by a default."""
        return next((origin.source for origin in self.chain(part) if origin.kind != "default"), None)

    def inputs(self, origin: Origin) -> list[Part]:
        """The parts whose values the origin's expression read: its operands, indexes, pointers and source.

        They are in the order of reading, so an index comes before what it chose.
        Taking an address reads nothing. A list has no inputs of its own: its items have theirs.
        """
        if origin.kind == "written":
            return self._operands(origin)
        if origin.source is None:
            return self.selectors(origin)
        return [*self.selectors(origin), origin.source]

    def selectors(self, origin: Origin) -> list[Part]:
        """The inputs that chose what is copied, such as `i` and `p` for `p->rows[i]`."""
        if origin.kind not in ("copy", "conversion"):
            return []
        return self._place(origin.part.task, origin.node)[1]

    def _of_expression(self, part: Part, node: Node) -> Origin:
        if isinstance(node, Null):
            return Origin("null", part, node)
        if not is_place(node):
            return Origin("written", part, node)
        source = self._place(part.task, node)[0]
        if source is not None and _decays(source.type, part.type):
            return Origin("written", part, node)
        return _copy(part, node, source)

    def _in_list(self, holder: Origin, part: Part) -> Origin:
        item = item_for(holder.node, holder.part.type, part.key)
        if item is not None:
            return self._of_expression(part, item[0])
        base = base_of(holder.node)
        if isinstance(base, Null):
            return Origin("null", part, base)
        if base is None or not is_place(base):
            return _left_out(part, holder.node)
        source = self._place(part.task, base)[0]
        return _copy(part, base, None) if source is None else _taken_from(source, part, base)

    def _place(self, task: Task, node: Node) -> tuple[Part | None, list[Part]]:
        if (task, node) not in self._places:
            evaluator, source = self._replay(task), None
            with suppress(Failed):
                source = pointed_to(evaluator.address(node))
            self._places[task, node] = source, _parts_read(evaluator)
        return self._places[task, node]

    def _operands(self, origin: Origin) -> list[Part]:
        type = origin.part.type
        if isinstance(origin.node, Number | String) or isinstance(type, ArrayType | StructType):
            return []
        evaluator = self._replay(origin.part.task)
        evaluator.value(origin.node, type)
        return _parts_read(evaluator)

    def length_inputs(self, length: Task) -> list[Part]:
        """The parts that the length of an array type read."""
        assert length.node is not None
        evaluator = self._replay(length)
        evaluator.value(length.node, self.model.base_types["ulen"])
        return _parts_read(evaluator)

    def _replay(self, task: Task) -> Evaluator:
        """An evaluator that looks names up as `task` did, and leaves the finished task as it is."""
        scratch = Task(task.kind, task.owner, None, task.binding)
        scratch.late = task.late
        evaluator = Evaluator(self.model, scratch)
        evaluator.places_read = []
        return evaluator


def _parts_read(evaluator: Evaluator) -> list[Part]:
    """Each once. A place that does not exist, as in a constant that failed, stands for its whole constant."""
    parts = {}
    for place in evaluator.places_read or ():
        assert place.constant is not None
        parts[place.constant, place.path] = pointed_to(place) or Part.of(place.constant)
    return list(parts.values())


def _left_out(part: Part, node: Node) -> Origin:
    field = part.field
    if field is None:
        return Origin("padding", part, node)
    task = field.late_tasks.get(part.task.binding) if field.late else field.task
    return Origin("default", part, node, Part.of_task(task) if task else None, field)


def _taken_from(holder: Part, part: Part, node: Node) -> Origin:
    """The origin of `part`, whose parent is a copy of `holder`. Structs convert by the names of fields."""
    source = holder.get([part.key])
    if source is None and isinstance(holder.type, StructType):
        return _left_out(part, node)
    if source is not None and _decays(source.type, part.type):
        return Origin("conversion", part, node)
    return _copy(part, node, source)


def _copy(part: Part, node: Node, source: Part | None) -> Origin:
    # Arrays and pointers are copied only between equal types.
    if source is None or source.type is part.type or isinstance(part.type, ArrayType | PointerType):
        return Origin("copy", part, node, source)
    return Origin("conversion", part, node, source)


def _decays(source: Type, target: Type) -> bool:
    """Whether an array stands for the address of its first element."""
    return isinstance(source, ArrayType) and isinstance(target, PointerType)
