"""Loads and checks the program of the file that is named to `eval`, `graph`, `bindings` or `why`."""

from __future__ import annotations

import argparse
import os
import sys
from dataclasses import dataclass

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import Source, display_path
from ddllint.checking.run.merging import conclude
from ddllint.checking.run.running import check_loaded
from ddllint.checking.run.session import Loading, Session
from ddllint.checking.run.subject import Subject
from ddllint.cli import streams
from ddllint.cli.options import open_session
from ddllint.cli.streams import say
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.language import BaseProgram
from ddllint.lint.output import Report
from ddllint.lint.rule_table import RuleSet
from ddllint.lint.runner import Runner
from ddllint.lint.value_support import ValueSupport
from ddllint.workspace.disk import Unread


@dataclass
class OpenFile:
    session: Session
    program: BaseProgram
    findings: list[Finding]
    failures: list[str]
    # The file that was named. For a fragment it is not the program's root.
    source: Source
    # None if the program's language has no values.
    values: ValueSupport | None

    def required_values(self, command: str) -> ValueSupport:
        if self.values is None:
            raise UsageError(
                f"`{command}` needs a program with values, and {display_path(self.source.path)} has none"
            )
        return self.values

    def finish(self) -> int:
        """Show the errors, which may have left the answer incomplete, and give the exit status."""
        return show_errors(self.session, self.findings, self.failures)


def show_errors(session: Session, findings: list[Finding], failures: list[str]) -> int:
    """List the errors on standard error, and give the exit status."""
    errors = [finding for finding in findings if finding.severity is Severity.ERROR]
    report = Report(errors, [], [], session.workspace.root, streams.wants_color(sys.stderr))
    streams.say_block(session.registry.formats["concise"].render(report))
    for failure in failures:
        say(f"ddllint: error: {failure}")
    harmless = RuleSet(session.registry.rules, lambda rule: rule.fatal is False)
    return 2 if failures else int(any(error.rule not in harmless for error in errors))


def open_file(args: argparse.Namespace) -> OpenFile:
    """Load `args.file` in the context that `check` would give it; a fragment, through its root."""
    session = open_session(args, [args.file])
    path = session.paths[0]
    source = session.files.read(path)
    if os.path.isdir(path):
        raise UsageError(f"{args.file} is a folder; this command takes one file")
    if isinstance(source, Unread):
        raise UsageError(f"cannot read {args.file}: {source.detail}")
    root = _root_of(session, path)
    with limits.room_to_work():
        loading = session.load(root)
        result = check_loaded(Subject(session), loading)
    if context := session.map_of(root).describe_choices(loading.root):
        say(f"{display_path(root)}: inferred {context}")
    outcome = conclude(session, {source.path}, [result])
    values = session.language_of(root).value_support(loading.program)
    findings = [*outcome.findings, *_hidden_errors(session, loading, outcome.findings)]
    return OpenFile(session, loading.program, findings, outcome.failures, source, values)


def _hidden_errors(session: Session, loading: Loading, shown: list[Finding]) -> list[Finding]:
    """The errors that break the program, but that the config or a comment hides or makes warnings.

    Values are missing because of them all the same.
    """
    registry, path = session.registry, loading.root.path
    runner = Runner(registry, registry.fatal_rules, None, session.settings_of(path).runner.options)
    with limits.room_to_work():
        found, _ = runner.run(loading.program, session.language_of(path).name)
    errors = [finding for finding in shown if finding.severity is Severity.ERROR]
    known = {(rule, one.span) for one in errors for rule in (one.rule, *registry.rules[one.rule].supersedes)}
    return [finding for finding in found if (finding.rule, finding.span) not in known]


def _root_of(session: Session, path: str) -> str:
    roots, real = session.map_of(path).own_roots(path), session.files.real
    if real(path) in map(real, roots):
        return path
    others = f" (the first of {len(roots)} roots)" if len(roots) > 1 else ""
    say(f"{display_path(path)} is a fragment; reading it through {display_path(roots[0])}{others}")
    return roots[0]
