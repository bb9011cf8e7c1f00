"""Reads a program as vmake does: which targets its `Rule` and `Dep` constants join.

A target is known by its absolute path, like `#app` or `#objects[2]`.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from ddllint.plugin import ArrayType, Constant, PointerType, Program, Span, Struct, Type

_STEP = re.compile(r"\.(\w+)|\[(\d+)\]")


class Link(NamedTuple):
    """A `Rule` or `Dep` constant. `src` and `dst` give each target's first index in that list."""

    name: str
    is_rule: bool
    src: dict[str, int]
    dst: dict[str, int]

    def src_span(self, program: Program, target: str) -> Span:
        return program.span_of(f"{self.name}.src[{self.src[target]}]")

    def dst_span(self, program: Program, target: str) -> Span:
        return program.span_of(f"{self.name}.dst[{self.dst[target]}]")


class Targets:
    """Looks up the values of targets, evaluating each constant once."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._values: dict[str, Any] = {}

    def file(self, target: str) -> str | None:
        """The target's `file`, or None if its constant has an error. Raises IndexError past an array."""
        name = constant_of(target)
        if name not in self._values:
            self._values[name] = _value(self._program, name)
        value = self._values[name]
        if value is None:
            return None
        for field, index in _STEP.findall(target):
            value = value[field or int(index)]
        return str(value["file"])

    def exists(self, target: str) -> bool:
        """False for a pointer out of bounds, which is an error of its own."""
        try:
            if "[" in target:
                self.file(target)
        except IndexError:
            return False
        return True


def constant_of(target: str) -> str:
    return target.partition(".")[0].partition("[")[0]


_read: WeakKeyDictionary[Program, list[Link]] = WeakKeyDictionary()


def links_of(program: Program) -> list[Link]:
    """In source order, and none unless the program has vmake's structs. The rules share one reading."""
    if program not in _read:
        _read[program] = list(_links(program))
    return _read[program]


def _links(program: Program) -> Iterator[Link]:
    target, rule, dep = (program.definitions.get(name) for name in ("#Target", "#Rule", "#Dep"))
    if not (isinstance(target, Struct) and isinstance(rule, Struct) and isinstance(dep, Struct)):
        return
    if str(_field_type(target, "file")) != "text" or not (_joins(rule, target) and _joins(dep, target)):
        return
    targets = Targets(program)
    for name, definition in program.definitions.items():
        is_link = isinstance(definition, Constant) and definition.type in (rule.type, dep.type)
        if is_link and (value := _value(program, name)) is not None:
            src, dst = (_entries(value[side], targets) for side in ("src", "dst"))
            yield Link(name, definition.type is rule.type, src, dst)


def _field_type(struct: Struct, name: str) -> Type | None:
    return next((field.type for field in struct.fields if field.short_name == name), None)


def _joins(struct: Struct, target: Struct) -> bool:
    """Whether `src` and `dst` are both `Target *[]`."""
    return all(
        isinstance(type, ArrayType)
        and isinstance(type.element, PointerType)
        and type.element.members == [target.type]
        for type in (_field_type(struct, "src"), _field_type(struct, "dst"))
    )


def _value(program: Program, name: str) -> Any:
    try:
        return program.value(name)
    except KeyError:  # It has an error, which another rule reports.
        return None


def _entries(pointers: list[dict[str, str] | None], targets: Targets) -> dict[str, int]:
    entries: dict[str, int] = {}
    for index, pointer in enumerate(pointers):
        if pointer is not None and targets.exists(pointer["$ref"]):
            entries.setdefault(pointer["$ref"], index)
    return entries
