"""`ddllint check`."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from ddllint.base.errors import UsageError
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.cli import streams
from ddllint.cli.baselines import add_baseline_options, baselines_from, prune, say_stale, update
from ddllint.cli.options import add_source_options, sessions_from
from ddllint.cli.reporting import (
    add_output_options,
    check_output_options,
    make_report,
    say_schema_advice,
    write_report,
)
from ddllint.cli.streams import say
from ddllint.cli.summary import say_fixable, say_summary
from ddllint.lint.rule import groups
from ddllint.lint.selection import Selection

if TYPE_CHECKING:
    from ddllint.cli.fix import Editing

# An option, those that cannot go with it, and why.
_CONFLICTS = [
    ("--diff", ["--update-baseline", "--prune-baseline"], "changes no file"),
    ("--diff", ["--statistics", "--show-suppressed"], "prints only a patch"),
    ("--prune-baseline", ["--update-baseline"], "accepts nothing new"),
    ("--no-baseline", ["--baseline", "--update-baseline", "--prune-baseline"], "uses no baseline"),
    ("--add-ignores", ["--fix", "--unsafe-fixes"], "changes only comments"),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="files, folders or `-`; the default is `.`")
    add_output_options(parser)
    add = parser.add_argument_group("rules").add_argument
    add("--select", action="extend", type=_names, metavar="R,..", help="run only these rules or families")
    add("--extend-select", action="extend", type=_names, default=[], metavar="R,..", help="run these as well")
    add("--ignore", action="extend", type=_names, default=[], metavar="R,..", help="do not run these")
    add("--against", metavar="REV", help="compare with this git revision, to find shifted data")
    add("--only-new", action="store_true", help="report only the findings that the revision did not have")
    add("--hook", action="store_true", help="judge the commit that is being made or pushed, as the hooks do")
    add("--always-run", action="store_true", help="with --hook, do not take the lack of a PATH to mean `.`")
    add_baseline_options(parser)
    add = parser.add_argument_group("fixes").add_argument
    add("--fix", action="store_true", help="make the safe fixes")
    add("--unsafe-fixes", action="store_true", help="make guesses too, like a misspelt name's; implies --fix")
    add("--add-ignores", action="store_true", help="write a suppression comment for each finding")
    add("--diff", action="store_true", help="print the changes instead of making them")
    add = parser.add_argument_group("speed").add_argument
    add("--no-cache", action="store_true", help="neither read nor write the cache")
    add(
        "--cache-dir",
        default=os.environ.get("DDLLINT_CACHE_DIR"),
        metavar="DIR",
        help="keep the cache here, not in .ddllint_cache; DDLLINT_CACHE_DIR does the same",
    )
    add("--jobs", type=_count, metavar="N", help="the number of processes; by default as many as pay")
    add_source_options(parser)


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number above 0")
    return int(text)


def run(args: argparse.Namespace) -> int:
    _check_usage(args)
    selection = Selection(args.select, args.extend_select, args.ignore)
    sessions = sessions_from(args, args.paths or [os.curdir], selection)
    check_output_options(args, sessions[0])
    baselines = baselines_from(args)
    if args.against is None:
        subjects = [Subject(session) for session in sessions]
        _say_idle_selectors(args, sessions[0])
    else:
        subjects = _comparisons(args, sessions, baselines)
    editing = _editing(args, baselines)
    if editing is None:
        return _conclude(args, [_check(args, subject) for subject in subjects], baselines, edited=False)
    from ddllint.cli.fix import make_edits, preview

    if args.diff:
        return max([preview(subject, editing) for subject in subjects])
    return _conclude(args, [make_edits(subject, editing) for subject in subjects], baselines, edited=True)


def _editing(args: argparse.Namespace, baselines: Baselines) -> Editing | None:
    if not (args.fix or args.unsafe_fixes or args.add_ignores or args.diff):
        return None
    from ddllint.cli.fix import fixes, suppressions

    return suppressions(baselines) if args.add_ignores else fixes(baselines, args.unsafe_fixes)


def _conclude(args: argparse.Namespace, outcomes: list[Outcome], baselines: Baselines, edited: bool) -> int:
    """Write the baseline if that is asked for, then the report and the summary. The result is the status."""
    if args.update_baseline:
        update(outcomes, baselines)
    matching, is_piped = baselines.match(outcomes), "-" in args.paths
    if args.prune_baseline:
        prune(outcomes, baselines, matching)
    report = make_report(args, outcomes, matching)
    try:
        # With edits to standard input, standard output carries the edited source.
        write_report(args, outcomes[0].session, report, [one for one, _ in matching.old], is_piped and edited)
    finally:
        for failure in report.failures:
            say(f"ddllint: error: {failure}")
    say_schema_advice(args, outcomes, report)
    say_summary(outcomes, report, matching, args.verbose)
    if not (args.prune_baseline or is_piped):
        say_stale(outcomes, baselines, matching)
    if not args.unsafe_fixes:  # A fix that was asked for and is still there has been declined.
        say_fixable([one for one in report.findings if one.fix and not (args.fix and one.fix.safe)])
    failing = any(own.fails(finding, args.fail_on) for finding, own in matching.new)
    return 2 if report.failures else int(failing)


def _check_usage(args: argparse.Namespace) -> None:
    def is_given(option: str) -> bool:
        return bool(getattr(args, option.removeprefix("--").replace("-", "_")))

    for option, others, why in _CONFLICTS:
        if is_given(option) and (other := next(filter(is_given, others), None)):
            raise UsageError(f"{option} {why}, so it cannot go with {other}")
    if args.only_new and args.against is None:
        raise UsageError("--only-new needs --against REV, the revision whose findings are not new")
    if args.prune_baseline and "-" in args.paths:
        raise UsageError("--prune-baseline needs the files as they are saved, not standard input")


def _comparisons(args: argparse.Namespace, sessions: list[Session], baselines: Baselines) -> list[Subject]:
    """Compare each session with `--against`. Where old findings do not count, `baselines` learn which."""
    from ddllint.checking.revisions.comparison import Comparison, compare_with, comparison_notes
    from ddllint.checking.revisions.old_findings import OldFindings

    subjects = [compare_with(session, args.against) for session in sessions]
    for subject in subjects:
        for path, note in comparison_notes(subject):
            say(f"note: {path}: {note}")
    comparisons = [subject for subject in subjects if isinstance(subject, Comparison)]
    if args.only_new or any(comparison.joins_accepted_work for comparison in comparisons):
        baselines.old_among = OldFindings(comparisons).among
    return subjects


def _say_idle_selectors(args: argparse.Namespace, session: Session) -> None:
    """Name the selected rules and families that need a revision."""
    comparing: set[str] = set()
    others: set[str] = set()
    for rule in session.registry.rules.loaded.values():
        (comparing if rule.compares else others).update(groups(rule))
    asked = {*(args.select or ()), *args.extend_select}
    # A family that has other rules as well still finds something.
    for name in sorted(asked & (comparing - others)):
        say(f"note: `{name}` finds nothing without --against REV")


def _check(args: argparse.Namespace, subject: Subject) -> Outcome:
    cached = not args.no_cache and not subject.session.files.overlays
    progress = streams.ProgressLine()
    try:
        return check(subject, args.jobs, cached, progress.update)
    finally:
        progress.clear()
