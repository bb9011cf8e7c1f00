"""The conditions of `must`, and how each checks a value."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ddllint.plugin import ArrayType, Part, PointerType, Span, StructType, counted, short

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
    # True if it applies to the array that contains the part's struct.
    is_positional = False

    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        """The part itself has a value, but its children or siblings may have failed to evaluate."""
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
            return "at least " * (not exact) + self.low.describe(part)
        if self.high and isinstance(high := self.high.at(part), int) and number > high:
            return "at most " * (not exact) + self.high.describe(part)
        return None


class Length(Range):
    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        if isinstance(part.type, ArrayType):
            length, unit = part.length, "element"
        else:
            length, unit = len(str(part.value).encode("utf-8", "surrogateescape")), "byte"
        violated_bound = self.violated_bound(length, part)
        return (
            [Breach(part, f"has {counted(length, unit)}, but must have {violated_bound}")]
            if violated_bound
            else ()
        )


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


class Index(Condition):
    is_positional = True

    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        assert part.parent is not None
        index = part.parent.index
        if part.value == index:
            return ()
        return [Breach(part, f"is {part.value}, but must be its index, {index}", expected=index)]


class Unique(Condition):
    is_positional = True

    def breaches(self, part: Part, seen: Seen) -> Sequence[Breach]:
        assert part.parent is not None and part.parent.parent is not None
        try:
            value = part.value
        except KeyError:
            return ()
        earlier = seen.setdefault((part.parent.parent, part.index, self), {})
        duplicate = earlier.setdefault(repr(value), part)
        if duplicate is part:
            return ()
        is_long = isinstance(part.type, PointerType | StructType)
        same = "is the same as" if is_long else f"is {_shown(value)}, like"
        return [
            Breach(part, f"{same} `{short(duplicate.path[1:])}`, but must be unique", duplicate=duplicate)
        ]


def elements(array: Part) -> Iterator[Part]:
    """Padding may be a million equal elements. Checking two of them is enough."""
    return map(array.__getitem__, range(array.length - max(0, array.padding - 2)))


def _shown(value: object) -> str:
    return short(json.dumps(value, ensure_ascii=False), 60)
