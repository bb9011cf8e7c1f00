"""The answers of `ddllint why` for programs. Their shape is in docs/why.md."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ddllint.cli.why_answer import Answer
from ddllint.graph.cycles import Step
from ddllint.lint.value_support import OriginStep
from ddllint.report.as_json import Places, dump

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph, Reached


class JsonWriter:
    def __init__(self) -> None:
        self._places = Places()

    def about(self, answer: Answer) -> str:
        graph, explanation = answer.graph, answer.explanation
        assert graph is not None
        document: dict[str, object] = {"version": 1, **self._subject(graph, answer)}
        if explanation is not None:
            if explanation.value is not None:
                document["value"] = explanation.value.exported()
            document["origin"] = [self._origin_step(step) for step in explanation.origin]
        if answer.affected_values is not None:
            by_root = answer.affected_values.items()
            document["affected_values"] = [
                {"root": root, "path": path} for root, paths in by_root for path in paths
            ]
            document["unevaluated_roots"] = [*answer.unevaluated, *answer.possible_roots]
        document["needs"] = [self._reached(graph, found) for found in answer.needs or ()]
        document["affects"] = [self._reached(graph, found) for found in answer.affects or ()]
        return dump(document)

    def between(self, graph: Graph, name: str, other: str, steps: list[Step]) -> str:
        ends = {"from": self._node(graph, name), "to": self._node(graph, other)}
        is_reversed = bool(steps) and steps[0].source != name
        return dump({"version": 1, **ends, "reversed": is_reversed, "steps": list(map(self._edge, steps))})

    def _subject(self, graph: Graph, answer: Answer) -> dict[str, object]:
        if answer.node or answer.explanation is None:
            return self._node(graph, answer.name)
        place = self._places.of(answer.explanation.span)
        return {"name": answer.name, "kind": answer.kind, "type": answer.explanation.type, **place}

    def _node(self, graph: Graph, name: str) -> dict[str, object]:
        node = graph.nodes[name]
        return {
            "name": name,
            "kind": node["kind"],
            "type": node.get("type") or None,
            **({"caption": node["caption"]} if "caption" in node else {}),
            **self._places.of(node["span"]),
        }

    def _origin_step(self, step: OriginStep) -> dict[str, object]:
        return {
            "kind": step.kind,
            "name": step.name,
            "text": step.text,
            "value": step.value.exported(),
            "depth": step.depth,
            **self._places.of(step.span),
        }

    def _reached(self, graph: Graph, found: Reached) -> dict[str, object]:
        return {**self._node(graph, found.name), "distance": found.distance, "edge": self._edge(found.step)}

    def _edge(self, step: Step) -> dict[str, object]:
        edge = {"source": step.source, "target": step.target, "kind": step.kind, **self._places.of(step.span)}
        return {**edge, "via": step.via} if step.via else edge
