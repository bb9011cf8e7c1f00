"""Nodes, edges and findings as rows and numbers, which keeps the page small."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ddllint.base.source import Source, Span, display_path
from ddllint.lint.finding import Finding
from ddllint.lint.value_support import GraphDetails
from ddllint.picture.styles import shown_kind

_Attributes = Mapping[str, Any]


class Sources:
    """The text of each file, once for all programs."""

    def __init__(self) -> None:
        self.rows: list[dict[str, str]] = []
        self._numbers: dict[Source, int] = {}
        self._by_path: dict[str, int] = {}

    def place(self, span: Span) -> tuple[int, int, int]:
        source = span.source
        if source not in self._numbers:
            number = self._numbers[source] = self._by_path.setdefault(source.path, len(self.rows))
            if number == len(self.rows):
                self.rows.append({"path": display_path(source.path), "text": ""})
            # A folder's graph knows its files without their text.
            self.rows[number]["text"] = source.text or self.rows[number]["text"]
        return self._numbers[source], span.start, span.end


class Packer:
    """Packs the graphs of one program, which share its findings."""

    def __init__(
        self, details: GraphDetails, captions: Mapping[str, str], supplied: set[Source], sources: Sources
    ) -> None:
        self.findings: list[list[object]] = []
        self.node_kinds: set[str] = set()
        self.edge_kinds: set[str] = set()
        self._details, self._captions, self._supplied, self._sources = details, captions, supplied, sources
        self._finding_numbers: dict[int, int] = {}
        self._places: dict[str, tuple[int, int, int]] = {}

    def graph(
        self, level: str, nodes: Mapping[str, _Attributes], edges: Iterable[tuple[str, str, _Attributes]]
    ) -> dict[str, object]:
        numbers = {name: number for number, name in enumerate(nodes)}
        edge_types: dict[tuple[str, tuple[str, ...], bool], int] = {}
        triples: list[int] = []
        for user, used, edge in edges:
            edge_type = (
                shown_kind(edge),
                tuple(edge.get("via", ())),
                edge.get("cycle", "out_of_bounds" in edge),
            )
            triples += numbers[user], numbers[used], edge_types.setdefault(edge_type, len(edge_types))
        self.node_kinds.update(node["kind"] for node in nodes.values())
        self.edge_kinds.update(kind for kind, _, _ in edge_types)
        return {
            "level": level,
            "nodes": [self._node(name, node) for name, node in nodes.items()],
            "edgeTypes": list(edge_types),
            "edges": triples,
            "findings": [
                (numbers[name], self._finding(finding))
                for name, node in nodes.items()
                for finding in node.get("findings", ())
            ],
        }

    def _node(self, name: str, node: _Attributes) -> tuple[object, ...]:
        span = node["span"]
        if name not in self._places:
            self._places[name] = self._sources.place(self._details.full_span(name) or span)
        marks = ["supplied"] if span.source in self._supplied else []
        if node.get("cycle"):
            marks.append("cycle")
        if node.get("out_of_bounds"):
            marks.append("out_of_bounds")
        texts = node["label"], node.get("type", ""), self._captions.get(name, "")
        return name, node["kind"], *texts, marks, span.start, *self._places[name]

    def _finding(self, finding: Finding) -> int:
        number = self._finding_numbers.setdefault(id(finding), len(self.findings))
        if number == len(self.findings):
            words = finding.severity.value, finding.rule, finding.message, finding.help or ""
            self.findings.append([*words, *self._sources.place(finding.span)])
        return number
