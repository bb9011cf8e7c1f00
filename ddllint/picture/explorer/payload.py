"""The data that the page reads: whole programs, the styles of nodes and edges, and what the picture shows."""

from __future__ import annotations

from ddllint.graph.cycles import find_cycles
from ddllint.graph.queries import Graph, all_edges, node_values
from ddllint.lint.value_support import GraphDetails, ValueGraph, ValueSupport
from ddllint.picture import styles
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
        self,
        name: str,
        graph: Graph,
        values: ValueSupport | None,
        value_graph: ValueGraph | None = None,
        level: str = "definition",
    ) -> None:
        """Add a program or, at the level `file`, a folder.

        Unless `value_graph` is given, it is built, and is included only if it adds detail.
        """
        constants, captions = {}, {}
        if values:
            constants, data = values.explorer_literals(), value_graph or values.value_graph(graph)
            captions = {key: node["caption"] for key, node in data.nodes.items() if "caption" in node}
            value_graph = value_graph or (data if data.adds_detail() else None)
        packer = Packer(values or GraphDetails(), captions, supplied_sources(graph), self._sources)
        graphs = [packer.graph(level, graph.nodes, all_edges(graph))]
        graphs += [packer.graph("value", value_graph.nodes, value_graph.edges())] if value_graph else []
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

    def finish(self, scene: Scene | None, frame: Frame) -> object:
        """The frame says where the page starts, and which kinds of edge it shows at first."""
        node_styles = styles.node_styles(self._node_kinds, scene.node_styles if scene else {})
        edge_styles = styles.edge_styles(self._edge_kinds, scene.edge_styles if scene else {})
        shown = {*frame.edges, "contains", *(["prelude"] if "includes" in frame.edges else [])}
        return {
            "programs": self._programs,
            "sources": self._sources.rows,
            "nodeColors": {kind: style.line for kind, style in node_styles.items()},
            "edgeStyles": {
                kind: {"meaning": styles.meaning(kind), "color": style.color, "stroke": style.stroke}
                for kind, style in edge_styles.items()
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
        "nodeKinds": list(scene.node_styles),
    }
