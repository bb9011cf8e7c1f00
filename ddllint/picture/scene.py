"""What is drawn, whatever the format: cards in nested boxes, arrows, and a legend."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ddllint.base.terminal import counted, first_few, printable, shortened
from ddllint.graph.queries import Graph, links, parents
from ddllint.lint.finding import Severity
from ddllint.lint.value_support import GraphDetails
from ddllint.picture.folding import has_problem
from ddllint.picture.styles import ERROR, TROUBLES, WARNING, edge_styles, node_styles, shown_kind

_LINE_LENGTH = 44
_VALUE_LENGTH = 26
_ROWS = 12
_RULES = 2
_FIELDS = 3
_MOST_LABELS = 80
# Boxes nested deeper share the last one, and their cards carry full names.
_BOX_DEPTH = 12


@dataclass
class Card:
    """A node. `id` is fit for any format. `title`, `lines` and `problems` are printable."""

    id: str
    name: str
    kind: str
    title: str
    lines: list[str]
    problems: list[str]
    node: Mapping[str, Any]

    @property
    def trouble(self) -> str | None:
        """A key of `styles.TROUBLES`, if it has problems."""
        if not self.problems:
            return None
        has_error = any(finding.severity is Severity.ERROR for finding in self.node.get("findings", ()))
        return ERROR if has_error or self.node.get("cycle") else WARNING


@dataclass
class Box:
    id: str
    title: str
    cards: list[Card] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)

    def walk(self) -> Iterator[Box]:
        yield self
        for box in self.boxes:
            yield from box.walk()


@dataclass
class Arrow:
    """`label` has the fields that it arises in, and the number of edges that it stands for."""

    id: str
    source: Card
    target: Card
    kind: str
    is_red: bool
    label: str


class Scene:
    """`notes` say what was left out.

    Without `all_files`, a file is drawn only if it has an edge, a problem or folded members.
    """

    def __init__(
        self, graph: Graph, details: GraphDetails, title: str, notes: Sequence[str], all_files: bool
    ) -> None:
        self.title, self.notes = printable(title), [printable(note) for note in notes]
        self._details = details
        self.top = Box("top", "")
        self.cards: dict[str, Card] = {}
        self._graph = graph
        self._parent = {
            inner: outer for inner, outer in parents(graph).items() if graph.nodes[outer]["kind"] != "file"
        }
        self._boxes: dict[str, Box] = {}
        edges = links(graph)
        self._add_cards({name for edge in edges for name in edge[:2]}, all_files)
        self._names_fields = _worth_naming(edges)
        self.arrows = [self._arrow(f"e{index}", *edge) for index, edge in enumerate(edges)]
        self.node_styles = node_styles(card.kind for card in self.cards.values())
        self.edge_styles = edge_styles(arrow.kind for arrow in self.arrows)
        self.has_scopes = any(graph.nodes[name]["kind"] == "scope" for name in self._boxes)
        troubles = {card.trouble for card in self.cards.values()}
        self.trouble_styles = {words: style for words, style in TROUBLES.items() if words in troubles}
        self.has_cycles = any(edge.get("cycle") for _, _, edge in edges)

    def _add_cards(self, linked: set[str], all_files: bool) -> None:
        holders = set(self._parent.values())
        for name, node in self._graph.nodes(data=True):
            is_frame = node["kind"] == "scope" and name in holders
            if node["kind"] == "file":
                is_frame = not all_files
            if is_frame and not (name in linked or has_problem(node) or node.get("members")):
                continue
            box, is_exact = self._box(name if name in holders else self._parent.get(name))
            label = node["label"] if is_exact else "…" + name[-_LINE_LENGTH // 2 :]
            is_prelude = node["kind"] == "file" and (node.get("prelude") or node.get("folded"))
            card = self.cards[name] = Card(
                f"n{len(self.cards)}",
                name,
                "prelude" if is_prelude else node["kind"],
                _line(label),
                [_line(line) for line in self._lines(name, node)],
                _problems(node),
                node,
            )
            box.cards.append(card)

    def _box(self, holder: str | None) -> tuple[Box, bool]:
        """The box for what `holder` holds, and whether it is that node's own."""
        chain = []
        while holder is not None:
            chain.append(holder)
            holder = self._parent.get(holder)
        box = self.top
        for name in chain[::-1][:_BOX_DEPTH]:
            if name not in self._boxes:
                node = self._graph.nodes[name]
                self._boxes[name] = Box(f"b{len(self._boxes)}", _line(f"{node['kind']} {node['label']}"))
                box.boxes.append(self._boxes[name])
            box = self._boxes[name]
        return box, len(chain) <= _BOX_DEPTH

    def _lines(self, name: str, node: Mapping[str, Any]) -> list[str]:
        if "group" in node:
            # The paths of parts differ only at their ends.
            if node["kind"] == "value":
                return [f"{node['group'][0]}, …"]
            examples = [shortened(label, 13) for label in node["group"]]
            return [", ".join([*examples, "…"])]
        if node["kind"] == "unresolved":
            return ["out of bounds" if node.get("out_of_bounds") else "not found"]
        if node["kind"] in ("file", "scope"):
            return _holder_lines(name, node)
        if rows := node.get("rows"):
            lines = [self._row(*row) for row in rows]
            return lines if len(lines) <= _ROWS else [*lines[: _ROWS - 1], f"… {len(lines) - _ROWS + 1} more"]
        if not node.get("type"):
            return []
        if node["kind"] == "alias":
            return [f"= {node['type']}"]
        if "caption" in node:
            return [f'{node["type"]} "{shortened(node["caption"], _VALUE_LENGTH)}"']
        value = self._details.scalar_text(name)
        return [node["type"] if value is None else f"{node['type']} = {shortened(value, _VALUE_LENGTH)}"]

    def _row(self, name: str, node: Mapping[str, Any]) -> str:
        default = self._details.default_text(name)
        row = f"{node['label']}: {node.get('type', '?')}"
        return row if default is None else f"{row} = {shortened(default, _VALUE_LENGTH)}"

    def _arrow(self, id: str, source: str, target: str, edge: Mapping[str, Any]) -> Arrow:
        ends = self.cards[source], self.cards[target]
        # That two fields of a struct give rise to one edge is not worth a number.
        is_sum = any("members" in card.node and "rows" not in card.node for card in ends)
        kind = shown_kind(edge)
        fields = edge.get("via", []) if (source, edge["kind"]) in self._names_fields else []
        if len(fields) > _FIELDS:
            fields = [*fields[:_FIELDS], "…"]
        words = [", ".join(fields)] if fields else []
        if is_sum and edge.get("count", 1) > 1:
            words.append(f"({edge['count']:,})" if words else f"{edge['count']:,}")
        return Arrow(id, *ends, kind, edge.get("cycle") or edge.get("out_of_bounds", False), " ".join(words))


def _worth_naming(edges: list[tuple[str, str, dict[str, Any]]]) -> set[tuple[str, str]]:
    """The (source, kind) of the arrows that are labelled with the names of their fields.

    If there is room, those are all but the arrows to defaults and parts. Otherwise they are only the pointers
    that a label tells apart, like `next` and `prev` of one node. If those are too many as well, none.
    """
    fields: dict[tuple[str, str], set[tuple[str, ...]]] = {}
    for source, _, edge in edges:
        if "via" in edge and edge["kind"] not in ("uses-default", "holds"):
            fields.setdefault((source, edge["kind"]), set()).add(tuple(edge["via"]))
    distinguishing = {key for key, found in fields.items() if key[1] == "points-to" and len(found) > 1}
    for keys in (set(fields), distinguishing):
        if sum((source, edge["kind"]) in keys for source, _, edge in edges) <= _MOST_LABELS:
            return keys
    return set()


def _holder_lines(name: str, node: Mapping[str, Any]) -> list[str]:
    folder = name.rpartition("/")[0] if node["kind"] == "file" else ""
    if len(folder) >= _LINE_LENGTH:
        folder = "…" + folder[2 - _LINE_LENGTH :]
    lines = [folder] if folder else []
    if members := node.get("members"):
        lines.append(counted(len(members), "definition") + (", folded" if node.get("folded") else ""))
    return lines


def _problems(node: Mapping[str, Any]) -> list[str]:
    rules = list(dict.fromkeys(finding.rule for finding in node.get("findings", ())))
    if len(rules) > _RULES + 1:
        rules = first_few(rules, _RULES)
    if not rules and node.get("cycle"):
        return ["on a cycle"]
    return [_line(rule) for rule in rules]


def _line(text: str) -> str:
    return printable(shortened(text, _LINE_LENGTH))
