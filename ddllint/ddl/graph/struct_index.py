"""Finds the structs and the pointers in the value of a constant, for the graph of values."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ddllint.base.source import Span
from ddllint.ddl.semantics.definitions import Constant, Pointer, Struct, StructType
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.types import TEXT, PointerType, Type
from ddllint.ddl.semantics.values import innermost

# A few bytes of source can ask for millions of structs, by padding.
MAX_CELLS = 1_000_000
_CAPTION_FIELDS = ("name", "title", "label", "caption", "id")


class HeldPointer(NamedTuple):
    """A pointer, the innermost struct or else the constant that holds it, and the field that it is in."""

    holder: Part
    field: str
    part: Part


class StructIndex:
    """The whole value of a constant and, if it `is_expanded`, the structs and pointers in it."""

    def __init__(self, constant: Constant, is_expanded: bool) -> None:
        self.constant = constant
        self.whole = Part.of(constant)
        # By `Part.positions`, outer ones first.
        self.structs: dict[tuple[int, ...], Part] = {(): self.whole}
        self.pointers: list[HeldPointer] = []
        self._starts: list[tuple[int, Part]] | None = None
        if is_expanded and holds_structs_or_pointers(constant.type):
            self._add(self.whole, (), self.whole, "")

    def _add(self, part: Part, positions: tuple[int, ...], holder: Part, field: str) -> None:
        """Quicker than `Part.walk`, since it passes over the fields that can hold no struct or pointer."""
        if isinstance(part.raw, Pointer):
            self.pointers.append(HeldPointer(holder, field, part))
        elif isinstance(part.raw, list) and isinstance(part.type, StructType):
            self.structs[positions] = part
            for index, name in _fields_of_interest(part.type.struct).composite:
                if part.raw[index]:
                    self._add(part[index], (*positions, index), part, name)
        else:
            for element in part:
                self._add(element, (*positions, element.index), holder, field)

    def around(self, positions: tuple[int, ...]) -> Part:
        """The innermost struct that a place lies in, or else the whole value."""
        while positions not in self.structs:
            positions = positions[:-1]
        return self.structs[positions]

    def written_at(self, span: Span) -> Part:
        """The innermost struct in whose initializer a span lies, or else the whole value."""
        if len(self.structs) == 1 or span.source is not self.constant.unit.tree.source:
            return self.whole
        if self._starts is None:
            self._starts = [(part.span.start, part) for part in self.structs.values() if part.is_written]
            self._starts.sort(key=lambda start: start[0])
        index = bisect_right(self._starts, span.start, key=lambda start: start[0]) - 1
        part = self._starts[index][1] if index >= 0 else self.whole
        while part.parent is not None and part.span.end < span.end:
            part = holder_of(part)[0]
        return part


def holder_of(part: Part) -> tuple[Part, str]:
    """The innermost struct around a part and the field that it is in, or else the whole value and no name."""
    while part.parent is not None:
        if (field := part.field) is not None:
            return part.parent, field.short_name
        part = part.parent
    return part, ""


def caption_of(part: Part) -> str:
    """A struct's text field that is called like a name, or else the first that is not empty."""
    if isinstance(part.type, StructType) and isinstance(part.raw, list):
        for index in _fields_of_interest(part.type.struct).captions:
            if isinstance(text := part.raw[index], str) and text:
                return text
    return ""


class _FieldsOfInterest(NamedTuple):
    """The text fields, in order of preference for a caption, and those that can hold structs or pointers."""

    captions: list[int]
    composite: list[tuple[int, str]]


# The cache keeps programs alive, so it is small.
@lru_cache(maxsize=64)
def _fields_of_interest(struct: Struct) -> _FieldsOfInterest:
    fields = list(enumerate(struct.fields))
    texts = sorted((f.short_name.lower() not in _CAPTION_FIELDS, i) for i, f in fields if f.type is TEXT)
    composite = [(i, f.short_name) for i, f in fields if holds_structs_or_pointers(f.type)]
    return _FieldsOfInterest([index for _, index in texts], composite)


def holds_structs_or_pointers(type: Type) -> bool:
    return isinstance(innermost(type), (StructType, PointerType))


def too_large(constants: Iterable[Constant]) -> set[Constant]:
    """The largest constants, as many as have to go for the rest to have at most MAX_CELLS."""
    total, found = 0, set()
    for constant in sorted(constants, key=lambda constant: constant.task.cells):
        total += constant.task.cells
        if total > MAX_CELLS:
            found.add(constant)
    return found
