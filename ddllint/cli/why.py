"""`ddllint why`."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from ddllint.base.errors import UsageError
from ddllint.base.terminal import counted, printable
from ddllint.cli import streams
from ddllint.cli.nodes import find_nodes, whole_number
from ddllint.cli.open_file import open_file
from ddllint.cli.options import add_source_options
from ddllint.graph.cycles import Step
from ddllint.graph.queries import NEEDED_BY_HOLDER, Dependencies, Graph, Reached
from ddllint.report.as_json import Places, dump

_WIDEST_COLUMN = 72


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "name", metavar="NAME", help="a definition, like A#x or S.a, a path like x.a[2], or a file"
    )
    parser.add_argument("other", nargs="?", metavar="OTHER", help="show the path between the two instead")
    parser.add_argument("--depth", type=whole_number, metavar="N", help="at most this many edges away")
    parser.add_argument("--output-format", choices=("text", "json"), default="text")
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.other is not None and args.depth is not None:
        raise UsageError("--depth does not apply to the path between two names")
    opened = open_file(args)
    try:
        asked = [args.name] if args.other is None else [args.name, args.other]
        graph, (name, *others), _ = find_nodes(asked, opened.values, opened.program.graph)
    except UsageError:
        opened.finish()  # An error may be why the name is missing.
        raise
    dependencies = Dependencies(graph)
    answer = _Json(graph) if args.output_format == "json" else _Text(graph, args.depth)
    if not others:
        needs, affects = dependencies.needs([name], args.depth), dependencies.affects([name], args.depth)
        streams.write(answer.about(name, needs, affects))
    else:
        other = others[0]
        steps = dependencies.path(name, other) or dependencies.path(other, name)
        streams.write(answer.between(name, other, steps))
    return opened.finish()


class _Json:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.places = Places()

    def about(self, name: str, needs: list[Reached], affects: list[Reached]) -> str:
        lists = {"needs": list(map(self._reached, needs)), "affects": list(map(self._reached, affects))}
        return dump({"version": 1, **self._node(name), **lists})

    def between(self, name: str, other: str, steps: list[Step]) -> str:
        ends = {"from": self._node(name), "to": self._node(other)}
        is_reversed = bool(steps) and steps[0].source != name
        return dump({"version": 1, **ends, "reversed": is_reversed, "steps": list(map(self._step, steps))})

    def _node(self, name: str) -> dict[str, object]:
        node = self.graph.nodes[name]
        return {
            "name": name,
            "kind": node["kind"],
            "type": node.get("type") or None,
            **({"caption": node["caption"]} if "caption" in node else {}),
            **self.places.of(node["span"]),
        }

    def _reached(self, found: Reached) -> dict[str, object]:
        return {**self._node(found.name), "distance": found.distance, "edge": self._step(found.step)}

    def _step(self, step: Step) -> dict[str, object]:
        edge = {"source": step.source, "target": step.target, "kind": step.kind, **self.places.of(step.span)}
        return {**edge, "via": step.via} if step.via else edge


class _Text:
    def __init__(self, graph: Graph, depth: int | None) -> None:
        self.graph = graph
        self.depth = depth

    def about(self, name: str, needs: list[Reached], affects: list[Reached]) -> str:
        node = self.graph.nodes[name]
        type = f": {node['type']}" if node.get("type") else ""
        caption = f' "{node["caption"]}"' if "caption" in node else ""
        lines = [f"{node['kind']} {name}{type}{caption}  {node['span']}"]
        if node["kind"] == "scope":
            lines.append("A scope needs nothing itself; ask about what it holds:")
            return _joined([*lines, *(f"  {inner}" for inner in self.graph.successors(name))])
        for kind, held in self._held(name).items():
            lines += ["", f"It has {counted(len(held), kind)}:", *(f"  {inner}" for inner in held)]
        if self.depth == 0:  # No edge was followed, so "nothing" would be untrue.
            return _joined(lines)
        for heading, reached in (("It needs", needs), ("A change to it affects", affects)):
            lines += ["", *([] if reached else [f"{heading} nothing."])]
            direct = [found.step for found in reached if found.distance == 1]
            indirect = [found.step for found in reached if found.distance > 1]
            if direct:
                lines += [f"{heading} {len(direct):,} directly:", *_rows(direct)]
            if indirect:
                lines += [f"and {len(indirect):,} through those:", *_rows(indirect)]
        return _joined(lines)

    def _held(self, name: str) -> dict[str, list[str]]:
        """By kind, what a definition holds without needing it, such as the methods of a class."""
        held: dict[str, list[str]] = {}
        for _, inner, edge in self.graph.out_edges(name, data=True):
            kind = self.graph.nodes[inner]["kind"]
            if edge["kind"] == "contains" and kind not in NEEDED_BY_HOLDER:
                held.setdefault(kind, []).append(inner)
        return {} if self.graph.nodes[name]["kind"] == "file" else held

    def between(self, name: str, other: str, steps: list[Step]) -> str:
        if not steps:
            neither = f"Neither of {name} and {other} needs the other."
            return _joined([f"{name} does not need itself." if name == other else neither])
        heading = f"{steps[0].source} needs {steps[-1].target}, in {counted(len(steps), 'step')}:"
        if steps[0].source != name:
            heading = f"{name} does not need {other}, but {heading}"
        return _joined([heading, *_rows(steps)])


def _rows(steps: Sequence[Step]) -> list[str]:
    sentences = [f"{step.source} {step.kind} {step.target}" for step in steps]
    width = min(max(map(len, sentences)), _WIDEST_COLUMN)
    return [
        f"  {sentence:<{width}}  {step.span}" + (f"  via {', '.join(step.via)}" if step.via else "")
        for sentence, step in zip(sentences, steps, strict=True)
    ]


def _joined(lines: list[str]) -> str:
    return "".join(f"{printable(line)}\n" for line in lines)
