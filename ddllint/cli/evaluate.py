"""`ddllint eval`."""

import argparse

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.cli import streams
from ddllint.cli.open_file import open_file
from ddllint.cli.options import add_source_options
from ddllint.report.as_json import dump


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="a constant or a part of one, like A#x.items[2]"
    )
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    opened = open_file(args)
    support = opened.required_values("eval")
    try:
        values = support.evaluate(args.names)
    except UsageError:
        opened.finish()  # An error may be why the name is missing.
        raise
    with limits.room_to_work():
        streams.write(dump(values))
    return opened.finish()
