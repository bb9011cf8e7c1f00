"""`ddllint bindings`."""

import argparse
from collections.abc import Iterator

from ddllint.base.terminal import printable
from ddllint.cli import streams
from ddllint.cli.open_file import open_file
from ddllint.cli.options import add_source_options
from ddllint.lint.value_support import LateBoundName
from ddllint.report.as_json import Places, dump


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--output-format", choices=("text", "json"), default="text")
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    opened = open_file(args)
    names = opened.required_values("bindings").late_bound_names()
    if args.output_format == "json":
        places = Places()
        streams.write(dump({"version": 1, "bindings": [_as_data(name, places) for name in names]}))
    else:
        whole = opened.program.is_whole
        blocks = ["".join(f"{printable(line)}\n" for line in _as_lines(name, whole)) for name in names]
        streams.write("\n".join(blocks) or "There are no ? names.\n")
    return opened.finish()


def _as_lines(late: LateBoundName, is_whole: bool) -> Iterator[str]:
    yield f"?{late.name} in the default of {late.field}  {late.span}"
    if not late.bindings:
        yield "  never used" if is_whole else "  not used by anything that could be evaluated"
    for use in late.bindings:
        scope = use.scope or "the global scope"
        result = f"{use.constant[0]} ({use.constant[1]})" if use.constant else f"nothing, seen from {scope}"
        fixed = f", fixed by the default of {use.fixed_by}" if use.fixed_by else ""
        yield f"  {use.part} ({use.span}) -> {result}{fixed}"


def _as_data(late: LateBoundName, places: Places) -> dict[str, object]:
    uses = [
        {
            "user": use.user,
            "part": use.part,
            **places.of(use.span),
            "scope": use.scope or "#",
            "constant": use.constant and {"name": use.constant[0], **places.of(use.constant[1])},
            "fixed_by": use.fixed_by,
        }
        for use in late.bindings
    ]
    return {"name": late.name, "field": late.field, **places.of(late.span), "uses": uses}
