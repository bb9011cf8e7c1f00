"""Answers queries about the descendants of a class without walking them."""

from bisect import bisect_left, bisect_right

from .symbols import Type


class Hierarchy:
    """Numbers the classes in preorder, so that each one's descendants follow it, and sets `subtree`."""

    def __init__(self, classes: list[Type]) -> None:
        self._order = _parents_first(classes)
        # For each name, the numbers of the classes that declare such a method, and its graph nodes.
        self._methods: dict[str, tuple[list[int], list[str]]] = {}
        for number, container in enumerate(self._order):
            container.subtree = range(number, number + 1)
            if container.parent and container.parent.is_open:
                container.is_open = True
            for name, method in container.methods.items():
                numbers, nodes = self._methods.setdefault(name, ([], []))
                numbers.append(number)
                nodes.append(method.id)
        for container in reversed(self._order):
            if parent := container.parent:
                parent.subtree = range(parent.subtree.start, max(parent.subtree.stop, container.subtree.stop))

    def descendants(self, container: Type) -> list[Type]:
        return self._order[container.subtree.start + 1 : container.subtree.stop]

    def overrides(self, container: Type, name: str) -> list[str]:
        """The methods of that name in the descendants of `container`."""
        numbers, nodes = self._methods.get(name, ([], []))
        return nodes[
            bisect_right(numbers, container.subtree.start) : bisect_left(numbers, container.subtree.stop)
        ]


def _parents_first(classes: list[Type]) -> list[Type]:
    children: dict[Type | None, list[Type]] = {}
    for container in reversed(classes):
        children.setdefault(container.parent, []).append(container)
    order, pending = [], children.get(None, [])
    while pending:
        order.append(pending.pop())
        pending += children.get(order[-1], ())
    return order
