"""A scene as one HTML file that needs nothing else."""

import html
import json
import re
from importlib import resources

from ddllint.picture import looks
from ddllint.picture.scene import Card, Scene
from ddllint.report.terminal import printable

_FINDINGS = 50


def to_html(scene: Scene, svg: str) -> str:
    parts = {
        "title": html.escape(scene.title),
        "style": _asset("page.css"),
        "svg": svg,
        # With no `<` in it, no text can end the script element.
        "data": json.dumps(_data(scene), ensure_ascii=False).replace("<", "\\u003c"),
        "script": _asset("page.js"),
    }
    # One pass, so that users' text is never taken for a slot.
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], _asset("page.html"))


def _asset(name: str) -> str:
    return resources.files("ddllint.picture").joinpath(name).read_text(encoding="utf-8")


def _data(scene: Scene) -> dict[str, object]:
    node_kinds = [
        {"kind": kind, "fill": look.fill, "line": look.line, "dashed": "dashed" in look.style}
        for kind, look in scene.node_looks.items()
    ]
    if scene.has_problems:
        node_kinds.append({"kind": "finding or cycle", "fill": looks.RED_FILL, "line": looks.RED})
    return {
        "notes": scene.notes,
        "nodeKinds": node_kinds,
        "edgeKinds": [
            {"kind": kind, "meaning": looks.meaning(kind), "color": look.color, "stroke": look.stroke}
            for kind, look in scene.edge_looks.items()
        ],
        "nodes": [_node(scene, card) for card in scene.cards.values()],
        "edges": [
            {"id": arrow.id, "source": arrow.source.id, "target": arrow.target.id, "kind": arrow.kind}
            for arrow in scene.arrows
        ],
    }


def _node(scene: Scene, card: Card) -> dict[str, object]:
    node, span = card.node, card.node["span"]
    is_group = "group" in node
    is_written = not is_group and node["kind"] != "file"
    findings = [f"{f.span}: {f.severity}[{f.rule}] {f.message}" for f in node.get("findings", ())[:_FINDINGS]]
    if (more := len(node.get("findings", ())) - _FINDINGS) > 0:
        findings.append(f"and {more:,} more")
    return {
        "id": card.id,
        "name": printable(node["label"] if is_group or node["kind"] == "unresolved" else card.name),
        "kind": card.kind,
        "place": printable(str(span)) if is_written else "",
        "type": printable(node.get("type", "")),
        "value": _block(scene._details.value(card.name) or ""),
        "source": _block(scene._details.source(card.name, span)) if is_written else "",
        "findings": [printable(line) for line in findings or card.problems],
        "members": [printable(name) for name in node.get("members", ())],
    }


def _block(text: str) -> str:
    return "\n".join(printable(line.expandtabs(4)) for line in re.split(r"\r\n?|\n", text))
