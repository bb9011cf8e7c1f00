"""A place in a program, whose span and data path are computed on demand."""

from __future__ import annotations

from functools import cached_property

from ddllint.base.data_path import Step, format_steps
from ddllint.base.source import Span
from ddllint.ddl.semantics.definitions import LENGTH, Field, Task, Unit
from ddllint.ddl.semantics.initializers import last_field, steps_to, uneven_fields
from ddllint.ddl.syntax.nodes import Node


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
        return self.task.owner.label + format_steps(self.steps) if self.task else ""

    @property
    def field(self) -> Field | None:
        if self.task is None:
            return None
        owner = self.task.owner
        return last_field(owner.type, self.steps) or (owner if isinstance(owner, Field) else None)

    @property
    def uneven_fields(self) -> list[Field]:
        task = self.task
        if task is None or task.node is None or task.kind == LENGTH:
            return []
        return list(uneven_fields(task.node, task.owner.type, self.node.first))

    @cached_property
    def steps(self) -> list[Step]:
        """The path from the value of the task's owner."""
        task = self.task
        if task is None or task.node is None or task.kind == LENGTH:
            return []
        return steps_to(task.node, task.owner.type, self.node.first, self.node.last)


def token(index: int) -> Node:
    return Node(index, index)


def removable(unit: Unit, first: int, following: int) -> Span | None:
    """The text from one token up to another, unless removing it would take a comment along."""
    tokens = unit.tree.tokens
    if any(tokens.gap_before(index).strip() for index in range(first + 1, following + 1)):
        return None
    return Span(unit.tree.source, tokens.start(first), tokens.start(following))
