"""Every place where a constant's initializer uses another definition, and the field that it fills there."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ddllint.semantics import names
from ddllint.semantics.definitions import CONSTANT, DEFAULT, Field, StructType, Task
from ddllint.semantics.initializers import parts
from ddllint.semantics.types import Type
from ddllint.semantics.values import innermost
from ddllint.syntax.nodes import List, NamedList, Node


class Use(NamedTuple):
    """`field` is the innermost one, and is empty outside structs."""

    kind: str
    target: str
    field: str
    node: Node


class Uses:
    def __init__(self) -> None:
        self._of_defaults: dict[Task, list[Use]] = {}

    def of(self, task: Task, pointers: bool = True) -> list[Use]:
        """In source order. What a `?` default uses is charged to each place that takes the default."""
        fields = _Fields(task)
        found = [*_pointers(task, fields)] if pointers or _reads_constants(task) else []
        found += _others(task, fields, {(use.target, use.field) for use in found})
        for default, node in task.late_uses:
            found += [Use(use.kind, use.target, use.field, node) for use in self._of_default(default)]
        return sorted(found, key=lambda use: use.node.first)

    def _of_default(self, task: Task) -> list[Use]:
        if task not in self._of_defaults:
            self._of_defaults[task] = []  # Defaults may lead back to each other.
            self._of_defaults[task] = list({use[:3]: use for use in self.of(task)}.values())
        return self._of_defaults[task]


def written_parts(node: Node | None, type: Type) -> Sequence[Node | None]:
    """The expression for each element or field, as far as `node` spells them out."""
    if isinstance(node, List):
        return node.items
    if isinstance(node, NamedList) and isinstance(type, StructType):
        given = {step[1:]: part for step, part, _ in reversed(list(parts(node, type)))}
        return [given.get(field.short_name) for field in type.struct.fields]
    return ()


def _reads_constants(task: Task) -> bool:
    return any(other.kind == CONSTANT for other in task.reads)


def _pointers(task: Task, fields: _Fields) -> Iterator[Use]:
    for pointer in task.pointers:
        if pointer.constant and pointer.node:
            yield Use("points-to", pointer.constant.name, fields.at(pointer.node), pointer.node)


def _others(task: Task, fields: _Fields, pointed: set[tuple[str, str]]) -> Iterator[Use]:
    for other, node in task.reads.items():
        if other.kind == DEFAULT:
            yield Use("uses-default", other.owner.name, other.owner.short_name, node)
        else:
            yield Use("reads", other.owner.name, fields.at(node), node)
    for name, constant in task.bound.items():
        yield Use("binds", constant.name if constant else f"unresolved:?{name.text}", fields.at(name), name)
        if constant is not None and constant.task in task.reads:
            yield Use("reads", constant.name, fields.at(name), name)
    for name in task.owner.written.casts:
        if (alias := names.find_type(task.owner.scope, name.text)) is not None:
            yield Use("has-type", alias.name, fields.at(name), name)
    # A task notes only the first place that reads a constant, and nothing about a name that is unknown.
    found = {
        text: names.find_constant(task.owner.scope, text)
        for text in {name.text for name in task.owner.written.names if not name.late}
    }
    wanted = {text for text, constant in found.items() if constant is None or constant.task in task.reads}
    for name in task.owner.written.names if wanted else ():
        if name.text in wanted and not name.late:
            constant, field = found[name.text], fields.at(name)
            target = constant.name if constant else f"unresolved:{name.text}"
            if (target, field) not in pointed:
                yield Use("reads", target, field, name)


class _Fields:
    """Tells which field a place in an initializer fills. The initializer is walked on the first question."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._outside = task.owner.short_name if isinstance(task.owner, Field) else ""
        self._firsts: list[int] | None = None
        self._leaves: list[tuple[int, int, str]] = []

    def at(self, node: Node) -> str:
        if self._firsts is None:
            if self._task.node is not None:
                self._walk(self._task.node, self._task.owner.type, self._outside)
            self._leaves.sort()
            self._firsts = [leaf[0] for leaf in self._leaves]
        index = bisect_right(self._firsts, node.first) - 1
        return self._leaves[index][2] if index >= 0 and node.last <= self._leaves[index][1] else self._outside

    def _walk(self, node: Node, type: Type, field: str) -> None:
        inner = innermost(type) if isinstance(node, (List, NamedList)) else None
        if not isinstance(inner, StructType):
            self._leaves.append((node.first, node.last, field))
        elif inner is type:
            for part, member in zip(written_parts(node, type), inner.struct.fields, strict=False):
                if part is not None:
                    self._walk(part, member.type, member.short_name)
        else:
            for _, part, element in parts(node, type):
                self._walk(part, element, field)
