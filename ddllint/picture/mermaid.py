"""A scene as a Mermaid flowchart."""

import re
from collections.abc import Iterator

from ddllint.base.terminal import printable
from ddllint.picture import styles
from ddllint.picture.scene import Box, Scene

_LINKS = {"solid": "-->", "bold": "==>", "dashed": "-.->", "dotted": "-.->"}
_TROUBLES = {styles.ERROR: "red", styles.WARNING: "amber"}
_BOX_STYLE = f"fill:{styles.BOX_FILLS[0]},stroke:{styles.BOX_LINE},color:{styles.INK}"


def to_mermaid(scene: Scene) -> str:
    classes = {kind: f"kind{index}" for index, kind in enumerate(scene.node_styles)}
    lines = ["flowchart LR", *_contents(scene.top, classes, 1)]
    # Mermaid styles a link by its number, so the colours are gathered in the order of writing.
    colors = []
    for arrow in scene.arrows:
        style = scene.edge_styles[arrow.kind]
        label = f'|"{_text(arrow.label)}"|' if arrow.label else ""
        lines.append(f"  {arrow.source.id} {_LINKS[style.stroke]}{label} {arrow.target.id}")
        colors.append(styles.RED if arrow.is_red else style.color)
    lines += _legend(scene, classes)
    colors += [style.color for style in scene.edge_styles.values()]
    for color in dict.fromkeys(colors):
        numbers = ",".join(str(index) for index, other in enumerate(colors) if other == color)
        lines.append(f"  linkStyle {numbers} stroke:{color},stroke-width:1.5px")
    for kind, node in scene.node_styles.items():
        dashes = ",stroke-dasharray:4 3" if "dashed" in node.dot_style else ""
        lines.append(
            f"  classDef {classes[kind]} fill:{node.fill},stroke:{node.line},color:{styles.INK}{dashes}"
        )
    for words, node in scene.trouble_styles.items():
        lines.append(f"  classDef {_TROUBLES[words]} fill:{node.fill},stroke:{node.line},color:{styles.INK}")
    return "\n".join([*lines, ""])


def _text(text: str) -> str:
    """Mermaid reads HTML, Markdown and its own marks in a label; none can be made of entities."""
    return re.sub(r"[^\w .,/=+×…?-]|(?<![^\W_])_|_(?![^\W_])", lambda m: f"#{ord(m[0])};", printable(text))


def _contents(box: Box, classes: dict[str, str], depth: int) -> Iterator[str]:
    indent = "  " * depth
    for card in box.cards:
        label = "<br>".join([f"<b>{_text(card.title)}</b>", *map(_text, [*card.lines, *card.problems])])
        shape = f'("{label}")' if card.kind in ("constant", "value", "unresolved") else f'["{label}"]'
        yield f"{indent}{card.id}{shape}:::{_TROUBLES[card.trouble] if card.trouble else classes[card.kind]}"
    for inner in box.boxes:
        yield f'{indent}subgraph {inner.id} ["{_text(inner.title)}"]'
        yield from _contents(inner, classes, depth + 1)
        yield f"{indent}end"
        yield f"{indent}style {inner.id} {_BOX_STYLE}"


def _legend(scene: Scene, classes: dict[str, str]) -> Iterator[str]:
    yield '  subgraph legend ["Legend"]'
    yield "    direction LR"
    yield f'    about["{"<br>".join(map(_text, [scene.title, *scene.notes]))}"]'
    keys = [f'key_{name}["{_text(kind)}"]:::{name}' for kind, name in classes.items()]
    keys += [f'key_{_TROUBLES[words]}["{words}"]:::{_TROUBLES[words]}' for words in scene.trouble_styles]
    yield from (f"    {key}" for key in keys)
    for index, (kind, style) in enumerate(scene.edge_styles.items()):
        yield f'    from{index}["A"] {_LINKS[style.stroke]}|"{_text(styles.meaning(kind))}"| to{index}["B"]'
    yield "  end"
    yield f"  style legend {_BOX_STYLE}"
