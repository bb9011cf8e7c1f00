"""`ddllint graph`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ddllint.checking.check import check
from ddllint.checking.session import Session
from ddllint.cli import streams
from ddllint.cli.names import whole_number
from ddllint.cli.nodes import find_nodes
from ddllint.cli.open_file import open_file, show_errors
from ddllint.cli.options import add_source_options, open_session
from ddllint.errors import UsageError
from ddllint.graph import views
from ddllint.graph.queries import Graph, node_values
from ddllint.lint.language import BaseProgram
from ddllint.picture import data, folding
from ddllint.picture.annotate import Details, annotated
from ddllint.picture.dot import to_dot
from ddllint.picture.explorer import to_html
from ddllint.picture.folder import folder_graph
from ddllint.picture.mermaid import to_mermaid
from ddllint.picture.scene import Scene
from ddllint.picture.svg import find_graphviz
from ddllint.source import display_path

_FORMATS = ("dot", "mermaid", "json", "graphml", "svg", "html")
_SUFFIXES = {f".{name}": name for name in _FORMATS} | {".gv": "dot", ".mmd": "mermaid", ".htm": "html"}
_IMAGE_SUFFIXES = (".png", ".pdf", ".jpg", ".jpeg", ".gif")
_DATA_WRITERS = {"json": data.to_json, "graphml": data.to_graphml}
_EDGE_KINDS = ("contains", "includes", "has-type", "reads", "points-to", "uses-default", "binds")
_MAX_NODES = 150


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="PATH", help="a file, or a folder for the graph of its files")
    add = parser.add_argument_group("output").add_argument
    add("--output-format", choices=_FORMATS, help="by default what --output-file's suffix says, or dot")
    add("--output-file", metavar="FILE", help="write here instead of to standard output")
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


@dataclass
class _Material:
    session: Session
    graph: Graph
    program: BaseProgram | None
    title: str
    level: str
    finish: Callable[[], int]
    is_fragment: bool = False


def run(args: argparse.Namespace) -> int:
    if args.depth is not None and args.focus is None:
        raise UsageError("--depth needs --focus")
    output_format = args.output_format or _format_of(args.output_file or "")
    draw = None if output_format in _DATA_WRITERS else _painter(output_format)
    material = _of_folder(args) if os.path.isdir(args.file) else _of_file(args)
    streams.protect_sources(args.output_file, material.session.workspace.suffixes)
    try:
        kinds = _edge_kinds(args.edges, material.graph)
        focus = _find_focus(args, material)
    except UsageError:
        material.finish()  # An error may be why the name is missing.
        raise
    # Nesting is needed for the boxes of a picture and for levels, whether it is asked for or not.
    graph = views.only_edges(material.graph, {*kinds, "contains"}) if kinds else material.graph
    if draw:
        text = draw(_scene(graph, material, focus, args))
    else:
        graph = _narrowed(graph, material.level, focus, args.depth)
        text = _DATA_WRITERS[output_format](views.only_edges(graph, kinds) if kinds else graph)
    streams.write(text, args.output_file)
    return material.finish()


def _find_focus(args: argparse.Namespace, material: _Material) -> str | None:
    """A path into a value, like `--level value`, turns the material into the graph of values."""
    asked = [] if args.focus is None else [args.focus]
    found = find_nodes(asked, material.program, material.graph, material.level == "value")
    if found.is_of_values:
        if args.level not in (None, "value"):
            raise UsageError(f"{args.focus} is part of a value, which --level {args.level} does not show")
        material.graph, material.level = found.graph, "value"
    return found.names[0] if asked else None


def _format_of(path: str) -> str:
    suffix = os.path.splitext(path)[1].lower()
    if suffix in _IMAGE_SUFFIXES:
        raise UsageError(f"cannot write {suffix} files; write .svg, or pipe DOT to `dot -T{suffix[1:]}`")
    return _SUFFIXES.get(suffix, "dot")


def _painter(output_format: str) -> Callable[[Scene], str]:
    if output_format in ("dot", "mermaid"):
        return to_dot if output_format == "dot" else to_mermaid
    lay_out = find_graphviz()
    if output_format == "svg":
        return lambda scene: lay_out(to_dot(scene))
    return lambda scene: to_html(scene, lay_out(to_dot(scene, heading=False)))


def _of_file(args: argparse.Namespace) -> _Material:
    opened = open_file(args)
    program, title = opened.program, display_path(opened.source.path)
    graph = annotated(program, opened.findings)
    is_fragment = opened.source.path != program.source.path and title in graph
    level = args.level or "definition"
    return _Material(opened.session, graph, program, title, level, opened.finish, is_fragment)


def _of_folder(args: argparse.Namespace) -> _Material:
    if args.level not in (None, "file"):
        raise UsageError(f"--level {args.level} needs a file; a folder is drawn as its files")
    session = open_session(args, [args.file])
    outcome = check(session, jobs=None)
    graph = folder_graph(session, outcome)
    if not graph:
        streams.say(f"{args.file} has no source files")
    finish = partial(show_errors, session, outcome.findings, outcome.failures)
    path = display_path(session.paths[0])
    title = os.path.basename(session.paths[0]) if path == os.curdir else path
    return _Material(session, graph, None, f"{title}/", "file", finish)


def _edge_kinds(requests: list[str] | None, graph: Graph) -> list[str]:
    if requests is None:
        return []
    kinds = " ".join(requests).replace(",", " ").split()
    known = list(dict.fromkeys([*_EDGE_KINDS, *(edge["kind"] for _, _, edge in graph.edges(data=True))]))
    for kind in kinds or [""]:
        if kind not in known:
            raise UsageError(f"unknown edge kind `{kind}`; choose from {', '.join(known)}")
    return kinds


def _narrowed(graph: Graph, level: str, focus: str | None, depth: int | None) -> Graph:
    if focus is None:
        return views.at_level(graph, level)
    kind = graph.nodes[focus]["kind"]
    # Depth counts the edges that are shown, if the focus is a node at this level.
    if level in ("file", "scope") and kind in ("file", level):
        graph = views.around(views.at_level(graph, level), focus, depth, whole=False)
    else:
        whole = kind in ("file", "scope", "constant")
        graph = views.at_level(views.around(graph, focus, depth, whole), level)
    if focus in graph:
        graph.nodes[focus]["focus"] = True
    return graph


def _scene(graph: Graph, material: _Material, focus: str | None, args: argparse.Namespace) -> Scene:
    notes, level = [], material.level
    hidden = set() if args.show_preludes or level in ("file", "scope") else folding.supplied(material.graph)
    if material.is_fragment and focus is None:
        graph = folding.of_fragment(graph, material.title)
        notes.append("A fragment: only its own definitions and their direct neighbours are drawn.")
    graph = _narrowed(graph, level, focus, args.depth)
    if focus is not None:
        notes.append(
            f"What {focus} needs and affects" + f", to depth {args.depth}" * (args.depth is not None) + "."
        )
    if hidden and hidden.isdisjoint([focus, material.title]):
        graph = folding.fold_preludes(graph, hidden)
        if node_values(graph, "folded"):
            notes.append("The prelude is folded, and most edges into it are left out; see --show-preludes.")
    if level == "definition":
        graph = folding.fold_parallels(folding.fold_fields(graph))
    elif level == "value":
        graph = folding.fold_parallels(folding.unnest_parts(graph))
    graph, cuts = folding.fit(graph, args.max_nodes)
    if cuts:
        advice = "Choose a part with --focus NAME --depth N, or raise --max-nodes."
        notes += [f"{cuts}.", advice]
        streams.say(f"{material.title}: {cuts}. {advice}")
    return Scene(graph, Details(material.program), material.title, notes, all_files=level == "file")
