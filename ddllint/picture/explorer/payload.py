"""The data that the page reads: whole programs, the styles of nodes and edges, and what the picture shows."""

from __future__ import annotations

from typing import NamedTuple

from ddllint.base import limits
from ddllint.graph.cycles import find_cycles
from ddllint.graph.queries import Graph, all_edges, node_values
from ddllint.lint.value_support import ValueGraph
from ddllint.picture import styles
from ddllint.picture.explorer.origins import OriginPacker
from ddllint.picture.explorer.rows import Packer
from ddllint.picture.explorer.selection import Selection
from ddllint.picture.explorer.sources import Sources
from ddllint.picture.explorer.withholding import LEFT_OUT, ShownValues, is_omitted
from ddllint.picture.folding import supplied_sources
from ddllint.picture.frame import Frame
from ddllint.picture.scene import Scene


class PageProgram(NamedTuple):
    """A program or, at the level `file`, a folder. Without a `selection` the page has all of it."""

    name: str
    level: str
    graph: Graph
    values: ShownValues
    value_graph: ValueGraph | None
    # Whether the graph of values is added, and not only read for its captions.
    has_value_level: bool
    is_whole: bool
    selection: Selection | None


class Payload:
    def __init__(self, sources: Sources) -> None:
        self._programs: list[dict[str, object]] = []
        self._sources = sources
        self._node_kinds: set[str] = set()
        self._edge_kinds: set[str] = set()
        self._lacks_large_values = False

    def add(self, program: PageProgram) -> None:
        graph, data, selection = program.graph, program.value_graph, program.selection
        captions = {}
        if data:
            captions = {key: node["caption"] for key, node in data.nodes.items() if "caption" in node}
        names = selection.names if selection else None
        packer = Packer(program.values, captions, supplied_sources(graph), self._sources, names)
        graphs = [packer.graph(program.level, graph.nodes, all_edges(graph))]
        if data and program.has_value_level:
            graphs.append(packer.graph("value", data.nodes, data.edges()))
        self._node_kinds |= packer.node_kinds
        self._edge_kinds |= packer.edge_kinds
        with limits.room_to_work():
            literals = program.values.literals()
            literals = selection.literals(literals) if selection else literals
            origins = OriginPacker(program.values.origins(), literals, self._sources)
        self._lacks_large_values |= any(map(_is_too_large, literals.values()))
        self._programs.append(
            {
                "name": program.name,
                "graphs": graphs,
                "values": literals,
                "origins": origins.trees,
                "links": origins.links,
                "findings": packer.findings,
                "isWhole": program.is_whole,
                "cycles": [cycle for cycle in _cycles(graph) if names is None or names.issuperset(cycle)],
            }
        )

    def finish(self, scene: Scene | None, frame: Frame, omissions: list[str]) -> object:
        """The frame says where the page starts, and which kinds of edge it shows at first."""
        node_styles = styles.node_styles(self._node_kinds, scene.node_styles if scene else {})
        edge_styles = styles.edge_styles(self._edge_kinds, scene.edge_styles if scene else {})
        shown = {*frame.edges, "contains"}
        if "includes" in frame.edges:
            shown.add("prelude")
        if self._lacks_large_values:
            omissions = [*omissions, "The largest values are left out; `ddllint eval` prints them."]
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
            "omissions": omissions,
            "isPart": frame.is_bounded,
        }


def _is_too_large(literal: object) -> bool:
    return is_omitted(literal) and literal is not LEFT_OUT


def _cycles(graph: Graph) -> list[list[str]]:
    if not any(node_values(graph, "cycle").values()):
        return []
    cycles = find_cycles(graph, lambda _, __, edge: edge.get("cycle", False))
    return [[step.source for step in cycle] for cycle in cycles]


def _picture(scene: Scene) -> dict[str, object]:
    cards = []
    for card in scene.cards.values():
        entry = {"id": card.id, "name": card.name, "title": card.title}
        if "group" in card.node:
            entry["members"] = card.node["members"]
        cards.append(entry)
    return {
        "notes": scene.notes,
        "cards": cards,
        "arrows": [
            {"id": arrow.id, "source": arrow.source.id, "target": arrow.target.id, "kind": arrow.kind}
            for arrow in scene.arrows
        ],
        "nodeKinds": list(scene.node_styles),
    }
