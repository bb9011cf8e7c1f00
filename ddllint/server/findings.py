"""Checks the open documents, and selects the findings to show in each file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ddllint.base.errors import UsageError
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.run.merging import conclude
from ddllint.lint.finding import Finding
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.server.buffers import Buffer
from ddllint.server.snapshot import Snapshot
from ddllint.server.unused import unused_code


class FileReport(NamedTuple):
    findings: list[Finding]
    # Unused code that is only faded, since its rule is not selected.
    hints: Sequence[Finding] = ()


# By URI.
Report = dict[str, FileReport]


def reports(snapshot: Snapshot) -> Iterator[Report]:
    """Check the open documents in small steps, between which requests get their turn.

    Each document gets an early report, the one last edited first. The last report is complete: it
    waits for every root that has an open file as its prelude, and has the files that are not open.
    """
    buffers = list(snapshot.state.buffers.values())[::-1]
    for buffer in buffers:
        roots = snapshot.project(buffer.path).first_roots(buffer.path)
        yield from _prepare(snapshot, buffer, roots)
        yield {buffer.uri: _file_report(snapshot, buffer, roots, _findings(snapshot, buffer, roots))}
    complete: Report = {}
    elsewhere: dict[object, Finding] = {}
    for buffer in buffers:
        roots = snapshot.project(buffer.path).all_roots(buffer.path)
        yield from _prepare(snapshot, buffer, roots)
        findings = _findings(snapshot, buffer, roots)
        complete[buffer.uri] = _file_report(snapshot, buffer, roots, findings)
        elsewhere.update(
            {item.identity: item for item in findings if item.span.source.path not in snapshot.open}
        )
    for finding in elsewhere.values():
        complete.setdefault(snapshot.uri(finding.span.source.path), FileReport([])).findings.append(finding)
    yield complete


def _prepare(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> Iterator[Report]:
    project = snapshot.project(buffer.path)
    if project.session.workspace.is_excluded(buffer.path):
        return
    for root in roots:
        project.result(root)
        yield {}


def _file_report(snapshot: Snapshot, buffer: Buffer, roots: list[str], findings: list[Finding]) -> FileReport:
    own = _own(snapshot, buffer, findings)
    fades = snapshot.state.client.can_fade and snapshot.project(buffer.path).are_all_roots(roots, buffer.path)
    return FileReport(own, unused_code(snapshot, buffer.path) if fades else ())


def own_findings(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> list[Finding]:
    return _own(snapshot, buffer, _findings(snapshot, buffer, roots))


def _own(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> list[Finding]:
    real = snapshot.files.real(buffer.path)
    own = [finding for finding in findings if finding.span.source.path == real]
    others = [finding for finding in findings if finding.span.source.path != real]
    document = snapshot.document(buffer.path)
    if others and document and buffer.path in snapshot.project(buffer.path).first_roots(buffer.path):
        return [*snapshot.editor_support(buffer.path).mirrored_findings(document, others), *own]
    return own


def _findings(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> list[Finding]:
    project = snapshot.project(buffer.path)
    session = project.session
    if session.workspace.is_excluded(buffer.path):
        return []
    results = [project.result(root) for root in roots]
    try:
        outcome = conclude(session, {snapshot.files.real(buffer.path)}, results)
    except PLUGIN_ERRORS as error:  # A plugin's language is asked for its comments there.
        snapshot.errors.append(f"cannot check {buffer.path}: {describe(error)}")
        return []
    snapshot.errors += outcome.failures
    snapshot.warnings += outcome.warnings
    for settings in outcome.settings:
        snapshot.warnings += [f"{text} (the rest of the config holds)" for text in settings.passed_over]
        snapshot.baselines.update(session.workspace.baselines_of(settings.config))
    findings = outcome.findings
    if not project.are_all_roots(roots, buffer.path):
        # A finding on which every root must agree has to wait for the others.
        rules = session.registry.rules
        findings = [finding for finding in findings if not rules[finding.rule].unanimous]
    try:
        return [finding for finding, _ in Baselines().match([replace(outcome, findings=findings)]).new]
    except UsageError as error:
        snapshot.errors.append(str(error))
        return findings
