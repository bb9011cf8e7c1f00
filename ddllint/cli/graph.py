"""`ddllint graph`."""

from __future__ import annotations

import argparse
import gc
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.check import check
from ddllint.checking.merging import Outcome
from ddllint.checking.session import Session
from ddllint.cli import streams
from ddllint.cli.nodes import Found, find_nodes, whole_number
from ddllint.cli.open_file import open_file, show_errors
from ddllint.cli.options import add_source_options, open_session
from ddllint.graph.queries import Graph
from ddllint.lint.finding import Finding
from ddllint.lint.value_support import GraphDetails, ValueSupport
from ddllint.picture import data
from ddllint.picture.annotate import annotate
from ddllint.picture.dot import to_dot
from ddllint.picture.explorer.document import to_html
from ddllint.picture.explorer.payload import Payload
from ddllint.picture.folder import folder_graph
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
class _Subject:
    """What is drawn: a file, which may have `values`, or a folder, with the `outcome` of checking it."""

    session: Session
    graph: Graph
    title: str
    finish: Callable[[], int]
    values: ValueSupport | None = None
    outcome: Outcome | None = None
    is_fragment: bool = False

    @property
    def details(self) -> GraphDetails:
        return self.values or GraphDetails()

    @property
    def level(self) -> str:
        return "file" if self.outcome else "definition"


def run(args: argparse.Namespace) -> int:
    if args.depth is not None and args.focus is None:
        raise UsageError("--depth needs --focus")
    output_format = args.output_format or _format_of(args.output_file or "")
    draw = _renderer(output_format)
    subject = _of_folder(args) if os.path.isdir(args.file) else _of_file(args)
    streams.protect_sources(args.output_file, subject.session.workspace)
    try:
        found, frame = _framed(args, subject)
    except UsageError:
        subject.finish()  # An error may be why the name is missing.
        raise
    text: str | bytes
    if output_format == "html":
        text = _page(found, frame, subject)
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


def _of_file(args: argparse.Namespace) -> _Subject:
    opened = open_file(args)
    program, title = opened.program, display_path(opened.source.path)
    graph = annotate(program.graph, opened.values or GraphDetails(), opened.findings)
    is_fragment = opened.source.path != program.source.path and title in graph
    return _Subject(opened.session, graph, title, opened.finish, opened.values, is_fragment=is_fragment)


def _of_folder(args: argparse.Namespace) -> _Subject:
    if args.level not in (None, "file"):
        raise UsageError(f"--level {args.level} needs a file; a folder is drawn as its files")
    session = open_session(args, [args.file])
    outcome = check(session, jobs=None)
    real = session.files.real
    links = [link for one in outcome.results for link in one.root.links if real(link.user) in one.files]
    graph = folder_graph(session.files, outcome.wanted, links, outcome.findings)
    if not graph:
        streams.say(f"{args.file} has no source files")
    finish = partial(show_errors, session, outcome.findings, outcome.failures)
    path = display_path(session.paths[0])
    title = os.path.basename(session.paths[0]) if path == os.curdir else path
    return _Subject(session, graph, f"{title}/", finish, outcome=outcome)


def _framed(args: argparse.Namespace, subject: _Subject) -> tuple[Found, Frame]:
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


def _page(found: Found, frame: Frame, subject: _Subject) -> bytes:
    payload = Payload()
    payload.add(subject.title, subject.graph, subject.values, found.value_graph, subject.level)
    if subject.outcome:
        _add_programs_of_folder(payload, subject.session, subject.outcome)
    scene, svg = None, ""
    if (lay_out := find_graphviz()) and found.graph:
        try:
            drawn, _ = frame.scene(found.graph, subject.details, "The page holds them all.")
            scene, svg = drawn, lay_out(to_dot(drawn, heading=False))
        except UsageError as error:
            streams.say(f"the page has no overview: {error}")
    return to_html(subject.title, payload.finish(scene, frame), svg)


def _add_programs_of_folder(payload: Payload, session: Session, outcome: Outcome) -> None:
    """Add the programs that the files of a folder are part of."""
    findings: dict[str, list[Finding]] = {}
    for finding in outcome.findings:
        findings.setdefault(finding.span.source.path, []).append(finding)
    for result in outcome.results:
        if "" not in result.failures and not outcome.wanted.isdisjoint(result.files):
            _add_program(payload, session, result.path, findings)
            gc.collect(0)  # Frees the program, as the collector is off.


def _add_program(payload: Payload, session: Session, root: str, findings: dict[str, list[Finding]]) -> None:
    with limits.room_to_work():
        program = session.load(root).program
    values = session.language_of(root).value_support(program)
    own = [finding for source in program.sources for finding in findings.get(source.path, ())]
    graph = annotate(program.graph, values or GraphDetails(), own)
    payload.add(display_path(program.source.path), graph, values)
