"""The graph of a folder: its files, their includes and their preludes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

import networkx as nx

from ddllint.base.source import Source, Span, display_path
from ddllint.graph.queries import Dependencies, Graph
from ddllint.graph.views import restrict
from ddllint.lint.finding import Finding
from ddllint.lint.language import Language
from ddllint.lint.value_support import GraphDetails
from ddllint.picture.annotate import mark_cycles
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Link


def folder_graph(
    files: Files,
    language_of: Callable[[str], Language],
    paths: Iterable[str],
    links: Iterable[Link],
    findings: Iterable[Finding],
) -> Graph:
    """The files at `paths`, and all that they need by way of `links`."""
    builder = _Builder(files, language_of)
    wanted = [builder.file(path) for path in sorted(paths)]
    for link in links:
        builder.link(link)
    # Roots elsewhere are checked too if they use a file of the folder, but are no part of it.
    needed = [found.name for found in Dependencies(builder.graph).needs(wanted)]
    graph = restrict(builder.graph, {*wanted, *needed})
    mark_cycles(graph, GraphDetails())
    for finding in findings:
        if finding.path in graph:
            graph.nodes[finding.path].setdefault("findings", []).append(finding)
    return graph


class _Builder:
    def __init__(self, files: Files, language_of: Callable[[str], Language]) -> None:
        self.files, self.language_of = files, language_of
        self.graph: Graph = nx.MultiDiGraph()

    def file(self, path: str) -> str:
        real = self.files.real(path)
        name = display_path(real)
        if name not in self.graph:
            span = Source(real, b"").span(0, 0)
            self.graph.add_node(name, kind="file", label=name.rpartition("/")[2], span=span, prelude=False)
        return name

    def link(self, link: Link) -> None:
        source = self.file(link.user)
        span = self.graph.nodes[source]["span"]
        if link.target is not None:
            target = self.file(link.target)
        else:
            target, span = f"unresolved:<{link.name}>", self._place_of(link) or span
            if target not in self.graph:
                self.graph.add_node(
                    target, kind="unresolved", label=f"<{link.name}>", span=span, prelude=False
                )
        marks = {"prelude": True} if link.is_implicit else {}
        self.graph.nodes[target].update(marks)
        self.graph.add_edge(source, target, "includes", kind="includes", span=span, **marks)

    def _place_of(self, link: Link) -> Span | None:
        """Where an include is written. The map of roots does not parse, and so does not know."""
        source = self.files.read(link.user)
        if not isinstance(source, Source):
            return None
        comments = list(self.language_of(link.user).comments(source))
        for match in re.finditer(f"<{re.escape(link.name)}>", source.text):
            if not any(comment.start <= match.start() < comment.end for comment in comments):
                return source.span(*match.span())
        return None
