"""Takes the values of constants apart: the structs in them, their pointers, and where those lead."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ddllint.base.source import Span
from ddllint.ddl.graph.uses import written_parts
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Pointer, Struct, StructType
from ddllint.ddl.semantics.types import TEXT, PointerType, Type
from ddllint.ddl.semantics.values import innermost
from ddllint.ddl.syntax.nodes import Node

# A few bytes of source can ask for millions of structs, by padding.
MOST_CELLS = 1_000_000
_CAPTION_FIELDS = ("name", "title", "label", "caption", "id")


class Part:
    """A constant, or a struct inside one. `field` is the field of `holder` that it lies in."""

    __slots__ = ("field", "holder", "is_node", "is_written", "name", "type", "value", "written")

    def __init__(
        self, name: str, value: object, type: Type, written: Node, holder: Part | None, field: str
    ) -> None:
        self.name = name
        self.value = value
        self.type = type
        # Its initializer or, for what a default, padding or a copy supplies, the expression around it.
        self.written = written
        self.is_written = True
        self.holder = holder
        self.field = field
        self.is_node = holder is None

    def node(self) -> Part:
        """The nearest node of the graph: itself, or one that holds it."""
        part = self
        while not part.is_node and part.holder is not None:
            part = part.holder
        return part

    def caption(self) -> str:
        """A text field that is called like a name, or else the first that is not empty."""
        if not isinstance(self.type, StructType) or not isinstance(self.value, list):
            return ""
        for index in _layout(self.type.struct).captions:
            if isinstance(text := self.value[index], str) and text:
                return text
        return ""


class _Layout(NamedTuple):
    """The fields of a struct that matter here: texts, in the order of choice, and those with parts."""

    captions: list[int]
    inner: list[tuple[int, str, Type]]


# The cache keeps programs alive, so it is small.
@lru_cache(maxsize=64)
def _layout(struct: Struct) -> _Layout:
    fields = list(enumerate(struct.fields))
    texts = sorted((f.short_name.lower() not in _CAPTION_FIELDS, i) for i, f in fields if f.type is TEXT)
    inner = [(i, f.short_name, f.type) for i, f in fields if can_have_parts(f.type)]
    return _Layout([index for _, index in texts], inner)


class HeldPointer(NamedTuple):
    holder: Part
    field: str
    pointer: Pointer
    written: Node


class Parts:
    """The parts of one constant, outer ones first. Unless it `is_open`, there is only the constant."""

    def __init__(self, constant: Constant, is_open: bool) -> None:
        self.constant = constant
        written = constant.written.value or Node(constant.node.at, constant.node.at)
        self.whole = Part(constant.name, constant.task.value, constant.type, written, None, "")
        self.by_name = {constant.name: self.whole}
        self.pointers: list[HeldPointer] = []
        self._starts: list[tuple[int, Part]] | None = None
        if is_open and isinstance(constant.type, StructType):
            self._add_fields(self.whole, constant.type)
        elif is_open and can_have_parts(constant.type):
            self._add(self.whole.value, constant.type, constant.name, written, written, self.whole, "")

    def _add(
        self, value: object, type: Type, name: str, own: Node | None, around: Node, holder: Part, field: str
    ) -> None:
        written = own or around
        if isinstance(value, Pointer):
            holder.is_node = True
            self.pointers.append(HeldPointer(holder, field, value, written))
        elif isinstance(value, list) and isinstance(type, StructType):
            part = self.by_name[name] = Part(name, value, type, written, holder, field)
            part.is_written = own is not None
            self._add_fields(part, type)
        elif isinstance(value, list) and isinstance(type, ArrayType):
            items = written_parts(own, type)
            for index, element in enumerate(value):
                item = items[index] if index < len(items) else None
                self._add(element, type.element, f"{name}[{index}]", item, written, holder, field)

    def _add_fields(self, part: Part, type: StructType) -> None:
        if not isinstance(part.value, list):
            return
        items = written_parts(part.written, type) if part.is_written else ()
        for index, field, field_type in _layout(type.struct).inner:
            item = items[index] if index < len(items) else None
            self._add(part.value[index], field_type, f"{part.name}.{field}", item, part.written, part, field)

    def around(self, place: str) -> Part:
        """The innermost part that a place like `#a.b[2]` lies in."""
        while place not in self.by_name:
            place = place[: max(place.rfind("."), place.rfind("["))]
        return self.by_name[place]

    def written_at(self, span: Span) -> Part:
        """The innermost part in whose initializer a span lies."""
        unit = self.constant.unit
        if len(self.by_name) == 1 or span.source is not unit.tree.source:
            return self.whole
        if self._starts is None:
            parts = [part for part in self.by_name.values() if part.is_written]
            self._starts = [(unit.span_of(part.written).start, part) for part in parts]
            self._starts.sort(key=lambda start: start[0])
        index = bisect_right(self._starts, span.start, key=lambda start: start[0]) - 1
        part = self._starts[index][1] if index >= 0 else self.whole
        while part.holder is not None and unit.span_of(part.written).end < span.end:
            part = part.holder
        return part


def can_have_parts(type: Type) -> bool:
    return isinstance(innermost(type), (StructType, PointerType))


def too_large(constants: Iterable[Constant]) -> set[Constant]:
    """The largest constants, as many as have to go for the rest to have at most MOST_CELLS."""
    total, found = 0, set()
    for constant in sorted(constants, key=lambda constant: constant.task.cells):
        total += constant.task.cells
        if total > MOST_CELLS:
            found.add(constant)
    return found
