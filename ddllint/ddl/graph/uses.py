"""Every place where a constant's initializer uses another definition, and the field that it fills there."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import itemgetter

from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import DEFAULT, DONE, ArrayType, Field, StructType, Task
from ddllint.ddl.semantics.initializers import items
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import innermost
from ddllint.ddl.syntax.nodes import List, NamedList, Node

# The kind of edge, its target, the innermost field (empty outside structs), and the place.
Use = tuple[str, str, str, Node]
_LISTS = (List, NamedList)


class Uses:
    def __init__(self) -> None:
        self._of_defaults: dict[Task, list[Use]] = {}

    def of(self, task: Task) -> list[Use]:
        """In source order. What a `?` default uses is attributed to each place that takes the default."""
        if task.state == DONE and not (
            task.pointers or task.reads or task.bound or task.late_uses or task.owner.written.casts
        ):
            return []
        fields = _Fields(task)
        found = [
            ("points-to", pointer.constant.name, fields.at(pointer.node), pointer.node)
            for pointer in task.pointers
            if pointer.constant and pointer.node
        ]
        found += [*_recorded_uses(task, fields), *_uses_by_name(task, fields, found)]
        for default, node in task.late_uses:
            found += [(kind, target, field, node) for kind, target, field, _ in self._of_default(default)]
        return sorted(found, key=lambda use: use[3].first)

    def _of_default(self, task: Task) -> list[Use]:
        if task not in self._of_defaults:
            self._of_defaults[task] = []  # Defaults may lead back to each other.
            self._of_defaults[task] = list({use[:3]: use for use in self.of(task)}.values())
        return self._of_defaults[task]


def _items_by_position(node: List | NamedList, type: StructType) -> Sequence[Node | None]:
    """The expression for each field, as far as a list gives them."""
    if isinstance(node, List):
        return node.items
    given = {step: item for step, item, _ in reversed(list(items(node, type)))}
    return [given.get(field.short_name) for field in type.struct.fields]


def _recorded_uses(task: Task, fields: _Fields) -> Iterator[Use]:
    for other, node in task.reads.items():
        if other.kind == DEFAULT:
            yield "uses-default", other.owner.name, other.owner.short_name, node
        else:
            yield "reads", other.owner.name, fields.at(node), node
    for name, constant in task.bound.items():
        yield "binds", constant.name if constant else f"unresolved:?{name.text}", fields.at(name), name
        if constant is not None and constant.task in task.reads:
            yield "reads", constant.name, fields.at(name), name


def _uses_by_name(task: Task, fields: _Fields, pointers: list[Use]) -> Iterator[Use]:
    """The uses that a task does not record: casts, unknown names, and repeated reads of a constant."""
    written, scope = task.owner.written, task.owner.scope
    for name in written.casts:
        if (alias := names.find_type(scope, name.text)) is not None:
            yield "has-type", alias.name, fields.at(name), name
    if task.state == DONE and not task.reads:
        return
    pointed = set(map(itemgetter(1, 2), pointers))
    for name in written.names:
        if name.late:
            continue
        constant = names.find_constant(scope, name.text)
        if constant is None or constant.task in task.reads:
            target = constant.name if constant else f"unresolved:{name.text}"
            field = fields.at(name)
            if (target, field) not in pointed:
                yield "reads", target, field, name


class _Fields:
    """Finds the field that a place in an initializer fills."""

    def __init__(self, task: Task) -> None:
        self._outside = task.owner.short_name if isinstance(task.owner, Field) else ""
        # (first token, last token, field) of each expression that holds no further fields.
        self._leaves: list[tuple[int, int, str]] = []
        if task.node is not None:
            self._walk(task.node, task.owner.type, self._outside)
        self._leaves.sort()
        self._firsts = [leaf[0] for leaf in self._leaves]

    def at(self, node: Node) -> str:
        index = bisect_right(self._firsts, node.first) - 1
        return self._leaves[index][2] if index >= 0 and node.last <= self._leaves[index][1] else self._outside

    def _walk(self, node: Node, type: Type, field: str) -> None:
        if isinstance(type, StructType) and isinstance(node, _LISTS):
            for part, member in zip(_items_by_position(node, type), type.struct.fields, strict=False):
                if isinstance(part, _LISTS):
                    self._walk(part, member.type, member.short_name)
                elif part is not None:
                    self._leaves.append((part.first, part.last, member.short_name))
        elif (
            isinstance(type, ArrayType) and isinstance(node, List) and isinstance(innermost(type), StructType)
        ):
            for item in node.items:
                self._walk(item, type.element, field)
        else:
            self._leaves.append((node.first, node.last, field))
