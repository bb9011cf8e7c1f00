"""Gathers what `ddllint why` says about one name, from its own program and from the other roots."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ddllint.base.data_path import DataPath, Step
from ddllint.base.source import Span, display_path
from ddllint.checking.queries.impact import Impact
from ddllint.cli.nodes import find_nodes, node_or_path
from ddllint.cli.open_file import OpenFile
from ddllint.graph.names import full_name
from ddllint.lint.language import BaseProgram
from ddllint.lint.value_support import Explanation, ValueSupport

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph, Reached

# The kinds of node that stand for no value, and are the type of none.
_WITHOUT_VALUES = ("file", "scope", "unresolved")
# The name of the definition that a path starts with.
_FIRST_NAME = re.compile(r"[\w#]*")


@dataclass
class Answer:
    """`name` is a node of `graph`, or a path into a value. The lists by root have no empty entries."""

    name: str
    explanation: Explanation | None
    graph: Graph | None = None
    # By kind, what it holds without needing it, such as the methods of a class.
    held: dict[str, list[str]] = field(default_factory=dict)
    # None if no edge was followed. For a path that is no node, those of the node that holds it.
    needs: list[Reached] | None = None
    affects: list[Reached] | None = None
    # None if the question does not apply, as for a file.
    affected_values: dict[str, list[str]] | None = None
    # The same, less the value that was asked about.
    other_values: dict[str, list[str]] = field(default_factory=dict)
    # The definitions that use it directly, in the other roots in which it affects no other value.
    other_users: dict[str, list[str]] = field(default_factory=dict)
    # The roots that have its file, and errors or absent files that may hide more.
    unevaluated: list[str] = field(default_factory=list)
    # The roots that may be meant to have its file, though that was not inferred.
    possible_roots: list[str] = field(default_factory=list)

    @property
    def node(self) -> dict[str, Any] | None:
        return self.graph.nodes[self.name] if self.graph and self.name in self.graph else None

    @property
    def kind(self) -> str:
        return str(self.node["kind"]) if self.node else "value"


def answer_about(opened: OpenFile, typed: str, depth: int | None, always_with_graph: bool) -> Answer:
    """Of the parts of a value only a struct can be a node, so others get the costly graph only on request."""
    values = opened.values
    name, is_path = _resolve(opened, _in_named_file(opened, typed))
    explanation = values.explain(name) if values else None
    answer = Answer(name, explanation)
    if always_with_graph or not is_path or (explanation and explanation.is_struct):
        _follow_edges(answer, opened, depth)
    if explanation is not None:
        _search_roots(answer, opened, explanation.definition, explanation.steps)
    elif answer.node and answer.kind != "scope":
        _search_roots(answer, opened, answer.node["span"], ())
    return answer


def _in_named_file(opened: OpenFile, typed: str) -> str:
    """A fragment's own definition goes before one of the root through which it is read.

    With `scope L { include <lib.ddl> } int x = 2;`, the `x` of lib.ddl is `#L#x`.
    """
    rest = _FIRST_NAME.sub("", typed, count=1)
    first = typed.removesuffix(rest)
    if not first or opened.source.path == opened.program.source.path:
        return typed
    own = [
        name
        for name, node in opened.program.graph.nodes(data=True)
        if name.endswith(f"#{first}") and node["span"].source.path == opened.source.path
    ]
    return full_name(first, own, "name") + rest if own else typed


def _resolve(opened: OpenFile, typed: str) -> tuple[str, bool]:
    """As `node_or_path`, but without the graph where the text can only be a path."""
    if opened.values and ("[" in typed or "->" in typed) and (path := opened.values.resolve_path(typed)):
        return path, True
    return node_or_path(typed, opened.values, opened.program.graph)


def _follow_edges(answer: Answer, opened: OpenFile, depth: int | None) -> None:
    from ddllint.graph.queries import NEEDED_BY_HOLDER, Dependencies

    graph, (node,), _ = find_nodes([answer.name], opened.values, opened.program.graph)
    answer.graph = graph
    for _, inner, edge in graph.out_edges(node, data=True):
        kind = graph.nodes[inner]["kind"]
        if edge["kind"] == "contains" and kind not in NEEDED_BY_HOLDER:
            answer.held.setdefault(kind, []).append(inner)
    if depth != 0:
        dependencies = Dependencies(graph)
        answer.needs, answer.affects = dependencies.needs([node], depth), dependencies.affects([node], depth)


def _search_roots(answer: Answer, opened: OpenFile, definition: Span, steps: tuple[Step, ...]) -> None:
    if opened.values and answer.kind not in _WITHOUT_VALUES:
        answer.affected_values = {}
    impact = Impact(opened.session, definition.source.path, opened.program)
    answer.possible_roots = [display_path(root) for root in impact.possible_roots]
    for program in impact.programs():
        root = display_path(program.source.path)
        values = opened.session.language_of(opened.program.source.path).value_support(program)
        if not program.is_whole:
            answer.unevaluated.append(root)
        if values and answer.affected_values is not None:
            if found := values.affected_values(definition, steps):
                answer.affected_values[root] = found
            if _has_same_name(values, answer.name, definition):
                found = [path for path in found if not _is_within(path, answer)]
            if found:
                answer.other_values[root] = found
                continue
        if program is not opened.program and not steps and (users := _new_users(program, definition, answer)):
            answer.other_users[root] = users


def _has_same_name(values: ValueSupport, name: str, definition: Span) -> bool:
    """Whether a name means the definition in this program too. It may include the file in another scope."""
    span = values.full_span(DataPath.root_of(name))
    if span is None or span.source.path != definition.source.path:
        return False
    return span.start <= definition.start < span.end


def _is_within(path: str, answer: Answer) -> bool:
    """Whether a path is the value that was asked about, or a part of it."""
    return path == answer.name or path.startswith((f"{answer.name}.", f"{answer.name}["))


def _new_users(program: BaseProgram, definition: Span, answer: Answer) -> list[str]:
    """The direct users of a definition in another program, less those that the answer has already."""
    from ddllint.graph.queries import Dependencies

    graph, subject = program.graph, (answer.kind, *_place(definition))
    same = [name for name, node in graph.nodes(data=True) if (node["kind"], *_place(node["span"])) == subject]
    known = {_place(found.step.span) for found in answer.affects or ()}
    return [
        found.name for found in Dependencies(graph).affects(same, 1) if _place(found.step.span) not in known
    ]


def _place(span: Span) -> tuple[str, int]:
    return span.source.path, span.start
