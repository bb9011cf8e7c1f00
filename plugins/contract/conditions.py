"""The conditions of `must`, and how each checks a value."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ddllint.plugin import ArrayType, Part, PointerType, Program, Span, StructType, counted, short

# For each array, field and `unique`: the first part that had each value.
Seen = dict[tuple[Part, int, "Unique"], dict[object, Part]]


class Breach(NamedTuple):
    """`message` ends a sentence that starts with the part's path."""

    part: Part
    message: str
    # What it should be, if only one value will do.
    expected: int | None = None
    # An earlier part with the same value.
    duplicate: Part | None = None
    # The element of an array of pointers that leads to the part's struct.
    pointer: Part | None = None


class Listed(NamedTuple):
    """`part` is a field of the struct that `pointer`, an element of `array`, leads to."""

    array: Part
    pointer: Part
    part: Part


class Operand(NamedTuple):
    """A bound or a choice: a `value`, or the position of a `sibling` field. With neither it has failed."""

    span: Span
    value: object = None
    sibling: int | None = None

    def at(self, part: Part) -> object:
        if self.sibling is None or part.parent is None:
            return self.value
        other = part.parent[self.sibling]
        return None if other.failed else other.value

    def describe(self, part: Part) -> str:
        text, value = self.span.text, self.at(part)
        return f"`{text}` ({_shown(value)})" if text[0].isalpha() or text[0] in "_#." else short(text, 40)


class Condition:
    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        """The part itself has a value, but its children or siblings may have failed to evaluate."""
        raise NotImplementedError


class Positional(Condition):
    """A condition on the structs of one array. `breaches` is for a field of an element."""

    def breaches_behind_pointers(self, listed: Sequence[Listed]) -> Iterator[Breach]:
        """`listed` has what all of the program's arrays of pointers lead to."""
        raise NotImplementedError


class Range(Condition):
    def __init__(self, low: Operand | None, high: Operand | None) -> None:
        self.low, self.high = low, high

    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        value = part.value
        assert isinstance(value, int)
        violated_bound = self.violated_bound(value, part)
        return [Breach(part, f"is {value}, but must be {violated_bound}")] if violated_bound else ()

    def violated_bound(self, number: int, part: Part) -> str | None:
        """The bound that a number violates, in words."""
        exact = self.low == self.high
        if self.low and isinstance(low := self.low.at(part), int) and number < low:
            return self.low.describe(part) if exact else f"at least {self.low.describe(part)}"
        if self.high and isinstance(high := self.high.at(part), int) and number > high:
            return self.high.describe(part) if exact else f"at most {self.high.describe(part)}"
        return None


class Length(Range):
    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        if isinstance(part.type, ArrayType):
            length, unit = part.length, "element"
        else:
            length, unit = len(str(part.value).encode("utf-8", "surrogateescape")), "byte"
        violated_bound = self.violated_bound(length, part)
        if not violated_bound:
            return ()
        return [Breach(part, f"has {counted(length, unit)}, but must have {violated_bound}")]


class OneOf(Condition):
    def __init__(self, choices: Sequence[Operand]) -> None:
        self.choices = choices

    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        value = part.value
        # A choice that failed may have been this value.
        if any(choice.at(part) in (value, None) for choice in self.choices):
            return ()
        *others, last = [choice.describe(part) for choice in self.choices]
        choices = f"{', '.join(others)} or {last}" if others else last
        return [Breach(part, f"is {_shown(value)}, but must be {short(choices, 200)}")]


class NotNull(Condition):
    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        if isinstance(part.type, ArrayType):
            return [breach for element in elements(part) for breach in self.breaches(element, seen)]
        return [Breach(part, "must not be null")] if part.is_null else ()


class Required(Condition):
    def __init__(self, program: Program) -> None:
        self._program = program

    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        if self._is_given(part):
            return ()
        source = self._program.copied_from(part) if part.is_written else None
        copied = f"is copied from {_named(source)}, which " if source else ""
        return [Breach(part, f"is required, but {copied}is not given")]

    def _is_given(self, part: Part) -> bool:
        """The default of an outer field may give it, like `Auth auth = { .key = "k" }`. Its own does not.

        An item that only copies, like `.key = other.key`, gives it if what it copies is given.
        """
        while True:
            origin = self._program.origin(part)
            if origin.source is None:
                # If an error hides the source of a copy, assume that it gives the value.
                return part.is_written or origin.kind in ("copy", "conversion")
            if origin.kind == "default" and origin.source.parent is None:
                return False
            part = origin.source


class Index(Positional):
    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        assert part.parent is not None
        index = part.parent.index
        if part.value == index:
            return ()
        return [Breach(part, f"is {part.value}, but must be its index, {index}", expected=index)]

    def breaches_behind_pointers(self, listed: Sequence[Listed]) -> Iterator[Breach]:
        """A struct has one index: in the array that holds it, or else in the longest that points to it.

        Beside `all = { &a, &b }`, the array `needs = { &b }` only refers to `b`, whose index is 1.
        """
        by_part: dict[str, list[Listed]] = {}
        for one in listed:
            if array_holding(one.part) is None:
                by_part.setdefault(one.part.path, []).append(one)
        for places in by_part.values():
            array, pointer, part = max(places, key=lambda one: (one.array.length, _is_at_its_index(one)))
            if part.value != pointer.index:
                message = f"is {part.value}, but must be its index in {_named(array)}, {pointer.index}"
                yield Breach(part, message, expected=pointer.index, pointer=pointer)


def _is_at_its_index(one: Listed) -> bool:
    return one.part.value == one.pointer.index


class Unique(Positional):
    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        array, value = array_holding(part), _comparable(part)
        if array is None or value is None:
            return ()
        duplicate = seen.setdefault((array, part.index, self), {}).setdefault(value, part)
        if duplicate is part:
            return ()
        return [Breach(part, f"{_likeness(part, duplicate)}, but must be unique", duplicate=duplicate)]

    def breaches_behind_pointers(self, listed: Sequence[Listed]) -> Iterator[Breach]:
        """Two elements of one array are left to `breaches`, so `{ rows+1, rows+1 }` may name a row twice."""
        firsts: dict[object, Listed] = {}
        for one in listed:
            array, pointer, part = one
            if (value := _comparable(part)) is None:
                continue
            first = firsts.setdefault((array.path, part.field, value), one)
            if first is one or _are_in_one_array(part, first.part):
                continue
            if part.path == first.part.path:
                message = f"points to the same struct as {_named(first.pointer)}"
                yield Breach(pointer, f"{message}, but `{part.key}` must be unique", duplicate=first.pointer)
            else:
                message = f"{_likeness(part, first.part)}, but must be unique in {_named(array)}"
                yield Breach(part, message, duplicate=first.part, pointer=pointer)


def _comparable(part: Part) -> str | None:
    """None if something in the value has failed."""
    try:
        return repr(part.value)
    except KeyError:
        return None


def _likeness(part: Part, duplicate: Part) -> str:
    if isinstance(part.type, PointerType | StructType):
        return f"is the same as {_named(duplicate)}"
    return f"is {_shown(part.value)}, like {_named(duplicate)}"


def _are_in_one_array(part: Part, other: Part) -> bool:
    array, others_array = array_holding(part), array_holding(other)
    return array is not None and others_array is not None and array.path == others_array.path


def array_holding(part: Part) -> Part | None:
    """For a field, the array of which its struct is an element."""
    array = part.parent.parent if part.parent is not None and part.field is not None else None
    return array if array is not None and isinstance(array.type, ArrayType) else None


def elements(array: Part) -> Iterator[Part]:
    """Padding may be a million equal elements. Checking two of them is enough."""
    return map(array.__getitem__, range(array.length - max(0, array.padding - 2)))


def _named(part: Part) -> str:
    return f"`{short(part.path[1:])}`"


def _shown(value: object) -> str:
    return short(json.dumps(value, ensure_ascii=False), 60)
