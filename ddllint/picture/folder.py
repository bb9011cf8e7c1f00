"""The graph of a folder: its files, their includes and their preludes."""

from __future__ import annotations

import networkx as nx

from ddllint.checking.merging import Outcome
from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.graph.queries import Dependencies, Graph
from ddllint.graph.views import restrict
from ddllint.picture.annotate import mark_cycles
from ddllint.source import Source, display_path
from ddllint.workspace.context import locate


def folder_graph(session: Session, outcome: Outcome) -> Graph:
    builder = _Builder(session)
    wanted = [builder.file(path) for path in sorted(outcome.wanted)]
    for result in outcome.results:
        if session.language_of(result.path).name == "ddl":
            builder.add_root(result)
    # Roots elsewhere are checked too if they use a file of the folder, but are no part of it.
    needed = [found.name for found in Dependencies(builder.graph).needs(wanted)]
    graph = restrict(builder.graph, {*wanted, *needed})
    mark_cycles(graph)
    for finding in outcome.findings:
        if finding.path in graph:
            graph.nodes[finding.path].setdefault("findings", []).append(finding)
    return graph


class _Builder:
    def __init__(self, session: Session) -> None:
        self.space = session.workspace
        self.files = session.files
        self.graph: Graph = nx.MultiDiGraph()

    def file(self, path: str) -> str:
        real = self.files.real(path)
        name = display_path(real)
        if name not in self.graph:
            span = Source(real, b"").span(0, 0)
            self.graph.add_node(name, kind="file", label=name.rpartition("/")[2], span=span, prelude=False)
        return name

    def add_root(self, result: RootResult) -> None:
        """What an include means depends on the root's context, so each root is walked by itself."""
        stated = self.space.stated_context(result.path)
        include_map = {**result.inferred_map, **stated.include_map}
        preludes = stated.preludes or result.inferred_preludes
        for prelude in preludes:
            used = self._link(result.path, prelude, display_path(prelude), prelude=True)
            self.graph.nodes[used]["prelude"] = True
        pending, seen, read = [result.path, *preludes], set(), set(result.files)
        while pending:
            path = pending.pop()
            if self.files.real(path) in seen or self.files.real(path) not in read:
                continue
            seen.add(self.files.real(path))
            for name in self.space.outline(path).includes:
                place = locate(path, name, include_map)
                included = place and self.files.spelling(*place)
                self._link(path, included, name)
                pending += [included] if included else []

    def _link(self, user: str, path: str | None, written: str, **marks: bool) -> str:
        source = self.file(user)
        span = self.graph.nodes[source]["span"]
        if path is not None and isinstance(self.files.read(path), Source):
            target = self.file(path)
        else:
            target = f"unresolved:<{written}>"
            if target not in self.graph:
                self.graph.add_node(target, kind="unresolved", label=f"<{written}>", span=span, prelude=False)
        self.graph.add_edge(source, target, "includes", kind="includes", span=span, **marks)
        return target
