"""Finds the loops among targets."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ddllint.plugin import Span, find_cycles

from .build import Link


class Dependency(NamedTuple):
    """`link` makes `target` wait for `source`, whose entry is at `span`."""

    target: str
    link: str
    source: str
    span: Span


def loops(links: Sequence[Link]) -> Iterator[list[Dependency]]:
    """One shortest cycle for each strongly connected set of targets.

    Links are nodes between their targets, so that one with long lists costs their sum, not their product.
    """
    if not _has_loop(links):  # Importing networkx takes longer than checking most build files.
        return
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    # A cycle starts at its first node, so with the targets first its steps pair up.
    graph.add_nodes_from(target for link in links for target in link.dst)
    for link in links:
        for target in link.dst:
            graph.add_edge(target, link.name, kind="dst", span=link.dst[target].pointer.span)
        for source in link.src:
            graph.add_edge(link.name, source, kind="src", span=link.src[source].pointer.span)
    for steps in find_cycles(graph, lambda *_: True):
        pairs = zip(steps[::2], steps[1::2], strict=True)
        yield [Dependency(dst.source, dst.target, src.target, src.span) for dst, src in pairs]


def _has_loop(links: Sequence[Link]) -> bool:
    made = {target for link in links for target in link.dst}
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for link in links:
        sorter.add(link.name, *made.intersection(link.src))
        for target in link.dst:
            sorter.add(target, link.name)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False
