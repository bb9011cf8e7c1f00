"""`ddllint graph`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable

from ddllint.base.errors import UsageError
from ddllint.cli import streams
from ddllint.cli.graph_subject import GraphSubject, open_subject
from ddllint.cli.nodes import Found, find_nodes, whole_number
from ddllint.cli.options import add_source_options
from ddllint.cli.page import Page
from ddllint.graph.queries import Graph
from ddllint.picture import data
from ddllint.picture.dot import to_dot
from ddllint.picture.frame import Frame
from ddllint.picture.mermaid import to_mermaid
from ddllint.picture.scene import Scene
from ddllint.picture.svg import find_graphviz

_FORMATS = ("dot", "mermaid", "json", "graphml", "svg", "html")
_SUFFIXES = {f".{name}": name for name in _FORMATS} | {".gv": "dot", ".mmd": "mermaid", ".htm": "html"}
_IMAGE_SUFFIXES = (".png", ".pdf", ".jpg", ".jpeg", ".gif")
_DATA_WRITERS = {"json": data.to_json, "graphml": data.to_graphml}
_EDGE_KINDS = ("contains", "includes", "has-type", "reads", "points-to", "uses-default", "binds")
_MAX_NODES = 150
_ADVICE = "Choose a part with --focus NAME --depth N, or raise --max-nodes."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="PATH", help="a file, or a folder for the graph of its files")
    add = parser.add_argument_group("output").add_argument
    add("--output-format", choices=_FORMATS, help="by default what --output-file's suffix says, or dot")
    add("--output-file", metavar="FILE", help="write here instead of to standard output")
    add(
        "--embed-all",
        action="store_true",
        help="keep in the page the includes that git ignores or that lie outside the workspace",
    )
    add = parser.add_argument_group("what to show").add_argument
    add("--focus", metavar="NAME", help="only what this definition, path, scope or file needs and affects")
    add("--depth", type=whole_number, metavar="N", help="with --focus: at most this many edges away")
    add("--edges", action="append", metavar="KIND,..", help=f"only these of {', '.join(_EDGE_KINDS)}")
    add("--level", choices=("file", "scope", "definition", "value"), help="what a node is (definition)")
    add("--show-preludes", action="store_true", help="draw the definitions of preludes and virtual includes")
    add(
        "--max-nodes",
        type=whole_number,
        default=_MAX_NODES,
        metavar="N",
        help=f"fold or cut a picture that has more ({_MAX_NODES}); 0 for no limit",
    )
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.depth is not None and args.focus is None:
        raise UsageError("--depth needs --focus")
    output_format = args.output_format or _format_of(args.output_file or "")
    draw = _renderer(output_format)
    subject = open_subject(args)
    streams.protect_sources(args.output_file, subject.session.workspace)
    page = Page(subject, args.embed_all) if output_format == "html" else None
    try:
        found, frame = _framed(args, subject)
    except UsageError:
        subject.finish()  # An error may be why the name is missing.
        raise
    text: str | bytes
    if page:
        text = page.write(found, frame)
    elif draw:
        scene, cuts = frame.scene(found.graph, subject.details, _ADVICE)
        if cuts:
            streams.say(f"{subject.title}: {cuts}. {_ADVICE}")
        text = draw(scene)
    else:
        text = _DATA_WRITERS[output_format](frame.data(found.graph))
    streams.write(text, args.output_file)
    return subject.finish()


def _format_of(path: str) -> str:
    suffix = os.path.splitext(path)[1].lower()
    if suffix in _IMAGE_SUFFIXES:
        raise UsageError(f"cannot write {suffix} files; write .svg, or pipe DOT to `dot -T{suffix[1:]}`")
    return _SUFFIXES.get(suffix, "dot")


def _renderer(output_format: str) -> Callable[[Scene], str] | None:
    if output_format != "svg":
        return {"dot": to_dot, "mermaid": to_mermaid}.get(output_format)
    lay_out = find_graphviz()
    if lay_out is None:
        raise UsageError(
            "SVG needs Graphviz: install ddllint's `viz` extra (pip install pygraphviz), or put "
            "Graphviz's `dot` on PATH; the other formats need neither"
        )
    return lambda scene: lay_out(to_dot(scene))


def _framed(args: argparse.Namespace, subject: GraphSubject) -> tuple[Found, Frame]:
    """The graph to show, which is that of the values if the focus is a path into one."""
    kinds = _edge_kinds(args.edges, subject.graph)
    asked = [] if args.focus is None else [args.focus]
    found = find_nodes(asked, subject.values, subject.graph, args.level == "value")
    level = "value" if found.value_graph else args.level or subject.level
    if args.level not in (None, level):
        raise UsageError(f"{args.focus} is part of a value, which --level {args.level} does not show")
    focus = found.names[0] if asked else None
    return found, Frame(
        subject.title,
        level,
        focus,
        args.depth,
        kinds,
        args.show_preludes,
        args.max_nodes,
        subject.is_fragment,
    )


def _edge_kinds(requests: list[str] | None, graph: Graph) -> list[str]:
    if requests is None:
        return []
    kinds = " ".join(requests).replace(",", " ").split()
    known = list(dict.fromkeys([*_EDGE_KINDS, *(edge["kind"] for _, _, edge in graph.edges(data=True))]))
    for kind in kinds or [""]:
        if kind not in known:
            raise UsageError(f"unknown edge kind `{kind}`; choose from {', '.join(known)}")
    return kinds
