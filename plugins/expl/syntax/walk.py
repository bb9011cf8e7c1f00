"""Visits the nodes of a function's body."""

from collections.abc import Iterator, Sequence

from .nodes import Access, Assign, Call, Chain, If, Index, Node, Return, Unary, While


def walk(nodes: Sequence[Node]) -> Iterator[tuple[Node, Node | None]]:
    """These nodes and all that are in them, in the order of the text, each with its parent."""
    pending: list[tuple[Node, Node | None]] = [(node, None) for node in reversed(nodes)]
    while pending:
        node, parent = pending.pop()
        yield node, parent
        pending += ((child, node) for child in reversed(_children(node)) if child)


def _children(node: Node) -> Sequence[Node | None]:
    match node:
        case Assign():
            return [node.target, node.value]
        case If():
            return [node.condition, *node.then, *node.otherwise]
        case While():
            return [node.condition, *node.body]
        case Return() | Index():
            return [node.value]
        case Call():
            return [node.receiver, *node.arguments]
        case Access():
            return [node.base, *(step for step in node.steps if isinstance(step, Index))]
        case Unary():
            return [node.operand]
        case Chain():
            return node.operands
    return []
