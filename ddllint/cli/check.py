"""`ddllint check`."""

import argparse
import os
import sys
from dataclasses import replace

from ddllint.checking.check import check
from ddllint.checking.merging import Outcome
from ddllint.checking.session import Session
from ddllint.cli import streams
from ddllint.cli.options import add_source_options, open_session
from ddllint.cli.streams import say
from ddllint.cli.summary import say_fixable, say_inferred, say_totals
from ddllint.errors import UsageError
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.output import Report
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.lint.selection import Selection
from ddllint.report.terminal import counted
from ddllint.suggest import unknown
from ddllint.workspace.config import FAIL_ON
from ddllint.workspace.discovery import git_root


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
    session = open_session(
        args, args.paths or [os.curdir], Selection(args.select, args.extend_select, args.ignore)
    )
    _check_usage(args, session)
    if args.fix or args.unsafe_fixes or args.diff:
        from ddllint.cli.fix import preview, repair

        if args.diff:
            return preview(session, args.unsafe_fixes)
        outcome = repair(session, args.unsafe_fixes)
    else:
        outcome = _check(args, session)
    findings = _beyond_baseline(args, session, outcome)
    try:
        _report(args, session, outcome, findings)
    finally:
        for failure in outcome.failures:
            say(f"ddllint: error: {failure}")
    say_inferred(outcome.results, args.verbose)
    say_totals(findings, outcome.results, len(outcome.findings) - len(findings))
    if not args.unsafe_fixes:  # A fix that was asked for and is still there has been declined.
        say_fixable([finding for finding in findings if finding.fix and not (args.fix and finding.fix.safe)])
    fail_on = args.fail_on or session.config.fail_on
    failing = fail_on != "never" and any(
        finding.severity.rank >= Severity(fail_on).rank for finding in findings
    )
    return 2 if outcome.failures else int(failing)


def _check_usage(args: argparse.Namespace, session: Session) -> None:
    formats = session.registry.formats
    if args.output_format not in formats:
        problem = f"{unknown('output format', args.output_format, formats)} (known: {', '.join(formats)})"
        raise UsageError("\n".join([*session.registry.failures, problem]))
    if args.update_baseline and not (args.baseline or session.config.baseline):
        raise UsageError("--update-baseline needs --baseline FILE, or `baseline` in the config")
    if args.update_baseline and args.diff:
        raise UsageError("--diff changes no file, so it cannot go with --update-baseline")
    streams.protect_sources(args.output_file, session.workspace.suffixes)


def _check(args: argparse.Namespace, session: Session) -> Outcome:
    progress = streams.ProgressLine()
    try:
        return check(session, args.jobs, not args.no_cache and not session.files.overlays, progress.update)
    finally:
        progress.clear()


def _beyond_baseline(args: argparse.Namespace, session: Session, outcome: Outcome) -> list[Finding]:
    path = args.baseline or session.config.baseline
    if path is None:
        return outcome.findings
    from ddllint.lint.baseline import Baseline

    baseline = Baseline(path, must_exist=not args.update_baseline)
    if args.update_baseline and outcome.failures:
        say("The baseline is left as it was, since not every rule ran.")
    elif args.update_baseline:
        baseline.update(outcome.findings, outcome.wanted, session.active)
        say(f"The baseline holds {counted(baseline.counts.total(), 'finding')}.")
    return baseline.new(outcome.findings)


def _report(args: argparse.Namespace, session: Session, outcome: Outcome, findings: list[Finding]) -> None:
    root = session.config.root
    report = Report(findings, session.runner.rules, outcome.failures, git_root(root) or root)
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


def _render(session: Session, name: str, report: Report) -> str:
    try:
        return session.registry.formats[name].render(report) + ""
    except PLUGIN_ERRORS as error:
        plugin = session.registry.origins["format", name]
        streams.say_block(session.registry.formats["concise"].render(report))
        raise UsageError(f"format `{name}` of plugin `{plugin}` failed: {describe(error)}") from None
