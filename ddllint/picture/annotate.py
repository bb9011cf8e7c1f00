"""Adds to a program's graph what a reader wants beside it: findings, cycles, values and source."""

from __future__ import annotations

import json
from bisect import bisect_right
from collections.abc import Iterable

from ddllint import limits
from ddllint.graph.queries import Graph, forbidden_cycles, parents
from ddllint.graph.views import file_node, restrict
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram
from ddllint.program import Program
from ddllint.semantics.definitions import DONE, Constant, Field
from ddllint.source import Source, Span

_VALUE_CELLS = 100_000
_EXCERPT_CHARACTERS = 3000


def annotated(program: BaseProgram, findings: Iterable[Finding]) -> Graph:
    """A copy of the graph with `findings` on nodes, and `cycle` on nodes and edges."""
    graph = restrict(program.graph, program.graph)
    mark_cycles(graph)
    owners = None
    for finding in findings:
        name = finding.definition
        if name is None or name not in graph:
            owners = owners or _Owners(graph, Details(program))
            name = owners.of(finding.span)
        if name is not None:
            graph.nodes[name].setdefault("findings", []).append(finding)
    return graph


def mark_cycles(graph: Graph) -> None:
    for source, target, key in forbidden_cycles(graph):
        graph.edges[source, target, key]["cycle"] = graph.nodes[source]["cycle"] = True


class Details:
    """What a program can tell about a node beyond its graph. Only DDL has values."""

    def __init__(self, program: BaseProgram | None) -> None:
        self._program = program if isinstance(program, Program) else None
        self._definitions = self._program.definitions if self._program else {}

    def extent(self, name: str, span: Span) -> Span:
        """The whole definition, or failing that the line of its name."""
        definition = self._definitions.get(name)
        return definition.full_span if definition else span.source.line_span(span.line)

    def scalar(self, name: str) -> str | None:
        """The value of a number, text or ip."""
        constant = self._evaluated(name)
        value = constant.task.value if constant else None
        if constant is None or not isinstance(value, int | str):
            return None
        return f'"{value}"' if str(constant.type) == "text" else str(value)

    def default(self, name: str) -> str | None:
        """A field's default as it is written, on one line."""
        field = self._definitions.get(name)
        return " ".join(field.default.text.split()) if isinstance(field, Field) and field.default else None

    def value(self, name: str) -> str | None:
        constant = self._evaluated(name)
        if constant is None or self._program is None:
            return None
        if constant.task.cells > _VALUE_CELLS:
            return "Too large to show; see `ddllint eval`."
        text = ""
        with limits.room_to_work():
            for piece in json.JSONEncoder(indent=1, ensure_ascii=False).iterencode(self._program.value(name)):
                text += piece
                if len(text) > _EXCERPT_CHARACTERS:
                    break
        return shortened(text, _EXCERPT_CHARACTERS)

    def source(self, name: str, span: Span) -> str:
        return shortened(self.extent(name, span).text, _EXCERPT_CHARACTERS)

    def _evaluated(self, name: str) -> Constant | None:
        found = self._definitions.get(name)
        return found if isinstance(found, Constant) and found.task.state == DONE else None


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


class _Owners:
    """Finds the innermost definition around a place; outside them all, its file."""

    def __init__(self, graph: Graph, details: Details) -> None:
        self.graph = graph
        self.parent = parents(graph)
        self.extents: dict[str, Span] = {}
        self.starts: dict[Source, list[tuple[int, str]]] = {}
        self.any_node: dict[Source, str] = {}
        for name, node in graph.nodes(data=True):
            self.any_node.setdefault(node["span"].source, name)
            if node["kind"] not in ("file", "scope", "unresolved"):
                extent = self.extents[name] = details.extent(name, node["span"])
                self.starts.setdefault(extent.source, []).append((extent.start, name))
        for starts in self.starts.values():
            starts.sort()

    def of(self, span: Span) -> str | None:
        starts = self.starts.get(span.source, [])
        index = bisect_right(starts, span.start, key=lambda start: start[0])
        name = starts[index - 1][1] if index and span.end else None
        while name is not None and name in self.extents:
            if self.extents[name].source is span.source and span.start < self.extents[name].end:
                return name
            name = self.parent.get(name)
        neighbour = self.any_node.get(span.source)
        return neighbour and file_node(self.graph, neighbour)
