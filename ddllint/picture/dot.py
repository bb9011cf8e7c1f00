"""A scene in Graphviz's DOT language."""

import html
import math
import textwrap
from collections.abc import Iterator

import networkx as nx

from ddllint.base.terminal import printable
from ddllint.picture import styles
from ddllint.picture.scene import Arrow, Box, Card, Scene

_FONT = "Helvetica"
_STROKES = {"solid": "───", "bold": "━━━", "dashed": "– – –", "dotted": "· · · · ·"}
_HEADS = {"normal": "►", "vee": ">", "empty": "▷"}
_LOOSE_IN_A_COLUMN = 4
_KEYS_IN_A_ROW = 6
_STACKED_PARTS = 4


def to_dot(scene: Scene, heading: bool = True) -> str:
    """The heading is the title, the notes and the legend."""
    lines = [
        "digraph ddllint {",
        f'  graph [rankdir=LR, bgcolor="white", pad=0.25, nodesep=0.18, fontname="{_FONT}", fontsize=12,',
        f"         labelloc=t, labeljust=l, nslimit=20, {_spacing(scene)}];",
        f'  node [fontname="{_FONT}", fontsize=12, fontcolor="{styles.INK}", '
        'margin="0.12,0.05", height=0.3];',
        f'  edge [fontname="{_FONT}", fontsize=10, arrowsize=0.8];',
    ]
    if heading:
        lines.append(f"  label=<{_heading(scene)}>;")
    linked = {card.id for arrow in scene.arrows for card in (arrow.source, arrow.target)}
    lines += _contents(scene, scene.top, linked, 1)
    lines += [f"  {_edge(scene, arrow)}" for arrow in scene.arrows]
    return "\n".join([*lines, "}", ""])


def _spacing(scene: Scene) -> str:
    """Many edges need room between the columns, and many separate parts are better packed than stacked."""
    parts = nx.utils.UnionFind(card.id for card in scene.cards.values())
    for arrow in scene.arrows:
        parts.union(arrow.source.id, arrow.target.id)
    for outer in scene.top.boxes:
        parts.union(*(card.id for box in outer.walk() for card in box.cards))
    is_dense = len(scene.arrows) > len(scene.cards) * 1.5 or len(list(scene.top.walk())) > 3
    is_scattered = len({parts[card.id] for card in scene.cards.values()}) > _STACKED_PARTS
    # Graphviz loses some labels of edges when it packs.
    has_labels = any(arrow.label for arrow in scene.arrows)
    if has_labels:
        return "ranksep=0.7"  # Labels have columns of their own, which make room enough.
    ranksep = 1.2 if is_dense else 0.6
    return f"ranksep={ranksep}, pack=12" if is_scattered else f"ranksep={ranksep}"


def _quoted(name: str) -> str:
    # Graphviz copies what looks like an entity into SVG as it is.
    text = printable(name.replace("\\", "\\\\")).replace("&", "&amp;").replace('"', '\\"')
    # It also limits the length of one string, but joins several.
    return f'"{text}"' if len(text) < 2000 else " + ".join(map(_quoted, textwrap.wrap(name, 100)))


def _text(text: str, size: int = 12, color: str = styles.INK, bold: bool = False) -> str:
    """Even in an HTML-like label a backslash starts an escape."""
    escaped = html.escape(text, quote=False).replace("\\", "\\\\").replace("]", "&#93;") or " "
    return f'<font point-size="{size}" color="{color}">{f"<b>{escaped}</b>" if bold else escaped}</font>'


def _table(rows: list[str], spacing: int = 0) -> str:
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table border="0" cellspacing="{spacing}" cellpadding="1">{body}</table>'


def _contents(scene: Scene, box: Box, linked: set[str], depth: int) -> Iterator[str]:
    indent = "  " * depth
    for card in box.cards:
        yield indent + _node(scene, card)
    for inner in box.boxes:
        yield f"{indent}subgraph cluster_{inner.id} {{"
        fill = styles.BOX_FILLS[1 - depth % 2]
        yield (
            f'{indent}  graph [id="{inner.id}", label=<{_text(inner.title, bold=True)}>, margin=10, '
            f'style="filled,rounded", color="{styles.BOX_LINE}", fillcolor="{fill}"];'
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
    style = scene.node_styles[card.kind]
    align = "left" if "rows" in card.node else "center"
    rows = [f"<td>{_text(card.title, bold=True)}</td>"]
    rows += [f'<td align="{align}">{_text(line, 10, styles.MUTED)}</td>' for line in card.lines]
    colors = styles.TROUBLES[card.trouble] if card.trouble else style
    fill, line = colors.fill, colors.line
    rows += [f"<td>{_text(problem, 10, line)}</td>" for problem in card.problems]
    width = 2 if card.problems else 1
    if card.node.get("focus"):
        width = 3
    shape = "box3d" if "group" in card.node else style.shape
    dot_style = "filled" if "group" in card.node else style.dot_style
    return (
        f'{_quoted(card.name)} [id="{card.id}", shape={shape}, style="{dot_style}", fillcolor="{fill}", '
        f'color="{line}", penwidth={width}, label=<{_table(rows)}>];'
    )


def _edge(scene: Scene, arrow: Arrow) -> str:
    style = scene.edge_styles[arrow.kind]
    color = styles.RED if arrow.is_red else style.color
    more = ", penwidth=2" if arrow.is_red else ""
    if arrow.label:
        more += f', label={_quoted(arrow.label)}, fontcolor="{color}"'
    return (
        f'{_quoted(arrow.source.name)} -> {_quoted(arrow.target.name)} [id="{arrow.id}", '
        f'class={_quoted(arrow.kind)}, color="{color}", style={style.stroke}, arrowhead={style.head}{more}];'
    )


def _heading(scene: Scene) -> str:
    keys = _node_keys(scene), _edge_keys(scene)
    columns = min(_KEYS_IN_A_ROW, max(1, *map(len, keys)))
    texts = [_text(scene.title, 16, bold=True)]
    texts += [_text(line, 11, styles.MUTED) for note in scene.notes for line in textwrap.wrap(note, 100)]
    rows = [f'<td align="left" colspan="{columns}">{text}</td>' for text in texts]
    rows += ["".join(cells[at : at + columns]) for cells in keys for at in range(0, len(cells), columns)]
    return _table([*rows, '<td height="8"></td>'], spacing=4)


def _node_keys(scene: Scene) -> list[str]:
    keys = dict(scene.node_styles)
    if scene.has_scopes:
        keys.update(styles.node_styles(["scope"]))
    keys.update(scene.trouble_styles)
    # No cell is dashed: that crashes the JSON and xdot output of the Graphviz in pygraphviz 2.0.
    return [
        f'<td border="1" cellpadding="3" color="{style.line}" bgcolor="{style.fill}">'
        f"{_text(printable(kind), 10)}</td>"
        for kind, style in keys.items()
    ]


def _edge_keys(scene: Scene) -> list[str]:
    keys = {styles.meaning(kind): style for kind, style in scene.edge_styles.items()}
    if scene.has_cycles:
        keys["cycle"] = styles.EdgeStyle(styles.RED, "bold")
    samples = {words: _STROKES[style.stroke] + _HEADS[style.head] for words, style in keys.items()}
    return [
        f'<td cellpadding="4">{_text(f"{samples[words]} {printable(words)}", 11, style.color)}</td>'
        for words, style in keys.items()
    ]
