"""Adds to a program's graph what a reader wants beside it: findings, cycles and short values."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable

from ddllint.base.source import Source, Span
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import DONE, Constant, Field
from ddllint.graph.queries import Graph, forbidden_cycles, parents
from ddllint.graph.views import file_node
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram


def annotate(program: BaseProgram, findings: Iterable[Finding]) -> Graph:
    """Put `findings` on the nodes of the program's graph, and `cycle` on nodes and edges."""
    graph = program.graph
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
    for source, _, edge in forbidden_cycles(graph):
        edge["cycle"] = graph.nodes[source]["cycle"] = True


class Details:
    """What a program can tell about a node beyond its graph. Only DDL has values."""

    def __init__(self, program: BaseProgram | None) -> None:
        self._program = program if isinstance(program, Program) else None
        self._definitions = self._program.definitions if self._program else {}

    def written(self, name: str) -> Span | None:
        """The whole definition."""
        definition = self._definitions.get(name)
        return definition.full_span if definition else None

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
                span = node["span"]
                extent = self.extents[name] = details.written(name) or span.source.line_span(span.line)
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
