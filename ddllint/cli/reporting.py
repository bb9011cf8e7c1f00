"""The output options of `ddllint check`, and the report that they describe."""

import argparse
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ddllint.base.errors import UsageError
from ddllint.base.suggest import unknown
from ddllint.checking.baselines.matching import Matching
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.session import Session, absolute
from ddllint.cli import streams
from ddllint.lint.finding import Finding
from ddllint.lint.output import BASELINE, COMMENT, Report, Suppressed
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.lint.rule import RuleClass
from ddllint.workspace.config_keys import FAIL_ON
from ddllint.workspace.paths import git_root, is_within

_WITH_STATISTICS = ("text", "concise", "json")
_WITHOUT_HELP = ("concise", "gitlab")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    formats = "text, concise, json, sarif, github, gitlab or junit"
    add("--output-format", default="text", metavar="FORMAT", help=formats)
    add("--output-file", metavar="FILE", help="write that format here, and print text as well")
    add("--show-all", action="store_true", help="list every finding, not one for each cause")
    add("--show-suppressed", action="store_true", help="also list what comments and the baseline hide")
    add("--statistics", action="store_true", help="print a count for each rule in place of the findings")
    add("--fail-on", choices=FAIL_ON, help="the least severity that gives status 1 (warning)")
    add("-v", "--verbose", action="store_true", help="list the inferred contexts")


def check_output_options(args: argparse.Namespace, session: Session) -> None:
    formats = session.registry.formats
    if args.output_format not in formats:
        problem = f"{unknown('output format', args.output_format, formats)} (known: {', '.join(formats)})"
        raise UsageError("\n".join([*session.registry.failures, problem]))
    if args.statistics and args.output_format not in _WITH_STATISTICS and args.output_file in (None, "-"):
        raise UsageError(f"--statistics has no form in {args.output_format}; send that to an --output-file")
    streams.protect_sources(args.output_file, session.workspace)


class _RulesRun(Sequence[RuleClass]):
    """The rules that ran, found on first use: most formats do not ask, and a cached run has loaded none."""

    def __init__(self, outcomes: Sequence[Outcome]) -> None:
        self._outcomes = outcomes

    @cached_property
    def _rules(self) -> list[RuleClass]:
        by_name = {rule.name: rule for outcome in self._outcomes for rule in outcome.rules}
        return [by_name[name] for name in sorted(by_name)]

    def __getitem__(self, index: Any) -> Any:
        return self._rules[index]

    def __len__(self) -> int:
        return len(self._rules)


def make_report(args: argparse.Namespace, outcomes: Sequence[Outcome], matching: Matching) -> Report:
    return Report(
        [finding for finding, _ in matching.new],
        _RulesRun(outcomes),
        list(dict.fromkeys(failure for outcome in outcomes for failure in outcome.failures)),
        _repository(outcomes),
        show_all=args.show_all,
        suppressed=_suppressed(outcomes, matching) if args.show_suppressed else (),
    )


def _suppressed(outcomes: Sequence[Outcome], matching: Matching) -> list[Suppressed]:
    hidden = [Suppressed(finding, COMMENT) for outcome in outcomes for finding in outcome.suppressed]
    hidden += [Suppressed(finding, BASELINE) for finding, _ in matching.accepted]
    by_identity = {one.finding.identity: one for one in hidden}
    return [by_identity[identity] for identity in sorted(by_identity)]


def _repository(outcomes: Sequence[Outcome]) -> str:
    """The folder that a code host's paths start from. For several workspaces, it is the one we are in."""
    roots = [outcome.session.workspace.root for outcome in outcomes]
    here = absolute(os.curdir)
    here = git_root(here) or here
    return here if len(roots) > 1 and any(is_within(root, here) for root in roots) else roots[0]


def write_report(
    args: argparse.Namespace, session: Session, report: Report, old: Sequence[Finding], to_stderr: bool
) -> None:
    """SARIF has the `old` findings too, since code scanning closes the alert of one that is missing."""
    shown = args.output_format
    whole = report
    if old and shown == "sarif":
        whole = replace(report, findings=sorted([*report.findings, *old], key=lambda one: one.identity))
    if args.output_file not in (None, "-"):
        streams.write(_render(session, shown, whole, args.statistics), args.output_file)
        shown = shown if shown == "concise" else "text"
    report = replace(
        whole if shown == "sarif" else report,
        color=streams.wants_color(sys.stderr if to_stderr else sys.stdout),
    )
    (streams.say_block if to_stderr else streams.write)(_render(session, shown, report, args.statistics))
    if report.suppressed and not session.registry.formats[shown].shows_suppressed:
        streams.say_block(_render(session, "concise", replace(report, findings=(), color=False), False))


def say_schema_advice(args: argparse.Namespace, outcomes: Sequence[Outcome], report: Report) -> None:
    """One pin may remove all of a file's errors, so that advice is given even where help is not printed."""
    is_text_too = args.output_file not in (None, "-") and args.output_format != "concise"
    advice = {key: text for outcome in outcomes for key, text in outcome.schema_advice.items()}
    if advice and (args.statistics or (args.output_format in _WITHOUT_HELP and not is_text_too)):
        for text in filter(None, (advice.get(finding.identity) for finding in report.findings)):
            streams.say(f"note: {text}")


def _render(session: Session, name: str, report: Report, statistics: bool) -> str:
    if statistics and name in _WITH_STATISTICS:
        from ddllint.report.statistics import statistics_json, statistics_table

        return statistics_json(report) if name == "json" else statistics_table(report)
    try:
        return session.registry.formats[name].render(report) + ""
    except PLUGIN_ERRORS as error:
        plugin = session.registry.origins["format", name]
        streams.say_block(session.registry.formats["concise"].render(report))
        raise UsageError(f"format `{name}` of plugin `{plugin}` failed: {describe(error)}") from None
