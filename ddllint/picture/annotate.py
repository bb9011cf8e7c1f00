"""Marks findings and forbidden cycles on a graph."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable

from ddllint.base.source import Source, Span
from ddllint.graph.queries import Graph, forbidden_cycles, parents
from ddllint.graph.views import file_node
from ddllint.lint.finding import Finding
from ddllint.lint.value_support import GraphDetails


def annotate(graph: Graph, details: GraphDetails, findings: Iterable[Finding]) -> Graph:
    """Put `findings` on the nodes of a program's graph, and `cycle` on nodes and edges."""
    mark_cycles(graph, details)
    owners = None
    for finding in findings:
        name = finding.definition
        if name is None or name not in graph:
            owners = owners or _Owners(graph, details)
            name = owners.of(finding.span)
        if name is not None:
            graph.nodes[name].setdefault("findings", []).append(finding)
    return graph


def mark_cycles(graph: Graph, details: GraphDetails) -> None:
    for source, _, edge in forbidden_cycles(graph, details.cycle_kinds):
        edge["cycle"] = graph.nodes[source]["cycle"] = True


class _Owners:
    """Finds the innermost definition around a place; outside them all, its file."""

    def __init__(self, graph: Graph, details: GraphDetails) -> None:
        self.graph = graph
        self.parent = parents(graph)
        self.extents: dict[str, Span] = {}
        self.starts: dict[Source, list[tuple[int, str]]] = {}
        self.any_node: dict[Source, str] = {}
        for name, node in graph.nodes(data=True):
            self.any_node.setdefault(node["span"].source, name)
            if node["kind"] not in ("file", "scope", "unresolved"):
                span = node["span"]
                extent = self.extents[name] = details.full_span(name) or span.source.line_span(span.line)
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
