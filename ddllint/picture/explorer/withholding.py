"""Takes the text of private files, and all that is made from it, out of a graph and its values."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from ddllint.base.data_path import DataPath
from ddllint.base.source import Source, Span
from ddllint.graph.queries import Graph, node_values
from ddllint.graph.views import merge
from ddllint.lint.finding import Finding
from ddllint.lint.origin_tree import OriginTree
from ddllint.lint.value_support import GraphDetails, ValueSupport

LEFT_OUT = {"$": "left out", "$omitted": True}
_NO_MESSAGE = "The message is left out, since it may quote a file that is. `ddllint check` shows it."
_UNNAMED = "unresolved:…"


class ShownValues(GraphDetails):
    """What the page and its picture may show of a program's values, if it has any."""

    def __init__(self, values: ValueSupport | None, private: Collection[Source]) -> None:
        self._values, self._private = values, private
        self._details = values or GraphDetails()
        self.withheld = _parts_made_from(values, private) if values and private else []
        self.withheld_names = {path.root for path in self.withheld}

    def full_span(self, name: str) -> Span | None:
        return self._details.full_span(name)

    def scalar_text(self, name: str) -> str | None:
        return None if name in self.withheld_names else self._details.scalar_text(name)

    def default_text(self, name: str) -> str | None:
        span = self.full_span(name)
        return None if span is None or span.source in self._private else self._details.default_text(name)

    def literals(self) -> dict[str, object]:
        literals = self._values.explorer_literals() if self._values else {}
        for path in self.withheld:
            _leave_out(literals, path)
        return literals

    def origins(self) -> dict[str, OriginTree]:
        return self._values.explorer_origins(self._private) if self._values else {}


def _parts_made_from(values: ValueSupport, private: Collection[Source]) -> list[DataPath]:
    parts = values.parts_made_from(private)
    return list(map(DataPath, values.explorer_literals())) if parts is None else parts


def is_omitted(literal: object) -> bool:
    return isinstance(literal, dict) and "$omitted" in literal


def _leave_out(literals: dict[str, object], path: DataPath) -> None:
    *outer, last = path.root, *path.steps
    holder: Any = literals
    for step in outer:
        holder = holder[step]
        if is_omitted(holder):
            return
    holder[last] = LEFT_OUT


class Withholding:
    """`private` are real paths. The messages of the `public` findings are known to reveal nothing of them."""

    def __init__(self, private: Collection[str], public: Iterable[Finding]) -> None:
        self.private = private
        # The constants that lose some of their value, although their own text is shown.
        self.derived: set[tuple[str, str]] = set()
        self._public_words = {
            (_place_of(finding), words) for finding in public for words in (finding.message, finding.help)
        }

    def apply(self, graph: Graph, values: ValueSupport | None) -> ShownValues:
        """Modify an annotated graph. This must come before a graph of values is built from it."""
        if not self.private:
            return ShownValues(values, ())
        sources = {span.source for span in node_values(graph, "span").values()}
        shown = ShownValues(values, {source for source in sources if source.path in self.private})
        self._unname_unresolved(graph)
        for name, node in graph.nodes(data=True):
            path = node["span"].source.path
            if path in self.private:
                node.pop("type", None)
            elif "type" in node:
                node["type"] = _without_computed_lengths(node["type"], shown.full_span(name))
            if name in shown.withheld_names:
                node["withheld"] = True
                if path not in self.private:
                    self.derived.add((path, name))
            if "findings" in node:
                node["findings"] = list(map(self._without_private_words, node["findings"]))
        return shown

    def _unname_unresolved(self, graph: Graph) -> None:
        """Hide the unknown names of private files, which may be secrets: `text password = hunter2;`."""
        unknown = [name for name, kind in node_values(graph, "kind").items() if kind == "unresolved"]
        names = [name for name in unknown if self._is_only_in_private_text(graph, name)]
        if names:
            graph.add_node(
                _UNNAMED, kind="unresolved", label="(left out)", span=graph.nodes[names[0]]["span"]
            )
            merge(graph, dict.fromkeys(names, _UNNAMED))
            del graph.nodes[_UNNAMED]["members"]

    def _is_only_in_private_text(self, graph: Graph, name: str) -> bool:
        spans = [edge.get("written", edge["span"]) for _, _, edge in graph.in_edges(name, data=True)]
        return all(span.source.path in self.private for span in spans)

    def _without_private_words(self, finding: Finding) -> Finding:
        place = _place_of(finding)
        if (place, finding.message) not in self._public_words:
            return replace(finding, message=_NO_MESSAGE, help=None)
        return finding if (place, finding.help) in self._public_words else replace(finding, help=None)


def _place_of(finding: Finding) -> tuple[str, str, int]:
    return finding.rule, finding.span.source.path, finding.span.start


def _without_computed_lengths(type: str, definition: Span | None) -> str:
    """`int[…]` for `int[12]`, unless the definition spells it so. The length may come from a private file."""
    if "[" not in type or definition is None or type in " ".join(definition.text.split()):
        return type
    return re.sub(r"\[\d+\]", "[…]", type)
