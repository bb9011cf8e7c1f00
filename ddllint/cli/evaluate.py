"""`ddllint eval`."""

import argparse
import re
from typing import Any

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.cli import streams
from ddllint.cli.names import full_name
from ddllint.cli.open_file import open_file
from ddllint.cli.options import add_source_options
from ddllint.ddl.program import Program
from ddllint.report.as_json import dump

_PART = re.compile(r"\.(\w+)|\[(\d{1,20})\]|(.+)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="a constant or a part of one, like A#x.items[2]"
    )
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    opened = open_file(args)
    program = opened.program
    if not isinstance(program, Program):
        raise UsageError(f"`eval` is only for DDL, which {args.file} is not")
    try:
        values = _chosen(program, args.names) if args.names else program.values
    except UsageError:
        opened.finish()  # An error may be why the name is missing.
        raise
    with limits.room_to_work():
        streams.write(dump(values))
    return opened.finish()


def _chosen(program: Program, requests: list[str]) -> dict[str, object]:
    constants = [name for name, definition in program.definitions.items() if definition.kind == "constant"]
    values = {}
    for request in requests:
        head = re.split(r"[.\[]", request)[0]
        name, path = full_name(head, constants, "constant"), request[len(head) :]
        try:
            value = program.value(name)
        except KeyError:
            continue
        values[name + path] = _part(value, name, path)
    return values


def _part(value: Any, name: str, path: str) -> object:
    for step in _PART.finditer(path):
        if step[1] and isinstance(value, dict) and step[1] in value:
            value = value[step[1]]
        elif step[2] and isinstance(value, list) and int(step[2]) < len(value):
            value = value[int(step[2])]
        else:
            raise UsageError(f"`{name}{path[: step.start()]}` has no part `{step[0]}`")
    return value
