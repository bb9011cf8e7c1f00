"""Runs every stage of the analysis on an ExpL file."""

from __future__ import annotations

from bisect import bisect_left
from functools import lru_cache
from typing import TYPE_CHECKING

from ddllint.plugin import BaseProgram, Source, Span

from .semantics.cascades import trace_cascades
from .semantics.control_flow import Block, control_flow
from .semantics.data_flow import check_locals
from .semantics.declarations import declare
from .semantics.heap import check_heap_order
from .semantics.identifiers import check_identifiers
from .semantics.model import Model
from .semantics.recursion import check_recursion
from .semantics.statements import BodyChecker
from .semantics.usage import check_usage
from .syntax.nodes import Tree
from .syntax.parser import parse

if TYPE_CHECKING:
    import networkx as nx


class ExplProgram(BaseProgram):
    """One file, whose facts are `Problem`s."""

    def __init__(self, source: Source) -> None:
        tree, syntax = parse(source)
        self._is_damaged = any(problem.kind == "syntax-error" for problem in syntax)
        self.model = Model(source, tree, self._is_damaged)
        _check(self.model)
        super().__init__(source, [*syntax, *self.model.problems])

    def damaged_sources(self) -> list[Source]:
        return [self.source] if self._is_damaged else []

    def build_graph(self) -> nx.MultiDiGraph[str]:
        from .graph import build_graph

        return build_graph(self.model)


def _check(model: Model) -> None:
    declare(model)
    for body in model.bodies:
        BodyChecker(model, body).check()
    trace_cascades(model)
    check_identifiers(model)
    flows: dict[str, list[Block]] = {}
    for body in model.bodies:
        if body.name and not body.function.broken:
            blocks = control_flow(model, body)
            check_locals(model, body, blocks)
            flows.setdefault(body.name, blocks)
    check_recursion(model, flows)
    check_heap_order(model, flows)
    check_usage(model)


def item_after(source: Source, offset: int) -> Span | None:
    """The definition, declaration or statement that comes next; inside one, the rest of the line."""
    tree = _tree(source)
    index = bisect_left(tree.tokens, offset, key=lambda token: token.start)
    if index >= len(tree.tokens) - 1:
        return None
    start = tree.tokens[index].start
    return source.span(start, tree.items.get(start) or source.line_span(source.position(start)[0]).end)


@lru_cache(maxsize=1)
def _tree(source: Source) -> Tree:
    return parse(source)[0]
