"""Reads the tokens and syntax nodes of a definition, for comparisons that ignore comments and layout."""

from collections.abc import Iterator

from ddllint.ddl.semantics.definitions import Definition, Field, Struct
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.syntax import nodes
from ddllint.ddl.syntax.nodes import Node


def words(owner: Definition, node: Node | None) -> list[str]:
    """The tokens of a part of a definition."""
    return owner.unit.tree.tokens.words[node.first : node.last + 1] if node else []


def is_braced(node: Node | None) -> bool:
    return isinstance(node, nodes.List | nodes.NamedList)


def written_fields(node: Node | None, struct: Struct) -> dict[Field, Node]:
    """The expression that counts, for each field that an initializer spells out."""
    if isinstance(node, nodes.List):
        return dict(zip(struct.fields, node.items, strict=False))
    if not isinstance(node, nodes.NamedList):
        return {}
    found = written_fields(node.base, struct)
    for group in node.groups:
        found |= {field: entry.value for entry in group if (field := struct.find_field(entry.field))}
    return found


def is_same_text(old: Definition, before: Node | None, new: Definition, after: Node | None) -> bool:
    """Whether two parts of definitions have the same tokens."""
    if before is after or before is None or after is None:
        return before is after
    return before.last - before.first == after.last - after.first and words(old, before) == words(new, after)


def scalar_items(node: Node) -> list[Node]:
    """The expressions in an initializer that are no lists, and its empty lists."""
    found, pending = [], [node]
    while pending:
        node = pending.pop()
        if type(node) is nodes.List and node.items:
            pending += reversed(node.items)
        elif type(node) is nodes.NamedList and (inner := children(node)):
            pending += reversed(inner)
        else:
            found.append(node)
    return found


def spelling(owner: Definition, item: Node) -> object:
    """Equal for items with the same tokens, and for two spellings of one number or text."""
    return item.value if isinstance(item, nodes.Number | nodes.String) else tuple(words(owner, item))


def schema_files(model: Model) -> list[str]:
    """The paths of the files that define structs."""
    return sorted({struct.unit.tree.source.path for struct in model.structs})


def children(node: Node) -> list[Node]:
    """The parts of an expression or a written type. A struct's members are definitions of their own."""
    match node:
        case nodes.Chain(operands=parts) | nodes.List(items=parts) | nodes.PointerToAny(members=parts):
            return parts
        case nodes.Unary(operand=part) | nodes.Cast(operand=part) | nodes.PointerTo(target=part):
            return [part]
        case nodes.Access():
            return [node.base, *(step.index for step in node.steps if step.index)]
        case nodes.NamedList():
            values = [entry.value for group in node.groups for entry in group]
            return [node.base, *values] if node.base else values
        case nodes.ArrayOf():
            return [node.element, node.length] if node.length else [node.element]
    return []


def descendants(node: Node | None) -> Iterator[Node]:
    """A node and all within it, in the order of the text."""
    pending = [node] if node else []
    while pending:
        yield (inner := pending.pop())
        pending += reversed(children(inner))
