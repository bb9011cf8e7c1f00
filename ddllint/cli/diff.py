"""`ddllint diff`."""

import argparse
import os
import sys

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.revisions.comparison import Comparison, compare_with, comparison_notes
from ddllint.checking.revisions.diffing import at_commit, diff
from ddllint.cli import streams
from ddllint.cli.options import add_source_options, require_comparison_support, sessions_from
from ddllint.cli.streams import say
from ddllint.cli.summary import say_left_out
from ddllint.lint.value_diff import Diff
from ddllint.report.diff_json import diff_as_json
from ddllint.report.diff_text import diff_as_markdown, diff_as_text, totals

_NOTES_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="*", metavar="PATH", help="files or folders; the default is `.`")
    add(
        "--against",
        default="HEAD",
        metavar="REV",
        help="the git revision to compare with (HEAD), or two as A..B",
    )
    add("--output-format", choices=("text", "markdown", "json"), default="text", help="(text)")
    add("--output-file", metavar="FILE", help="write the result here")
    add("--show-all", action="store_true", help="list every change, not a summary for each cause")
    add_source_options(parser, stdin=False)


def run(args: argparse.Namespace) -> int:
    """The status is 1 if any value has changed."""
    if "-" in args.paths:
        raise UsageError("`diff` compares files, and cannot read standard input")
    sessions = sessions_from(args, args.paths or [os.curdir])
    streams.protect_sources(args.output_file, sessions[0].workspace)
    require_comparison_support(sessions, "diff")
    found, (start, end) = Diff(), _ends(args.against)
    for working in sessions:
        session = working if end is None else at_commit(working, end)
        subject = compare_with(session, start)
        found.notes += comparison_notes(subject)
        if isinstance(subject, Comparison):
            with streams.progress("Comparing"):
                found.extend(diff(subject))
        else:
            found.unseen.append((display_path(session.workspace.root), "there is no commit yet"))
        say_left_out(session, args.show_all)
    with limits.room_to_work():
        streams.write(_render(args, found), args.output_file)
    shown = found.notes if args.show_all else found.notes[:_NOTES_SHOWN]
    for root, note in shown:
        say(f"note: {root}: {note}")
    if len(shown) < len(found.notes):
        say(f"note: and {len(found.notes) - len(shown):,} more, which --show-all lists")
    say(totals(found))
    return int(bool(found.changes))


def _ends(against: str) -> tuple[str, str | None]:
    """The earlier revision, and the later one if it is not the working files. Only `A..B` gives both."""
    # After a colon, dots belong to a path or to the text of a commit's message.
    start, dots, end = against.partition("..")
    if not dots or end.startswith(".") or ":" in against:
        return against, None
    return start or "HEAD", end or "HEAD"


def _render(args: argparse.Namespace, found: Diff) -> str:
    if args.output_format == "json":
        return diff_as_json(found)
    if args.output_format == "markdown":
        return diff_as_markdown(found, args.show_all, args.against)
    return diff_as_text(found, args.show_all, args.output_file is None and streams.wants_color(sys.stdout))
