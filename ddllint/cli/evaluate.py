"""`ddllint eval`."""

import argparse

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.cli import streams
from ddllint.cli.open_file import open_file
from ddllint.cli.options import add_source_options
from ddllint.report.as_json import dump

_MAX_NAMED = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="a scope, a constant, or a part of one, like A#x.items[2]->name",
    )
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    opened = open_file(args)
    support = opened.required_values("eval")
    with limits.room_to_work():
        try:
            values, unknown, reason = support.evaluate(args.names)
        except UsageError:
            opened.finish()  # An error may be why the name is missing.
            raise
        streams.write(dump(values))
    status = opened.finish()
    if unknown and (reason or not status):
        streams.say(_unknown_message(unknown, reason))
    return status or int(bool(unknown))


def _unknown_message(unknown: list[str], reason: str | None) -> str:
    message = f"no value is known for {', '.join(unknown[:_MAX_NAMED])}"
    if len(unknown) > _MAX_NAMED:
        message += f" and {len(unknown) - _MAX_NAMED:,} more"
    return f"{message}: {reason}" if reason else message
