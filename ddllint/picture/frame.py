"""The part of a graph that was asked for, as data or as a scene."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from ddllint.graph import views
from ddllint.graph.queries import Graph, node_values
from ddllint.lint.value_support import GraphDetails
from ddllint.picture import folding
from ddllint.picture.scene import Scene


@dataclass(frozen=True)
class Frame:
    """The fields are the options of `ddllint graph`. No `edges` means all kinds."""

    title: str
    level: str
    focus: str | None
    depth: int | None
    edges: Collection[str]
    show_preludes: bool
    max_nodes: int
    is_fragment: bool

    @property
    def is_bounded(self) -> bool:
        return self.focus is not None and self.depth is not None

    def within_bounds(self, whole: Graph) -> list[str]:
        """The nodes within `depth` of the focus, and those merged into them, without what holds them."""
        graph = self._narrowed(self._with_edges(whole))
        near = node_values(graph, "distance")
        members = [member for name in near for member in graph.nodes[name].get("members", ())]
        return [name for name in (*near, *members) if name in whole]

    def data(self, whole: Graph) -> Graph:
        graph = self._narrowed(self._with_edges(whole))
        return views.only_edges(graph, self.edges) if self.edges else graph

    def scene(self, whole: Graph, details: GraphDetails, advice: str) -> tuple[Scene, str | None]:
        """The scene, and what was done to make it fit. If anything was, it carries the `advice`.

        This modifies the graph that is given.
        """
        graph, notes = self._with_edges(whole), []
        if self.is_fragment and self.focus is None:
            graph = folding.of_fragment(graph, self.title)
            notes.append("A fragment: only its own definitions and their direct neighbours are drawn.")
        graph = self._narrowed(graph)
        if self.focus is not None:
            depth = "" if self.depth is None else f", to depth {self.depth}"
            notes.append(f"What {self.focus} needs and affects{depth}.")
        hidden = set() if self.show_preludes or self.level in ("file", "scope") else folding.supplied(whole)
        if hidden and hidden.isdisjoint([self.focus, self.title]):
            folding.fold_preludes(graph, hidden)
        if node_values(graph, "folded"):
            notes.append("The prelude is folded, and most edges into it are left out; see --show-preludes.")
        if self.level == "value":
            folding.unnest_parts(graph)
        elif self.level == "definition":
            folding.fold_fields(graph)
        if self.level in ("definition", "value"):
            folding.fold_parallels(graph)
        graph, cuts = folding.fit(graph, self.max_nodes)
        if cuts:
            notes += [f"{cuts}.", advice]
        return Scene(graph, details, self.title, notes, all_files=self.level == "file"), cuts

    def _with_edges(self, graph: Graph) -> Graph:
        """Nesting is needed for the boxes of a picture and for levels, whether it is asked for or not."""
        return views.only_edges(graph, {*self.edges, "contains"}) if self.edges else graph

    def _narrowed(self, graph: Graph) -> Graph:
        level, focus = self.level, self.focus
        if focus is None:
            return views.at_level(graph, level)
        kind = graph.nodes[focus]["kind"]
        # Depth counts the edges that are shown, if the focus is a node at this level.
        if level in ("file", "scope") and kind in ("file", level):
            graph = views.around(views.at_level(graph, level), focus, self.depth, whole=False)
        else:
            whole = kind in ("file", "scope", "constant")
            graph = views.at_level(views.around(graph, focus, self.depth, whole), level)
        if focus in graph:
            graph.nodes[focus]["focus"] = True
        return graph
