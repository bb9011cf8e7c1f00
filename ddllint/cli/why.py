"""`ddllint why`."""

from __future__ import annotations

import argparse

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.cli import streams
from ddllint.cli.nodes import find_nodes, whole_number
from ddllint.cli.open_file import OpenFile, open_file
from ddllint.cli.options import add_source_options
from ddllint.cli.why_answer import answer_about
from ddllint.cli.why_json import JsonWriter
from ddllint.cli.why_text import TextWriter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "name", metavar="NAME", help="a definition, like A#x or S.a, a path like x.a[2]->b, or a file"
    )
    parser.add_argument("other", nargs="?", metavar="OTHER", help="show the path between the two instead")
    parser.add_argument(
        "--depth", type=whole_number, metavar="N", help="list definitions at most this many edges away"
    )
    parser.add_argument("--show-all", action="store_true", help="list everything, not what fits a screen")
    parser.add_argument("--output-format", choices=("text", "json"), default="text")
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.other is not None and args.depth is not None:
        raise UsageError("--depth does not apply to the path between two names")
    opened = open_file(args)
    try:
        with limits.room_to_work():
            text = _reply(args, opened)
    except UsageError:
        opened.finish()  # An error may be why the name is missing.
        raise
    streams.write(text)
    return opened.finish()


def _reply(args: argparse.Namespace, opened: OpenFile) -> str:
    is_json = args.output_format == "json"
    writer = JsonWriter() if is_json else TextWriter(args.show_all)
    if args.other is None:
        return writer.about(answer_about(opened, args.name, args.depth, always_with_graph=is_json))
    from ddllint.graph.queries import Dependencies

    graph, (name, other), _ = find_nodes([args.name, args.other], opened.values, opened.program.graph)
    dependencies = Dependencies(graph)
    return writer.between(
        graph, name, other, dependencies.path(name, other) or dependencies.path(other, name)
    )
