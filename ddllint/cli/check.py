"""`ddllint check`."""

import argparse
import os
import sys
from dataclasses import replace

from ddllint.base.errors import UsageError
from ddllint.base.suggest import unknown
from ddllint.checking.check import check
from ddllint.checking.comparison import Subject, compare_with, comparison_notes, current_session
from ddllint.checking.merging import Outcome
from ddllint.checking.session import Session, absolute
from ddllint.checking.settings import Settings
from ddllint.cli import streams
from ddllint.cli.baselines import beyond_baselines
from ddllint.cli.options import add_source_options, sessions_from
from ddllint.cli.streams import say
from ddllint.cli.summary import say_fixable, say_summary
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.output import Report
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.lint.rule import groups
from ddllint.lint.selection import Selection
from ddllint.workspace.config_keys import FAIL_ON
from ddllint.workspace.paths import git_root, is_within


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="files, folders or `-`; the default is `.`")
    add = parser.add_argument_group("output").add_argument
    add(
        "--output-format",
        default="text",
        metavar="FORMAT",
        help="text, concise, json, sarif or github",
    )
    add("--output-file", metavar="FILE", help="write that format here, and print text as well")
    add("--show-all", action="store_true", help="list every finding, not one for each cause")
    add("--fail-on", choices=FAIL_ON, help="the least severity that gives status 1 (warning)")
    add("-v", "--verbose", action="store_true", help="list the inferred contexts")
    add = parser.add_argument_group("rules").add_argument
    add(
        "--select",
        action="extend",
        type=_names,
        metavar="R,..",
        help="run only these rules or families",
    )
    add(
        "--extend-select",
        action="extend",
        type=_names,
        default=[],
        metavar="R,..",
        help="run these as well",
    )
    add(
        "--ignore",
        action="extend",
        type=_names,
        default=[],
        metavar="R,..",
        help="do not run these",
    )
    add("--against", metavar="REV", help="compare with this git revision, to find shifted data")
    add("--baseline", metavar="FILE", help="report only findings that are not in this file")
    add(
        "--update-baseline",
        action="store_true",
        help="accept the present findings into the baseline",
    )
    add = parser.add_argument_group("fixes").add_argument
    add("--fix", action="store_true", help="make the safe fixes")
    add(
        "--unsafe-fixes",
        action="store_true",
        help="make guesses too, like a misspelt name's; implies --fix",
    )
    add("--diff", action="store_true", help="print the fixes instead of making them")
    add = parser.add_argument_group("speed").add_argument
    add("--no-cache", action="store_true", help="neither read nor write .ddllint_cache")
    add(
        "--jobs",
        type=_count,
        metavar="N",
        help="the number of processes; by default as many as pay",
    )
    add_source_options(parser)


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number above 0")
    return int(text)


def run(args: argparse.Namespace) -> int:
    selection = Selection(args.select, args.extend_select, args.ignore)
    sessions = sessions_from(args, args.paths or [os.curdir], selection)
    _check_usage(args, sessions[0])
    subjects = [compare_with(session, args.against) for session in sessions]
    _say_not_compared(args, subjects)
    if args.diff:
        from ddllint.cli.fix import preview

        return max([preview(subject, args.unsafe_fixes) for subject in subjects])
    outcomes = [_check(args, subject) for subject in subjects]
    failures = list(dict.fromkeys(failure for outcome in outcomes for failure in outcome.failures))
    judged = _with_settings(outcomes)
    new = beyond_baselines(judged, outcomes, args.baseline, args.update_baseline)
    findings = [finding for finding, _ in new]
    try:
        _report(args, outcomes, findings, failures)
    finally:
        for failure in failures:
            say(f"ddllint: error: {failure}")
    say_summary(outcomes, findings, len(judged) - len(new), args.verbose)
    if not args.unsafe_fixes:  # A fix that was asked for and is still there has been declined.
        say_fixable([finding for finding in findings if finding.fix and not (args.fix and finding.fix.safe)])
    failing = any(_fails(finding, args.fail_on or settings.config.fail_on) for finding, settings in new)
    return 2 if failures else int(failing)


def _fails(finding: Finding, fail_on: str) -> bool:
    return fail_on != "never" and finding.severity.rank >= Severity(fail_on).rank


def _with_settings(outcomes: list[Outcome]) -> list[tuple[Finding, Settings]]:
    """Each finding once, though roots in several workspaces may lead to it."""
    found: dict[object, tuple[Finding, Settings]] = {}
    for outcome in outcomes:
        for finding in outcome.findings:
            found.setdefault(finding.identity, (finding, outcome.settings_of(finding.span.source.path)))
    return list(found.values())


def _check_usage(args: argparse.Namespace, session: Session) -> None:
    formats = session.registry.formats
    if args.output_format not in formats:
        problem = f"{unknown('output format', args.output_format, formats)} (known: {', '.join(formats)})"
        raise UsageError("\n".join([*session.registry.failures, problem]))
    if args.update_baseline and args.diff:
        raise UsageError("--diff changes no file, so it cannot go with --update-baseline")
    streams.protect_sources(args.output_file, session.workspace.suffixes)


def _say_not_compared(args: argparse.Namespace, subjects: list[Subject]) -> None:
    if args.against is not None:
        for subject in subjects:
            for path, note in comparison_notes(subject):
                say(f"note: {path}: {note}")
    elif asked := {*(args.select or ()), *args.extend_select}:
        rules = current_session(subjects[0]).registry.rules.values()
        # A family that has other rules as well still finds something.
        asked -= {name for rule in rules if not rule.compares for name in groups(rule)}
        for name in sorted(asked & {name for rule in rules if rule.compares for name in groups(rule)}):
            say(f"note: `{name}` finds nothing without --against REV")


def _check(args: argparse.Namespace, subject: Subject) -> Outcome:
    if args.fix or args.unsafe_fixes:
        from ddllint.cli.fix import repair

        return repair(subject, args.unsafe_fixes)
    cached = not args.no_cache and not current_session(subject).files.overlays
    progress = streams.ProgressLine()
    try:
        return check(subject, args.jobs, cached, progress.update)
    finally:
        progress.clear()


def _report(
    args: argparse.Namespace, outcomes: list[Outcome], findings: list[Finding], failures: list[str]
) -> None:
    session = outcomes[0].session
    active = {name for outcome in outcomes for settings in outcome.settings for name in settings.active}
    rules = [session.registry.rules[name] for name in sorted(active)]
    report = Report(findings, rules, failures, _repository(outcomes), show_all=args.show_all)
    # With fixes to standard input, standard output carries the fixed source.
    beside = "-" in args.paths and (args.fix or args.unsafe_fixes)
    shown = args.output_format
    if args.output_file not in (None, "-"):
        streams.write(_render(session, shown, report), args.output_file)
        shown = shown if shown == "concise" else "text"
    text = _render(
        session,
        shown,
        replace(report, color=streams.wants_color(sys.stderr if beside else sys.stdout)),
    )
    (streams.say_block if beside else streams.write)(text)


def _repository(outcomes: list[Outcome]) -> str:
    """The folder that a code host's paths start from. For several workspaces, it is the one we are in."""
    roots = [outcome.session.workspace.root for outcome in outcomes]
    here = absolute(os.curdir)
    here = git_root(here) or here
    return here if len(roots) > 1 and any(is_within(root, here) for root in roots) else roots[0]


def _render(session: Session, name: str, report: Report) -> str:
    try:
        return session.registry.formats[name].render(report) + ""
    except PLUGIN_ERRORS as error:
        plugin = session.registry.origins["format", name]
        streams.say_block(session.registry.formats["concise"].render(report))
        raise UsageError(f"format `{name}` of plugin `{plugin}` failed: {describe(error)}") from None
