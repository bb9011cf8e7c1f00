"""Resolves each name in a file to its definitions, for the editor and for `Program.references`.

It reads tokens instead of the syntax tree, which has no expressions for a definition that is still
being typed.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence

from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.access_types import addressed, dereferenced, indexable, structs_among
from ddllint.ddl.semantics.definitions import (
    ArrayType,
    Constant,
    Definition,
    Field,
    Pointer,
    Scope,
    StructType,
)
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.scope_index import Inclusion, Target, named_by
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.literals import number_value
from ddllint.ddl.syntax.tokens import is_word

_LONGEST_INDEX = 20

# What is known of an expression: the very part of a constant that it reads, or else its possible types.
Operand = Part | list[Type]


class Level:
    """An open bracket, or the definition itself. `container` is the type that a `{` builds."""

    def __init__(self, opener: str, at: int, expected: Type | None, container: Type | None = None) -> None:
        self.opener, self.at = opener, at
        self.container = container
        # The item being read: its type, and the field or element that it fills.
        self.expected = expected
        self.field: Field | None = None
        self.index = 0
        self.given: set[str] = set()
        # The operand just read, the unary operators before it, and the pointer types that a sum began with.
        self.operand: Operand | None = None
        self.unary: list[str] = []
        self.summed: list[Type] | None = None

    def fill(self, index: int) -> None:
        self.index = index
        self.field = self.expected = None
        if isinstance(self.container, ArrayType):
            self.expected = self.container.element
        elif isinstance(self.container, StructType) and 0 <= index < len(self.container.struct.fields):
            self.field = self.container.struct.fields[index]
            self.expected = self.field.type

    def finish_operand(self) -> Operand:
        """Apply the pending operators to the operand just read, and make ready for the next one."""
        operand = [] if self.operand is None else self.operand
        for operator in reversed(self.unary):
            operand = _pointee(operand) if operator == "*" else addressed(_types(operand))
        if self.summed is not None:
            # Two pointers can only be subtracted, which gives a number.
            right = indexable(_types(operand))
            operand = [] if self.summed and right else self.summed or right
        self.drop_operand()
        return operand

    def drop_operand(self) -> None:
        self.operand = None
        self.summed = None
        self.unary = []


class TokenResolver:
    """Resolves the tokens from the start of the member that holds `first`, up to `stop`.

    Afterwards `scope`, `owner` and `levels` describe the position `stop`, which completion needs.
    """

    def __init__(self, inclusion: Inclusion, first: int = 0, stop: int | None = None) -> None:
        self.inclusion = inclusion
        self.words = inclusion.tree.tokens.words
        # By token: what a name refers to, the value that a field access reads, and the field that a
        # positional item fills.
        self.targets: dict[int, Sequence[Target]] = {}
        self.values: dict[int, Part] = {}
        self.filled: dict[int, Field] = {}
        self._reset(inclusion.scope)
        stop = self.words.index("") if stop is None else stop
        starts = inclusion.ordered_starts
        before = bisect_right(starts, min(first, stop - 1))
        self._read(starts[before - 1] if before else 0, stop)

    def _reset(self, scope: Scope) -> None:
        self.scope = scope
        self.owner: Definition | None = None
        self.in_value = False
        self.levels = [Level("", 0, None)]

    @property
    def wants_value(self) -> bool:
        return self.in_value or any(level.opener == "[" for level in self.levels)

    def _read(self, index: int, stop: int) -> None:
        words, starts, braces = self.words, self.inclusion.starts, self.inclusion.braces
        while index < stop:
            if index in starts:
                self._reset(starts[index])
            word = words[index]
            if index in braces:
                self._reset(braces[index])
            elif word in _PUNCTUATION:
                index = _PUNCTUATION[word](self, index) or index
            elif word[:1].isdigit() or word[:1] in "\"'" or word == "null":
                self.levels[-1].operand = []
            elif index in self.inclusion.declared:
                self._declaration(index)
            elif is_name(word) or word == "#" or word.startswith("."):
                index = self._name(index)
            index += 1

    def _declaration(self, index: int) -> None:
        target = self.inclusion.declared[index]
        self.targets[index] = [target]
        self.owner = target if isinstance(target, Definition) else None

    def _semicolon(self, index: int) -> None:
        self._reset(self.scope)

    def _equals(self, index: int) -> None:
        if len(self.levels) == 1 and not (self.owner and self.owner.kind == "alias"):
            self.in_value = True
            self.levels = [Level("", index, self.owner.type if self.owner else None)]
        self.levels[-1].operand = None

    def _open(self, index: int) -> None:
        word, outer = self.words[index], self.levels[-1].expected
        if word == "{":
            self.levels.append(Level(word, index, None, outer))
            self._start_item(index + 1, 0)
        else:
            self.levels.append(Level(word, index, outer if word == "(" else None))

    def _comma(self, index: int) -> None:
        level = self.levels[-1]
        level.drop_operand()
        if level.opener == "{":
            self._start_item(index + 1, level.index + 1)

    def _start_item(self, index: int, position: int) -> None:
        level, word = self.levels[-1], self.words[index]
        is_named = level.given or (word == "." and self.words[index + 1] != "#")
        level.fill(-1 if is_named else position)
        if level.field is not None and word not in ("}", ",", ";", ""):
            self.filled[index] = level.field

    def _close(self, index: int) -> None:
        word = self.words[index]
        while word == "}" and self.levels[-1].opener in ("(", "["):
            self.levels.pop()
        if self.levels[-1].opener + word not in ("{}", "()", "[]"):
            return
        inner = self.levels.pop()
        outer = self.levels[-1]
        if word == "]":
            number = self.words[index - 1] if index == inner.at + 2 else ""
            is_plain = number[:1].isdigit() and len(number) < _LONGEST_INDEX
            element = _element(outer.operand, number_value(number) if is_plain else None)
            # As in C, `2[a]` is `a[2]`.
            outer.operand = element if _types(element) else _element(inner.finish_operand(), None)
        else:
            outer.operand = inner.finish_operand() if word == ")" else []

    def _operator(self, index: int) -> None:
        level = self.levels[-1]
        if level.operand is not None:
            level.summed = indexable(_types(level.finish_operand()))
        elif self.words[index] in "*&":
            level.unary.append(self.words[index])

    def fields_after(self, operator: str) -> list[Field]:
        """The fields that could follow a `.` or `->` here."""
        return [
            field for struct in structs_among(_types(self._accessed(operator))) for field in struct.fields
        ]

    def _accessed(self, operator: str) -> Operand:
        """The struct that a `.` or `->` here looks into. In a named list, that is the one being built."""
        level = self.levels[-1]
        if level.operand is not None:
            return _pointee(level.operand) if operator == "->" else level.operand
        return [level.container] if operator == "." and level.container else []

    def _field_access(self, index: int) -> int:
        operator, name, level = self.words[index], self.words[index + 1], self.levels[-1]
        if operator == "." and name == "#":
            return self._name(index)
        if not is_word(name) or index + 1 in self.inclusion.starts:
            return index
        accessed = self._accessed(operator)
        fields = [field for struct in structs_among(_types(accessed)) if (field := struct.find_field(name))]
        self.targets[index + 1] = fields
        if level.operand is None:
            level.given.add(name)
            level.fill(fields[0].position if fields else -1)
            return index + 1
        part = accessed[name] if fields and isinstance(accessed, Part) else None
        if part is None or part.failed:
            level.operand = [field.type for field in fields]
        else:
            level.operand = self.values[index + 1] = part
        return index + 1

    def _name(self, first: int) -> int:
        """Read a name in any of its forms, and return the index of its last token."""
        words, last = self.words, first
        while last + 1 not in self.inclusion.starts and continues_name(words[last], words[last + 1]):
            last += 1
        written = words[first] if first == last else "".join(words[first : last + 1])
        found = self._look_up(written, first, words[last + 1] == "(")
        if first != last:
            self._qualifiers(first, last, found)
        if words[last] != "#":
            self.targets[last] = found
        constants = [item for item in found if isinstance(item, Constant)]
        self.levels[-1].operand = (
            Part.of(constants[0]) if len(constants) == 1 else [constant.type for constant in constants]
        )
        return last

    def _look_up(self, text: str, first: int, is_cast: bool) -> Sequence[Definition]:
        if "?" in text:
            tasks = self.owner.late_tasks.values() if isinstance(self.owner, Field) else ()
            bound = []
            for task in tasks:
                bound += [constant for name, constant in task.bound.items() if name.first == first]
            return [constant for constant in dict.fromkeys(bound) if constant is not None]
        is_type = is_cast or not self.wants_value
        found = names.find_type(self.scope, text) if is_type else names.find_constant(self.scope, text)
        return [found] if found else []

    def _qualifiers(self, first: int, last: int, found: Sequence[Definition]) -> None:
        """Resolve `A` and `B` in `A#B#x`: to the scopes around `x`, or else to the nearest of those names."""
        words = self.words
        text = "".join(words[first : last + 1]).replace("?", "")
        homes = [item.scope for item in found] or list(names.homes(self.scope, text))[:1]
        for index in range(last - 1, first - 1, -1):
            if is_name(words[index]):
                self.targets[index] = [named_by(home) for home in homes]
                homes = [home.parent for home in homes if home.parent]


_PUNCTUATION: dict[str, Callable[[TokenResolver, int], int | None]] = {
    ";": TokenResolver._semicolon,
    "=": TokenResolver._equals,
    ",": TokenResolver._comma,
    **dict.fromkeys("{([", TokenResolver._open),
    **dict.fromkeys("})]", TokenResolver._close),
    **dict.fromkeys("+-*/%&", TokenResolver._operator),
    **dict.fromkeys([".", "->"], TokenResolver._field_access),
}


def _types(operand: Operand | None) -> list[Type]:
    return [operand.type] if isinstance(operand, Part) else operand or []


def _pointee(operand: Operand) -> Operand:
    """What `*` and `->` reach. The value of a `{…} *` shows which of its member types that has."""
    if isinstance(operand, Part) and isinstance(operand.raw, Pointer):
        return operand.target or [operand.raw.type]
    return _element(operand, 0)


def _element(operand: Operand | None, index: int | None) -> Operand:
    """What `[index]` reaches. The index is None unless it is written as a plain number."""
    if isinstance(operand, Part) and isinstance(operand.type, ArrayType):
        return operand[index] if index is not None and index < operand.length else [operand.type.element]
    return dereferenced(_types(operand))


def is_name(word: str) -> bool:
    return is_word(word.removeprefix("?"))


def continues_name(word: str, following: str) -> bool:
    if word == "#":
        return is_name(following)
    return following == "#" and (is_name(word) or word.startswith("."))


def name_start(words: list[str], index: int) -> int:
    while index and continues_name(words[index - 1], words[index]):
        index -= 1
    return index


def is_late(words: list[str], index: int) -> bool:
    """Whether a token is part of a `?` name."""
    last = index
    while continues_name(words[last], words[last + 1]):
        last += 1
    return any(word.startswith("?") for word in words[name_start(words, index) : last + 1])
