"""A place in a program, whose span and data path are worked out only if somebody asks."""

from __future__ import annotations

from ddllint.semantics.definitions import LENGTH, Task, Unit
from ddllint.semantics.initializers import path_to
from ddllint.source import Span
from ddllint.syntax.nodes import Node


class Site:
    def __init__(self, unit: Unit, node: Node, task: Task | None = None) -> None:
        self.unit = unit
        self.node = node
        self.task = task
        self.shown = node

    def at(self, shown: Node) -> Site:
        """Keep the data path, but point at `shown`."""
        self.shown = shown
        return self

    @property
    def span(self) -> Span:
        return self.unit.span_of(self.shown)

    @property
    def path(self) -> str:
        task = self.task
        if task is None:
            return ""
        owner = task.owner
        if task.node is None or task.kind == LENGTH:
            return owner.label
        return owner.label + path_to(task.node, owner.type, self.node.first, self.node.last)


def token(index: int) -> Node:
    return Node(index, index)


def removable(unit: Unit, first: int, following: int) -> Span | None:
    """The text from one token up to another, unless removing it would take a comment along."""
    tokens = unit.tree.tokens
    if any(tokens.gap_before(index).strip() for index in range(first + 1, following + 1)):
        return None
    return Span(unit.tree.source, tokens.start(first), tokens.start(following))
