"""A place in a program, whose span and data path are computed on demand."""

from __future__ import annotations

from ddllint.base.data_path import Step, format_steps
from ddllint.base.source import Span
from ddllint.ddl.semantics.definitions import LENGTH, Field, Task, Unit
from ddllint.ddl.semantics.initializers import descent
from ddllint.ddl.syntax.nodes import Node


class Site:
    _path: str | None = None
    _descent: tuple[list[Step], Field | None, list[Field]] | None = None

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
        if self._path is None:
            self._path = self.task.owner.label + format_steps(self._descend()[0]) if self.task else ""
        return self._path

    @property
    def field(self) -> Field | None:
        owner = self.task.owner if self.task else None
        return self._descend()[1] or (owner if isinstance(owner, Field) else None)

    @property
    def uneven_fields(self) -> list[Field]:
        return self._descend()[2]

    def _descend(self) -> tuple[list[Step], Field | None, list[Field]]:
        task = self.task
        if task is None or task.node is None or task.kind == LENGTH:
            return [], None, []
        if self._descent is None:
            self._descent = descent(task.node, task.owner.type, self.node.first, self.node.last)
        return self._descent


def token(index: int) -> Node:
    return Node(index, index)


def removable(unit: Unit, first: int, following: int) -> Span | None:
    """The text from one token up to another, unless removing it would take a comment along."""
    tokens = unit.tree.tokens
    if any(tokens.gap_before(index).strip() for index in range(first + 1, following + 1)):
        return None
    return Span(unit.tree.source, tokens.start(first), tokens.start(following))
