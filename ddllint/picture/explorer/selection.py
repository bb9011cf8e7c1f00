"""The part of a graph that `--focus` with `--depth` asks for, and the text and values that go with it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ddllint.base.data_path import DataPath, format_step
from ddllint.base.source import Source, Span
from ddllint.graph.queries import Graph, node_values, parents, with_holders
from ddllint.graph.views import file_node
from ddllint.lint.value_support import GraphDetails, ValueGraph
from ddllint.picture.explorer.withholding import LEFT_OUT

_WITH_VALUES = ("constant", "value")


class Selection:
    """`shown` nodes have their text and values. The other `names` only hold those, and have neither."""

    def __init__(self, graph: Graph, shown: Collection[str]) -> None:
        self.shown = set(shown)
        self.names = with_holders(graph, shown)
        self.names.update([file_node(graph, name) for name in self.names])
        self._absent = {name for name in graph if name not in self.shown}

    def add_parts(self, values: ValueGraph) -> None:
        """A constant that was chosen as a definition comes with all of its value."""
        parts = {name for name in values.nodes if DataPath.root_of(name) in self.shown}
        dangling = {used for user, used, edge in values.edges() if user in parts and "out_of_bounds" in edge}
        self.shown |= parts | dangling
        self.names |= parts | dangling

    def literals(self, literals: Mapping[str, object]) -> dict[str, object]:
        return {name: self._trimmed(name, value) for name, value in literals.items() if name in self.names}

    def _trimmed(self, path: str, value: object, is_shown: bool = False) -> object:
        """`value` with LEFT_OUT for each part whose innermost node is not shown."""
        if path in self._absent and path not in self.names:
            return LEFT_OUT
        is_shown = path in self.shown or (is_shown and path not in self._absent)
        if isinstance(value, list):
            parts = [self._trimmed(f"{path}[{index}]", part, is_shown) for index, part in enumerate(value)]
            return parts if is_shown or any(part is not LEFT_OUT for part in parts) else LEFT_OUT
        if isinstance(value, dict) and not value.keys() & {"$", "$ref"}:
            fields = {
                key: self._trimmed(path + format_step(key), part, is_shown) for key, part in value.items()
            }
            return fields if is_shown or any(part is not LEFT_OUT for part in fields.values()) else LEFT_OUT
        return value if is_shown else LEFT_OUT


class KeptText:
    """The stretches of each source that the page holds. Files go by their real paths."""

    def __init__(self, whole_files: Iterable[str]) -> None:
        self.whole_files = set(whole_files)
        # A byte for each character, which is 1 if it is kept.
        self._masks: dict[str, bytearray] = {}

    def add(self, graph: Graph, shown: Collection[str], details: GraphDetails) -> None:
        """Keep the text of the shown nodes, less that of the other constants and structs written in it."""
        extents = _Extents(graph, details)
        stretches = [
            (extents.of(name), name in shown)
            for name, kind in node_values(graph, "kind").items()
            if name in shown or kind in _WITH_VALUES
        ]
        # Inner ones come later, and so prevail.
        stretches.sort(key=lambda stretch: (stretch[0].start, -stretch[0].end, stretch[1]))
        for span, is_kept in stretches:
            byte = b"\1" if is_kept else b"\0"
            self.mask_of(span.source)[span.start : span.end] = byte * (span.end - span.start)

    def mask_of(self, source: Source) -> bytearray:
        if source.path not in self._masks:
            self._masks[source.path] = bytearray(len(source.text))
        return self._masks[source.path]

    def has(self, span: Span) -> bool:
        path = span.source.path
        return path in self.whole_files or self.mask_of(span.source).find(0, span.start, span.end) < 0

    def trim(self, nodes: Mapping[str, dict[str, Any]], shown: Collection[str]) -> None:
        """Remove the captions and findings that would reveal text which is not kept."""
        for name, node in nodes.items():
            if name not in shown:
                node.pop("caption", None)
            if "findings" in node:
                node["findings"] = [finding for finding in node["findings"] if self.has(finding.span)]


class _Extents:
    """The text of a node. Where a language gives only a name's place, the lines up to the next definition."""

    def __init__(self, graph: Graph, details: GraphDetails) -> None:
        self._graph, self._details, self._parent = graph, details, parents(graph)
        self._starts: dict[Source, list[tuple[int, str]]] = {}
        for name, node in graph.nodes(data=True):
            if node["kind"] not in ("file", "unresolved"):
                self._starts.setdefault(node["span"].source, []).append((node["span"].line, name))
        for starts in self._starts.values():
            starts.sort()

    def of(self, name: str) -> Span:
        node = self._graph.nodes[name]
        span: Span = node["span"]
        if node["kind"] in ("file", "scope", "value", "unresolved"):
            return span
        return self._details.full_span(name) or self._lines_from(span, name)

    def _lines_from(self, span: Span, name: str) -> Span:
        source, starts = span.source, self._starts[span.source]
        later = starts[bisect_right(starts, span.line, key=lambda start: start[0]) :]
        following = (line for line, other in later if self._parent.get(other) != name)
        last = next(following, len(source.line_starts) + 1) - 1
        return source.span(source.line_span(span.line).start, source.line_span(last).end)
