"""Matches the items of an initializer with the fields and elements that they initialize."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter

from ddllint.base.data_path import Step
from ddllint.ddl.semantics.definitions import ArrayType, Field, StructType
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import List, NamedList, Node

_FIRST = attrgetter("first")


def items(node: Node, type: Type) -> Iterator[tuple[Step, Node, Type]]:
    """The field name or index, the expression and the type of each item of a list.

    Of several items for one field, the one that takes effect comes first.
    """
    if isinstance(node, List) and isinstance(type, ArrayType):
        for index, item in enumerate(node.items):
            yield index, item, type.element
    elif isinstance(node, List) and isinstance(type, StructType):
        for field, item in zip(type.struct.fields, node.items, strict=False):
            yield field.short_name, item, field.type
    elif isinstance(node, NamedList) and isinstance(type, StructType):
        struct = type.struct
        for group in reversed(node.groups):
            for entry in reversed(group):
                if entry.field in struct.positions:
                    yield entry.field, entry.value, struct.fields[struct.positions[entry.field]].type
        if node.base is not None:
            yield from items(node.base, type)


def _item_at(node: Node, type: Type, token: int) -> tuple[Step, Node, Type] | None:
    """The item of a list in which a token lies."""
    if isinstance(node, List) and isinstance(type, ArrayType):
        index = _last_starting_by(node.items, token)
        if index >= 0 and token <= node.items[index].last:
            return index, node.items[index], type.element
        return None
    if isinstance(node, List) and isinstance(type, StructType):
        index, fields = _last_starting_by(node.items, token), type.struct.fields
        if 0 <= index < len(fields) and token <= node.items[index].last:
            return fields[index].short_name, node.items[index], fields[index].type
        return None
    if isinstance(node, NamedList) and isinstance(type, StructType):
        if node.base is not None and token <= node.base.last:
            return _item_at(node.base, type, token)
        # Narrow it to one entry first: a path is asked for each finding, and lists may be long.
        near = [group[_last_starting_by(group, token)] for group in node.groups if group]
        node = NamedList(node.first, node.last, None, [near])
    return next((part for part in items(node, type) if part[1].first <= token <= part[1].last), None)


def _last_starting_by(nodes: Sequence[Node], token: int) -> int:
    return bisect_right(nodes, token, key=_FIRST) - 1


def descent(node: Node, type: Type, first: int, last: int) -> tuple[list[Step], Field | None, list[Field]]:
    """The path to the smallest item that holds the given tokens, and the last field on it.

    The third result has the fields around the first token that a list with too few or too many items fills,
    outermost first.
    """
    steps: list[Step] = []
    uneven, field = [], None
    while (item := _item_at(node, type, first)) is not None:
        inner = type.struct.find_field(str(item[0])) if isinstance(type, StructType) else None
        if inner and isinstance(node, List) and len(node.items) != len(inner.struct.fields):
            uneven.append(inner)
        step, node, type = item
        if last <= node.last:
            steps.append(step)
            field = inner or field
    return steps, field, uneven


def nearest_expression(node: Node, type: Type, steps: Iterable[Step]) -> Node:
    """The expression that initializes the part at a path, or else the nearest one around it."""
    for step in steps:
        if (item := item_for(node, type, step)) is None:
            break
        node, type = item
    return node


def item_for(node: Node, type: Type, step: Step) -> tuple[Node, Type] | None:
    """The item of a list that initializes a field or an element, and its type."""
    if isinstance(node, List) and isinstance(type, ArrayType) and isinstance(step, int):
        return (node.items[step], type.element) if 0 <= step < len(node.items) else None
    if not isinstance(type, StructType) or not isinstance(step, str) or step not in type.struct.positions:
        return None
    index = type.struct.positions[step]
    inner, base = type.struct.fields[index].type, node
    while isinstance(base, NamedList):
        for group in reversed(base.groups):
            for entry in reversed(group):
                if entry.field == step:
                    return entry.value, inner
        if base.base is None:
            return None
        base = base.base
    return (base.items[index], inner) if isinstance(base, List) and index < len(base.items) else None
