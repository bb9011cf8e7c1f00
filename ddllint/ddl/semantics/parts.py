"""A view of values that costs only what is looked at, and that shows a value beside its failed parts."""

from __future__ import annotations

from collections.abc import Iterator

from ddllint.base import limits
from ddllint.base.source import Span
from ddllint.ddl.semantics.definitions import DONE, ArrayType, Constant, Pointer, StructType
from ddllint.ddl.semantics.initializers import node_at
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import HOLE, export
from ddllint.ddl.syntax.nodes import List, Node


class Part:
    """The value of a constant, or a field or element somewhere in it.

    `index` is its place in `parent`, which is None for the whole constant.
    """

    __slots__ = ("_value", "constant", "index", "parent", "type")

    def __init__(
        self, constant: Constant, parent: Part | None, index: int, type: Type, value: object
    ) -> None:
        self.constant = constant
        self.parent = parent
        self.index = index
        self.type = type
        self._value = value

    @staticmethod
    def of(constant: Constant) -> Part:
        return Part(constant, None, 0, constant.type, constant.task.value)

    @property
    def failed(self) -> bool:
        """True if it has no value. An array or struct that has one may still hold parts that failed."""
        return self._value is HOLE

    @property
    def value(self) -> object:
        """It in the form of `Program.values`. Raises KeyError if it, or anything in it, failed."""
        value = self._value
        if isinstance(value, int | str) or value is None:
            return value
        with limits.room_to_work():
            if self.constant.task.state != DONE and _has_hole(value):
                raise KeyError(self.path)
            return export(value, self.type)

    @property
    def is_null(self) -> bool:
        value = self._value
        return value is None or (isinstance(value, Pointer) and value.constant is None)

    @property
    def target(self) -> Part | None:
        """What a pointer points to. None for one that is null, failed or out of bounds."""
        return pointed_to(self._value) if isinstance(self._value, Pointer) else None

    @property
    def length(self) -> int:
        """The number of its elements or fields."""
        return len(self._value) if isinstance(self._value, list) else 0

    def __getitem__(self, step: int | str) -> Part:
        """An element, or a field by its name or position. Those of a part that failed have failed."""
        type, value = self.type, self._value
        if isinstance(type, StructType):
            index = type.struct.positions[step] if isinstance(step, str) else step
            inner = type.struct.fields[index].type
        elif isinstance(type, ArrayType) and isinstance(step, int):
            index, inner = step, type.element
        else:
            raise KeyError(f"`{self.path}` has no part {step!r}")
        return Part(self.constant, self, index, inner, value[index] if isinstance(value, list) else HOLE)

    def __iter__(self) -> Iterator[Part]:
        return map(self.__getitem__, range(self.length))

    @property
    def padding(self) -> int:
        """How many equal elements at its end are there only to fill an array's length."""
        type = self.type
        if not isinstance(type, ArrayType) or type.length is None or not self.length:
            return 0
        node, is_own = self._node()
        if is_own and isinstance(node, List):
            return self.length - len(node.items)
        # One expression gave them all, so their values tell.
        assert isinstance(self._value, list)
        last = self._value[-1]
        return next((n for n, value in enumerate(reversed(self._value)) if value is not last), self.length)

    @property
    def path(self) -> str:
        """Like `#a.b[2]`."""
        return self.constant.name + "".join(part.step for part in self.descent())

    @property
    def step(self) -> str:
        """The end of its path: `.b` or `[2]`."""
        holder = self.parent.type if self.parent else None
        if isinstance(holder, StructType):
            return f".{holder.struct.fields[self.index].short_name}"
        return f"[{self.index}]" if holder else ""

    @property
    def span(self) -> Span:
        """Where it is written; if a default, padding, `null` or a copy supplies it, the expression around."""
        return self.constant.unit.span_of(self._node()[0])

    @property
    def is_written(self) -> bool:
        """Whether `span` is an expression of its own."""
        return self._node()[1]

    def descent(self) -> list[Part]:
        """The parts on the way to it from the whole constant, without that."""
        parts, part = [], self
        while part.parent is not None:
            parts.append(part)
            part = part.parent
        return parts[::-1]

    def _node(self) -> tuple[Node, bool]:
        constant = self.constant
        if constant.written.value is None:
            return Node(constant.node.at, constant.node.at), False
        return node_at(constant.written.value, constant.type, self.path[len(constant.name) :])


def pointed_to(pointer: Pointer) -> Part | None:
    if pointer.constant is None:
        return None
    part = Part.of(pointer.constant)
    for index in pointer.path:
        if isinstance(part.type, ArrayType) and index >= part.length:
            return None
        part = part[index]
    return part


def _has_hole(value: object) -> bool:
    return value is HOLE or (isinstance(value, list) and any(map(_has_hole, value)))
