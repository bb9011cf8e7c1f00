"""A scene in Graphviz's DOT language."""

import html
import math
import textwrap
from collections.abc import Iterator

from ddllint.picture import looks
from ddllint.picture.scene import Arrow, Box, Card, Scene
from ddllint.report.terminal import printable

_FONT = "Helvetica"
_STROKES = {"solid": "───", "bold": "━━━", "dashed": "– – –", "dotted": "· · · · ·"}
_HEADS = {"normal": "►", "vee": ">", "empty": "▷"}
_LOOSE_IN_A_COLUMN = 4
_KEYS_IN_A_ROW = 5


def to_dot(scene: Scene, heading: bool = True) -> str:
    """The heading is the title, the notes and the legend."""
    lines = [
        "digraph ddllint {",
        f'  graph [rankdir=LR, bgcolor="white", pad=0.25, nodesep=0.18, ranksep=0.55, fontname="{_FONT}",',
        f'         fontsize=12, fontcolor="{looks.INK}", labelloc=t, labeljust=l, pack=14, nslimit=20];',
        f'  node [fontname="{_FONT}", fontsize=12, fontcolor="{looks.INK}", margin="0.12,0.05", height=0.3];',
        f'  edge [fontname="{_FONT}", fontsize=10, arrowsize=0.8];',
    ]
    if heading:
        lines.append(f"  label=<{_heading(scene)}>;")
    linked = {card.id for arrow in scene.arrows for card in (arrow.source, arrow.target)}
    lines += _contents(scene, scene.top, linked, 1)
    lines += [f"  {_edge(scene, arrow)}" for arrow in scene.arrows]
    return "\n".join([*lines, "}", ""])


def _quoted(name: str) -> str:
    # Graphviz copies what looks like an entity into SVG as it is.
    text = printable(name.replace("\\", "\\\\")).replace("&", "&amp;").replace('"', '\\"')
    # It also limits the length of one string, but joins several.
    return f'"{text}"' if len(text) < 2000 else " + ".join(map(_quoted, textwrap.wrap(name, 100)))


def _text(text: str, size: int = 12, color: str = looks.INK, bold: bool = False) -> str:
    """Even in an HTML-like label a backslash starts an escape."""
    escaped = html.escape(text, quote=False).replace("\\", "\\\\").replace("]", "&#93;") or " "
    return f'<font point-size="{size}" color="{color}">{f"<b>{escaped}</b>" if bold else escaped}</font>'


def _table(rows: list[str], spacing: int = 0) -> str:
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table border="0" cellspacing="{spacing}" cellpadding="1" align="left">{body}</table>'


def _left(content: str) -> str:
    return f'<td align="left">{content}</td>'


def _contents(scene: Scene, box: Box, linked: set[str], depth: int) -> Iterator[str]:
    indent = "  " * depth
    for card in box.cards:
        yield indent + _node(scene, card)
    for inner in box.boxes:
        yield f"{indent}subgraph cluster_{inner.id} {{"
        yield (
            f'{indent}  graph [id="{inner.id}", label=<{_text(inner.title, bold=True)}>, margin=10, '
            f'style="filled,rounded", color="{looks.BOX_LINE}", fillcolor="{looks.BOX_FILLS[1 - depth % 2]}"];'
        )
        yield from _contents(scene, inner, linked, depth + 1)
        yield f"{indent}}}"
    # In a box, nodes without edges would stand in one tall column. Unseen edges make rows of them.
    loose = [_quoted(card.name) for card in box.cards if card.id not in linked]
    if box is not scene.top and len(loose) > _LOOSE_IN_A_COLUMN:
        width = math.ceil(math.sqrt(len(loose) / 2))
        for start in range(0, len(loose) - 1, width):
            yield f"{indent}{' -> '.join(loose[start : start + width])} [style=invis];"


def _node(scene: Scene, card: Card) -> str:
    look = scene.node_looks[card.kind]
    align = "left" if "rows" in card.node else "center"
    rows = [f"<td>{_text(card.title, bold=True)}</td>"]
    rows += [f'<td align="{align}">{_text(line, 10, looks.MUTED)}</td>' for line in card.lines]
    rows += [f"<td>{_text(line, 10, looks.RED)}</td>" for line in card.problems]
    fill, line = (looks.RED_FILL, looks.RED) if card.problems else (look.fill, look.line)
    width = 3 if card.node.get("focus") else 2 if card.problems else 1
    shape = "box3d" if "examples" in card.node else look.shape
    style = "filled" if "examples" in card.node else look.style
    return (
        f'{_quoted(card.name)} [id="{card.id}", shape={shape}, style="{style}", fillcolor="{fill}", '
        f'color="{line}", penwidth={width}, label=<{_table(rows)}>];'
    )


def _edge(scene: Scene, arrow: Arrow) -> str:
    look = scene.edge_looks[arrow.kind]
    color = looks.RED if arrow.is_cycle else look.color
    more = ", penwidth=2" if arrow.is_cycle else ""
    if arrow.count > 1:
        more += f', label="{arrow.count:,}", fontcolor="{color}"'
    return (
        f'{_quoted(arrow.source.name)} -> {_quoted(arrow.target.name)} [id="{arrow.id}", '
        f'class={_quoted(arrow.kind)}, color="{color}", style={look.stroke}, arrowhead={look.head}{more}];'
    )


def _heading(scene: Scene) -> str:
    rows = [_left(_text(scene.title, 16, bold=True))]
    rows += [_left(_text(line, 11, looks.MUTED)) for note in scene.notes for line in textwrap.wrap(note, 100)]
    for keys in (_node_keys(scene), _edge_keys(scene)):
        for start in range(0, len(keys), _KEYS_IN_A_ROW):
            cells = "".join(keys[start : start + _KEYS_IN_A_ROW])
            # The empty cell takes up the slack, so that the keys stay together.
            rows.append(_left(_table([cells + "<td></td>"], spacing=4)))
    return _table([*rows, '<td height="10"></td>'])


def _node_keys(scene: Scene) -> list[str]:
    keys = dict(scene.node_looks)
    if scene.top.boxes:
        keys.update(looks.node_looks(["scope"]))
    if scene.has_problems:
        keys["has a finding or is on a cycle"] = looks.NodeLook(looks.RED_FILL, looks.RED)
    return [
        f'<td border="1" cellpadding="3" color="{look.line}" bgcolor="{look.fill}"'
        + (' style="dashed">' if "dashed" in look.style else ">")
        + f"{_text(printable(kind), 10)}</td>"
        for kind, look in keys.items()
    ]


def _edge_keys(scene: Scene) -> list[str]:
    keys = {looks.meaning(kind): look for kind, look in scene.edge_looks.items()}
    if scene.has_cycles:
        keys["cycle"] = looks.EdgeLook(looks.RED, "bold")
    return [
        _left(_text(f"{_STROKES[look.stroke]}{_HEADS[look.head]} {printable(words)}   ", 11, look.color))
        for words, look in keys.items()
    ]
