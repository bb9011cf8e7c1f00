"""Finds the lists that fill a struct by position, and the field that each item goes to."""

from collections.abc import Iterator
from dataclasses import dataclass

from ddllint.base.source import Span
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Struct, StructType
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.syntax.nodes import List, NamedList, Node, with_parentheses


@dataclass(eq=False, repr=False)
class PositionalList(facts.Fact):
    """A list that fills `struct` by position. `starts` has each item's field, and where the item starts."""

    struct: Struct
    starts: tuple[tuple[Field, Span], ...]


def positional_lists(model: Model) -> Iterator[PositionalList]:
    """Those of constants and defaults, once for each inclusion, also where an override leaves one unused."""
    for member in model.members:
        if not isinstance(member, Constant | Field):
            continue
        value, unit, tokens = member.written.value, member.unit, member.unit.tree.tokens
        if value is None or member.written.damaged:
            continue
        for node, struct in _struct_lists(value, member.type):
            offsets = [tokens.start(with_parentheses(item, tokens.words).first) for item in node.items]
            spans = [unit.tree.source.span(offset, offset) for offset in offsets]
            starts = tuple(zip(struct.fields, spans, strict=False))
            yield PositionalList(Site(unit, node, member.task), struct, starts)


def _struct_lists(node: Node, type: Type) -> Iterator[tuple[List, Struct]]:
    if isinstance(type, ArrayType) and isinstance(node, List):
        for item in node.items:
            yield from _struct_lists(item, type.element)
    if not isinstance(type, StructType) or type.struct.damaged:
        return
    if isinstance(node, List) and 0 < len(node.items) <= len(type.struct.fields):
        yield node, type.struct
    if isinstance(node, List | NamedList):
        yield from _inside_struct(node, type)


def _inside_struct(node: List | NamedList, type: StructType) -> Iterator[tuple[List, Struct]]:
    if isinstance(node, List):
        for field, item in zip(type.struct.fields, node.items, strict=False):
            yield from _struct_lists(item, field.type)
        return
    if node.base is not None:
        yield from _struct_lists(node.base, type)
    for group in node.groups:
        for entry in group:
            if named := type.struct.find_field(entry.field):
                yield from _struct_lists(entry.value, named.type)
