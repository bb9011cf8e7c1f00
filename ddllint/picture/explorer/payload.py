"""The data that the page reads: whole programs, the looks of their kinds, and what the picture shows."""

from __future__ import annotations

import gc
from collections.abc import Mapping

from ddllint.base import limits
from ddllint.base.source import display_path
from ddllint.checking.merging import Outcome
from ddllint.checking.session import Session
from ddllint.ddl.graph.data_graph import ValueGraph
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.facts import OutOfBounds
from ddllint.graph.cycles import find_cycles
from ddllint.graph.queries import Graph, all_edges, node_values
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram
from ddllint.picture import styles
from ddllint.picture.annotate import Details, annotate
from ddllint.picture.explorer.literals import literals
from ddllint.picture.explorer.rows import Packer, Sources
from ddllint.picture.folding import supplied_sources
from ddllint.picture.frame import Frame
from ddllint.picture.scene import Scene


class Payload:
    def __init__(self) -> None:
        self._programs: list[dict[str, object]] = []
        self._sources = Sources()
        self._node_kinds: set[str] = set()
        self._edge_kinds: set[str] = set()

    def add(
        self, name: str, graph: Graph, program: BaseProgram | None, values: ValueGraph | None = None
    ) -> None:
        """A program, or with None a folder.

        Unless the graph of its `values` is given, that is built, and is kept if there is more to see in it.
        """
        constants, captions = {}, {}
        if isinstance(program, Program):
            with limits.room_to_work():
                constants = literals(program)
                data = values or ValueGraph(graph, program.definitions, program.facts(OutOfBounds))
            captions = {key: node["caption"] for key, node in data.nodes.items() if "caption" in node}
            values = values or (data if data.says_more() else None)
        packer = Packer(Details(program), captions, supplied_sources(graph), self._sources)
        graphs = [packer.graph("definition" if program else "file", graph.nodes, all_edges(graph))]
        graphs += [packer.graph("value", values.nodes, values.edges())] if values else []
        has_cycles = any(node_values(graph, "cycle").values())
        cycles = find_cycles(graph, lambda _, __, edge: edge.get("cycle", False)) if has_cycles else []
        self._node_kinds |= packer.node_kinds
        self._edge_kinds |= packer.edge_kinds
        self._programs.append(
            {
                "name": name,
                "graphs": graphs,
                "values": constants,
                "findings": packer.findings,
                "cycles": [[step.source for step in cycle] for cycle in cycles],
            }
        )

    def add_programs_of_folder(self, session: Session, outcome: Outcome) -> None:
        """The programs that the files of a folder are part of."""
        findings: dict[str, list[Finding]] = {}
        for finding in outcome.findings:
            findings.setdefault(finding.span.source.path, []).append(finding)
        for result in outcome.results:
            if "" not in result.failures and not outcome.wanted.isdisjoint(result.files):
                self._add_root(session, result.path, findings)
                gc.collect(0)  # Frees the program, as the collector is off.

    def _add_root(self, session: Session, root: str, findings: Mapping[str, list[Finding]]) -> None:
        with limits.room_to_work():
            program = session.load(root).program
        own = [finding for source in program.sources for finding in findings.get(source.path, ())]
        self.add(display_path(program.source.path), annotate(program, own), program)

    def finish(self, scene: Scene | None, frame: Frame) -> object:
        """The frame says where the page starts, and which kinds of edge it shows at first."""
        node_looks = styles.node_looks(self._node_kinds, scene.node_looks if scene else {})
        edge_looks = styles.edge_looks(self._edge_kinds, scene.edge_looks if scene else {})
        shown = {*frame.edges, "contains", *(["prelude"] if "includes" in frame.edges else [])}
        return {
            "programs": self._programs,
            "sources": self._sources.rows,
            "nodeLooks": {kind: look.line for kind, look in node_looks.items()},
            "edgeLooks": {
                kind: {"meaning": styles.meaning(kind), "color": look.color, "stroke": look.stroke}
                for kind, look in edge_looks.items()
            },
            "picture": scene and _picture(scene),
            "start": {"level": frame.level, "node": frame.focus},
            "hidden": sorted(self._edge_kinds - shown) if frame.edges else [],
        }


def _picture(scene: Scene) -> dict[str, object]:
    cards = [
        {"id": card.id, "name": card.name, "title": card.title}
        | ({"members": card.node["members"]} if "group" in card.node else {})
        for card in scene.cards.values()
    ]
    return {
        "notes": scene.notes,
        "cards": cards,
        "arrows": [
            {"id": arrow.id, "source": arrow.source.id, "target": arrow.target.id, "kind": arrow.kind}
            for arrow in scene.arrows
        ],
        "nodeKinds": list(scene.node_looks),
    }
