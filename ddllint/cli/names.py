"""Turns what is typed on the command line into the names of definitions and nodes."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ddllint.errors import UsageError
from ddllint.source import display_path
from ddllint.suggest import unknown

if TYPE_CHECKING:
    from ddllint.graph.queries import Graph


def full_name(name: str, known: Iterable[str], what: str) -> str:
    """Shells take a leading `#` for a comment, so it may be left out; so may scopes, if that is clear."""
    names = list(known)
    for candidate in (name, f"#{name}"):
        if candidate in names:
            return candidate
    endings = [full for full in names if full.endswith(f"#{name}")]
    endings = endings or [full for full in names if full.endswith(f".{name}")]  # A field, without its struct.
    if len(endings) == 1:
        return endings[0]
    if endings:
        raise UsageError(f"`{name}` could be {', '.join(endings[:8])}{', …' * (len(endings) > 8)}")
    raise UsageError(
        unknown(what, name, [full if name.startswith("#") else full.lstrip("#") for full in names])
    )


def node_name(name: str, graph: Graph) -> str:
    """A definition as for `full_name`, a file by its path or the end of it, or an unresolved name."""
    kinds = {node: data["kind"] for node, data in graph.nodes(data=True)}
    definitions = [node for node, kind in kinds.items() if kind not in ("file", "unresolved")]
    if any(node in (name, f"#{name}") or node.endswith(f"#{name}") for node in definitions):
        return full_name(name, definitions, "name")
    for candidate in (name, display_path(os.path.realpath(name)), f"unresolved:{name}"):
        if candidate in kinds:
            return candidate
    files = [node for node, kind in kinds.items() if kind == "file" and node.endswith(f"/{name}")]
    if len(files) > 1:
        raise UsageError(f"`{name}` could be {', '.join(files[:8])}{', …' * (len(files) > 8)}")
    return files[0] if files else full_name(name, kinds, "name")


def whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number")
    return int(text)
