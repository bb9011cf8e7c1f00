"""The tree. Every node knows the indexes of its first and last token.

Runs of operators are flat lists rather than nested pairs, so that a sum of any length is walked by
a loop. Parentheses leave no node.
"""

from __future__ import annotations

from typing import Final


class Node:
    __slots__ = ("first", "last")

    def __init__(self, first: int, last: int) -> None:
        self.first = first
        self.last = last


# The commonest nodes set `first` and `last` themselves: a call to the base class would cost a
# tenth of the parsing time.


class Null(Node):
    __slots__ = ()


class Bad(Node):
    """An error node: a placeholder for text that could not be parsed."""

    __slots__ = ()


class Number(Node):
    __slots__ = ("text", "value")

    def __init__(self, index: int, text: str, value: int) -> None:
        self.first = self.last = index
        self.text = text
        self.value = value


class String(Node):
    __slots__ = ("value",)

    def __init__(self, index: int, value: str) -> None:
        self.first = self.last = index
        self.value = value


class Ip(Node):
    __slots__ = ("parts",)

    def __init__(self, parts: list[Number]) -> None:
        super().__init__(parts[0].first, parts[-1].last)
        self.parts = parts


class Name(Node):
    """`text` is the name without spaces and `?` marks: `x`, `A#x`, `#x`, `..#x`."""

    __slots__ = ("late", "text")

    def __init__(self, first: int, last: int, text: str, late: bool) -> None:
        self.first = first
        self.last = last
        self.text = text
        self.late = late


class Cast(Node):
    __slots__ = ("operand", "type")

    def __init__(self, last: int, type: Node, operand: Node) -> None:
        super().__init__(type.first, last)
        self.type = type
        self.operand = operand


class Unary(Node):
    __slots__ = ("operand", "operator")

    def __init__(self, first: int, last: int, operator: str, operand: Node) -> None:
        self.first = first
        self.last = last
        self.operator = operator
        self.operand = operand


class Chain(Node):
    """`operators[i]` stands before `operands[i]`; the first is `+` in a sum, `*` in a product."""

    __slots__ = ("operands", "operators")

    def __init__(self, first: int, last: int, operators: list[str], operands: list[Node]) -> None:
        self.first = first
        self.last = last
        self.operators = operators
        self.operands = operands


class Sum(Chain):
    __slots__ = ()


class Product(Chain):
    __slots__ = ()


class Step(Node):
    """`.field`, `->field` or `[index]`."""

    __slots__ = ("field", "index", "operator")

    def __init__(self, first: int, last: int, operator: str, field: str, index: Node | None) -> None:
        self.first = first
        self.last = last
        self.operator = operator
        self.field = field
        self.index = index


class Access(Node):
    __slots__ = ("base", "steps")

    def __init__(self, first: int, last: int, base: Node, steps: list[Step]) -> None:
        self.first = first
        self.last = last
        self.base = base
        self.steps = steps


class List(Node):
    """`{}` or `{a, b}`."""

    __slots__ = ("items",)

    def __init__(self, first: int, last: int, items: list[Node]) -> None:
        self.first = first
        self.last = last
        self.items = items


class Entry(Node):
    """`.field = value`. The field's token follows the first."""

    __slots__ = ("field", "value")

    def __init__(self, first: int, last: int, field: str, value: Node) -> None:
        self.first = first
        self.last = last
        self.field = field
        self.value = value


class NamedList(Node):
    """`{.a = 1}`, or with a base `base {.a = 1} {.b = 2}`, which has two groups."""

    __slots__ = ("base", "groups")

    def __init__(self, first: int, last: int, base: Node | None, groups: list[list[Entry]]) -> None:
        super().__init__(first, last)
        self.base = base
        self.groups = groups


class BaseType(Node):
    __slots__ = ("name",)

    def __init__(self, index: int, name: str) -> None:
        self.first = self.last = index
        self.name = name


class PointerTo(Node):
    __slots__ = ("target",)

    def __init__(self, last: int, target: Node) -> None:
        super().__init__(target.first, last)
        self.target = target


class PointerToAny(Node):
    __slots__ = ("members",)

    def __init__(self, first: int, last: int, members: list[Node]) -> None:
        super().__init__(first, last)
        self.members = members


class ArrayOf(Node):
    __slots__ = ("element", "length")

    def __init__(self, last: int, element: Node, length: Node | None) -> None:
        super().__init__(element.first, last)
        self.element = element
        self.length = length


class Include(Node):
    __slots__ = ("name",)

    def __init__(self, first: int, last: int, name: str) -> None:
        super().__init__(first, last)
        self.name = name


class Declaration(Node):
    """Anything with a name, whose token is `at`. A `damaged` one has a syntax error inside."""

    __slots__ = ("at", "damaged", "name")

    def __init__(self, first: int, at: int, name: str) -> None:
        self.first = first
        self.last = self.at = at
        self.name = name
        self.damaged = False


class Block(Declaration):
    """A scope or a struct. A struct that is written as a type is also a member of its block."""

    __slots__ = ("is_struct", "members")

    def __init__(self, first: int, at: int, name: str, is_struct: bool) -> None:
        super().__init__(first, at, name)
        self.is_struct = is_struct
        self.members: list[Node] = []


class Typed(Declaration):
    """A `constant`, `field` or `alias`, with the names of constants and of cast types in it."""

    __slots__ = ("casts", "kind", "names", "type", "value")

    def __init__(self, first: int, at: int, name: str, kind: str, type: Node) -> None:
        super().__init__(first, at, name)
        self.kind = kind
        self.type = type
        self.value: Node | None = None
        self.names: list[Name] = []
        self.casts: list[Name] = []


def base_of(node: Node | None) -> Node | None:
    """What stands before the named lists of an initializer, or the initializer itself if it has none."""
    while isinstance(node, NamedList):
        node = node.base
    return node


def with_parentheses(item: Node, words: list[str]) -> Node:
    """A list's item with the parentheses around it, which have no node of their own."""
    first, last = item.first, item.last
    while words[first - 1] == "(" and words[last + 1] == ")":
        first, last = first - 1, last + 1
    return Node(first, last)


# The attributes that hold other nodes, alone or in lists.
_CHILD_ATTRIBUTES: Final[dict[type[Node], tuple[str, ...]]] = {
    Ip: ("parts",),
    Cast: ("type", "operand"),
    Unary: ("operand",),
    Sum: ("operands",),
    Product: ("operands",),
    Step: ("index",),
    Access: ("base", "steps"),
    List: ("items",),
    Entry: ("value",),
    NamedList: ("base", "groups"),
    PointerTo: ("target",),
    PointerToAny: ("members",),
    ArrayOf: ("element", "length"),
    Block: ("members",),
    Typed: ("type", "value", "names", "casts"),
}


def children(node: Node) -> list[Node]:
    """The nodes that a node refers to, in no order. A struct or a name may be reached by two paths."""
    found: list[Node] = []
    pending = [getattr(node, name) for name in _CHILD_ATTRIBUTES.get(type(node), ())]
    while pending:
        part = pending.pop()
        if isinstance(part, list):
            pending += part
        elif part is not None:
            found.append(part)
    return found
