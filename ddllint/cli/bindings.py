"""`ddllint bindings`."""

import argparse
import os
from collections.abc import Iterable, Iterator

from ddllint.base import limits
from ddllint.base.terminal import printable
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.cli import streams
from ddllint.cli.open_file import open_file, show_errors
from ddllint.cli.options import add_source_options, open_session
from ddllint.lint.value_support import Binding, LateBoundName
from ddllint.report.as_json import Places, dump

_UNSEEN = "not used by anything that could be evaluated"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="PATH", help="a file, or a folder for all programs that have its files"
    )
    parser.add_argument("--output-format", choices=("text", "json"), default="text")
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    if not os.path.isdir(args.file):
        opened = open_file(args)
        names = opened.required_values("bindings").late_bound_names()
        _write(args, names, "never used in this program" if opened.program.is_whole else _UNSEEN)
        return opened.finish()
    session = open_session(args, [args.file])
    outcome = check(Subject(session), jobs=None)
    is_whole = all(result.is_whole for result in outcome.results)
    _write(
        args,
        _merged(_names_in_folder(session, outcome)),
        "never used in these programs" if is_whole else _UNSEEN,
    )
    return show_errors(session, outcome.findings, outcome.failures)


def _names_in_folder(session: Session, outcome: Outcome) -> Iterator[LateBoundName]:
    for result in outcome.wanted_results:
        language = session.language_of(result.root.path)
        with limits.room_to_work():
            if values := language.value_support(session.load(result.root).program):
                yield from values.late_bound_names()
        language.release_root(session.workspace, result.root)


def _merged(names: Iterable[LateBoundName]) -> list[LateBoundName]:
    """Programs that share a file have its names in common, and perhaps some of their uses."""
    merged: dict[tuple[str, str], LateBoundName] = {}
    seen = set()
    for late in names:
        key = late.field, str(late.span)
        entry = merged.setdefault(key, late._replace(bindings=[]))
        for use in late.bindings:
            if (key, _use_line(use)) not in seen:
                seen.add((key, _use_line(use)))
                entry.bindings.append(use)
    return list(merged.values())


def _write(args: argparse.Namespace, names: list[LateBoundName], if_unused: str) -> None:
    if args.output_format == "json":
        places = Places()
        streams.write(dump({"version": 1, "bindings": [_as_data(name, places) for name in names]}))
        return
    blocks = []
    for late in names:
        uses = [_use_line(use) for use in late.bindings] or [if_unused]
        lines = [f"?{late.name} in the default of {late.field}  {late.span}", *(f"  {use}" for use in uses)]
        blocks.append("".join(f"{printable(line)}\n" for line in lines))
    streams.write("\n".join(blocks) or "There are no ? names.\n")


def _use_line(use: Binding) -> str:
    scope = use.scope or "the global scope"
    result = f"{use.constant[0]} ({use.constant[1]})" if use.constant else f"nothing, seen from {scope}"
    fixed = f", fixed by the default of {use.fixed_by}" if use.fixed_by else ""
    return f"{use.part} ({use.span}) -> {result}{fixed}"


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
