"""Nodes, edges and findings as rows and numbers, which keeps the page small."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ddllint.base.source import Source
from ddllint.graph.queries import NEEDED_BY_HOLDER
from ddllint.lint.finding import Finding
from ddllint.lint.value_support import GraphDetails
from ddllint.picture.explorer.sources import Sources
from ddllint.picture.styles import shown_kind

_Attributes = Mapping[str, Any]
_Edge = tuple[str, str, _Attributes]


class Packer:
    """Packs the graphs of one program, which share its findings. With `names`, it packs only those nodes."""

    def __init__(
        self,
        details: GraphDetails,
        captions: Mapping[str, str],
        supplied: set[Source],
        sources: Sources,
        names: Collection[str] | None,
    ) -> None:
        self.findings: list[list[object]] = []
        self.node_kinds: set[str] = set()
        self.edge_kinds: set[str] = set()
        self._details, self._captions, self._supplied, self._sources = details, captions, supplied, sources
        self._names = names
        self._finding_numbers: dict[int, int] = {}
        self._places: dict[str, tuple[int, int, int]] = {}

    def graph(
        self, level: str, nodes: Mapping[str, _Attributes], edges: Sequence[_Edge]
    ) -> dict[str, object]:
        users: Counter[str] = Counter()
        needs: Counter[str] = Counter()
        if self._names is not None:
            users, needs = _neighbours_beyond(nodes, edges, self._names)
            nodes = {name: node for name, node in nodes.items() if name in self._names}
            edges = [edge for edge in edges if edge[0] in nodes and edge[1] in nodes]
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
            "beyond": [(numbers[name], users[name], needs[name]) for name in sorted(users | needs)],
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
        at = self._sources.offset(span.source, span.start)
        return name, node["kind"], *texts, marks, at, *self._places[name]

    def _finding(self, finding: Finding) -> int:
        number = self._finding_numbers.setdefault(id(finding), len(self.findings))
        if number == len(self.findings):
            words = finding.severity.value, finding.rule, finding.message, finding.help or ""
            self.findings.append([*words, *self._sources.place(finding.span)])
        return number


def _neighbours_beyond(
    nodes: Mapping[str, _Attributes], edges: Iterable[_Edge], names: Collection[str]
) -> tuple[Counter[str], Counter[str]]:
    """For each of `names`, how many other nodes need it, and how many it needs or holds."""
    inward, outward = set(), set()
    for user, used, edge in edges:
        if user in names and used not in names:
            outward.add((user, used))
        is_need = edge["kind"] != "contains" or nodes[used]["kind"] in NEEDED_BY_HOLDER
        if is_need and used in names and user not in names:
            inward.add((user, used))
    return Counter(used for _, used in inward), Counter(user for user, _ in outward)
