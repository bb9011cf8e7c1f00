"""Answers what lies below a class, without a walk through its descendants."""

from bisect import bisect_left, bisect_right

from .symbols import Type


class Hierarchy:
    """Numbers the classes so that the descendants of each come right behind it, and sets their `family`."""

    def __init__(self, classes: list[Type]) -> None:
        self._order = _parents_first(classes)
        # For each name, the numbers of the classes that declare such a method, and its graph nodes.
        self._methods: dict[str, tuple[list[int], list[str]]] = {}
        for number, holder in enumerate(self._order):
            holder.family = range(number, number + 1)
            holder.is_open |= bool(holder.parent and holder.parent.is_open)
            for name, method in holder.methods.items():
                numbers, nodes = self._methods.setdefault(name, ([], []))
                numbers.append(number)
                nodes.append(method.id)
        for holder in reversed(self._order):
            if parent := holder.parent:
                parent.family = range(parent.family.start, max(parent.family.stop, holder.family.stop))

    def descendants(self, holder: Type) -> list[Type]:
        return self._order[holder.family.start + 1 : holder.family.stop]

    def overrides(self, holder: Type, name: str) -> list[str]:
        """The methods of that name in the descendants of `holder`."""
        numbers, nodes = self._methods.get(name, ([], []))
        return nodes[bisect_right(numbers, holder.family.start) : bisect_left(numbers, holder.family.stop)]


def _parents_first(classes: list[Type]) -> list[Type]:
    children: dict[Type | None, list[Type]] = {}
    for holder in reversed(classes):
        children.setdefault(holder.parent, []).append(holder)
    order, pending = [], children.get(None, [])
    while pending:
        order.append(pending.pop())
        pending += children.get(order[-1], ())
    return order
