"""Matches the parts of a written initializer with the parts of the value that they fill."""

import re
from collections.abc import Iterator, Sequence
from typing import Final

from ddllint.ddl.semantics.definitions import ArrayType, Field, StructType
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import List, NamedList, Node

_STEP: Final = re.compile(r"\.\w+|\[\d+\]")


def parts(node: Node, type: Type) -> Iterator[tuple[str, Node, Type]]:
    """The (`.field` or `[index]`, expression, type) of each part written in `node`.

    Of several that fill one field, the one that counts comes first.
    """
    if isinstance(node, List) and isinstance(type, ArrayType):
        for index, item in enumerate(node.items):
            yield f"[{index}]", item, type.element
    elif isinstance(node, List) and isinstance(type, StructType):
        for field, item in zip(type.struct.fields, node.items, strict=False):
            yield f".{field.short_name}", item, field.type
    elif isinstance(node, NamedList) and isinstance(type, StructType):
        struct = type.struct
        for group in reversed(node.groups):
            for entry in reversed(group):
                if entry.field in struct.positions:
                    yield (
                        f".{entry.field}",
                        entry.value,
                        struct.fields[struct.positions[entry.field]].type,
                    )
        if node.base is not None:
            yield from parts(node.base, type)


def part_at(node: Node, type: Type, token: int) -> tuple[str, Node, Type] | None:
    """The part of `node` in which a token lies."""
    if isinstance(node, List) and isinstance(type, ArrayType):
        index = _last_starting_by(node.items, token)
        if index >= 0 and token <= node.items[index].last:
            return f"[{index}]", node.items[index], type.element
        return None
    if isinstance(node, NamedList) and isinstance(type, StructType):
        if node.base is not None and token <= node.base.last:
            return part_at(node.base, type, token)
        # Narrow it to one entry first: a path is asked for each finding, and lists may be long.
        near = [group[_last_starting_by(group, token)] for group in node.groups if group]
        node = NamedList(node.first, node.last, None, [near])
    return next((part for part in parts(node, type) if part[1].first <= token <= part[1].last), None)


def _last_starting_by(items: Sequence[Node], token: int) -> int:
    low, high = 0, len(items)
    while low < high:
        middle = (low + high) // 2
        if items[middle].first <= token:
            low = middle + 1
        else:
            high = middle
    return low - 1


def path_to(node: Node, type: Type, first: int, last: int) -> str:
    """The path, like `.rules[7].result`, of the smallest part that holds the given tokens."""
    path = ""
    while (part := part_at(node, type, first)) is not None and last <= part[1].last:
        step, node, type = part
        path += step
    return path


def uneven_fields(node: Node, type: Type, token: int) -> Iterator[Field]:
    """The fields around a token that a list with too few or too many items fills, outermost first."""
    while (part := part_at(node, type, token)) is not None:
        if (
            isinstance(node, List)
            and isinstance(type, StructType)
            and len(node.items) != len(type.struct.fields)
        ):
            yield type.struct.fields[type.struct.positions[part[0][1:]]]
        _, node, type = part


def field_at(type: Type, path: str) -> Field | None:
    """The last field on a path into a value of `type`."""
    field = None
    for step in _STEP.findall(path):
        if isinstance(type, StructType):
            field = type.struct.fields[type.struct.positions[step[1:]]]
            type = field.type
        elif isinstance(type, ArrayType):
            type = type.element
    return field


def node_at(node: Node, type: Type, path: str) -> tuple[Node, bool]:
    """The expression that fills `path` and True, or else the nearest around it and False."""
    for step in _STEP.findall(path):
        if (part := written_part(node, type, step)) is None:
            return node, False
        node, type = part
    return node, True


def written_part(node: Node, type: Type, step: str) -> tuple[Node, Type] | None:
    """The expression in `node` that fills a `.field` or `[index]`, and the type of that."""
    if isinstance(node, List) and isinstance(type, ArrayType) and step[0] == "[":
        index = int(step[1:-1])
        return (node.items[index], type.element) if index < len(node.items) else None
    return next(((item, inner) for name, item, inner in parts(node, type) if name == step), None)
