"""The findings of the open documents, as diagnostics."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from lsprotocol import types as lsp

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.base.terminal import printable
from ddllint.checking.merging import Outcome, conclude
from ddllint.lint.baseline import Baseline
from ddllint.lint.finding import Finding, Related, Severity
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.server.buffers import Buffer
from ddllint.server.client import Client
from ddllint.server.pinning import AMBIGUOUS, doubted
from ddllint.server.snapshot import Snapshot
from ddllint.server.unused import unused_definitions

_SEVERITIES = {
    Severity.ERROR: lsp.DiagnosticSeverity.Error,
    Severity.WARNING: lsp.DiagnosticSeverity.Warning,
    Severity.NOTE: lsp.DiagnosticSeverity.Information,
}

# Diagnostics by URI.
Report = dict[str, list[lsp.Diagnostic]]


def reports(snapshot: Snapshot) -> Iterator[Report]:
    """Check the open documents in small steps, between which requests get their turn.

    Each document gets an early report, the one last edited first. The last report is complete: it
    waits for every root that has an open file as its prelude, and has the files that are not open.
    """
    buffers = list(snapshot.state.buffers.values())[::-1]
    for buffer in buffers:
        roots = snapshot.project(buffer.path).first_roots(buffer.path)
        yield from _prepare(snapshot, buffer, roots)
        yield {buffer.uri: _diagnostics(snapshot, buffer, roots, _findings(snapshot, buffer, roots))}
    complete: Report = {}
    elsewhere: dict[object, Finding] = {}
    for buffer in buffers:
        roots = snapshot.project(buffer.path).all_roots(buffer.path)
        yield from _prepare(snapshot, buffer, roots)
        findings = _findings(snapshot, buffer, roots)
        complete[buffer.uri] = _diagnostics(snapshot, buffer, roots, findings)
        elsewhere.update(
            {item.identity: item for item in findings if item.span.source.path not in snapshot.open}
        )
    for finding in elsewhere.values():
        complete.setdefault(snapshot.uri(finding.span.source.path), []).append(diagnostic(snapshot, finding))
    yield complete


def _prepare(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> Iterator[Report]:
    project = snapshot.project(buffer.path)
    for root in () if project.session.workspace.is_excluded(buffer.path) else roots:
        project.result(root)
        yield {}


def _diagnostics(
    snapshot: Snapshot, buffer: Buffer, roots: list[str], findings: list[Finding]
) -> list[lsp.Diagnostic]:
    found = [diagnostic(snapshot, finding) for finding in _own(snapshot, buffer, findings)]
    project = snapshot.project(buffer.path)
    if can_fade(snapshot.state.client) and project.are_all(roots, buffer.path):
        for finding in unused_definitions(project, buffer.path):
            found.append(diagnostic(snapshot, finding))
            found[-1].severity = lsp.DiagnosticSeverity.Hint
    return found


def own_findings(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> list[Finding]:
    return _own(snapshot, buffer, _findings(snapshot, buffer, roots))


def _own(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> list[Finding]:
    real = snapshot.files.real(buffer.path)
    own = [finding for finding in findings if finding.span.source.path == real]
    doubts = [item for item in findings if item.rule == AMBIGUOUS and item.span.source.path != real]
    return [*_doubts_about(snapshot, buffer, doubts), *own] if doubts else own


def _doubts_about(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> Iterator[Finding]:
    """A doubtful guess is reported in the schema, which whoever edits the data may never open."""
    project, source = snapshot.project(buffer.path), snapshot.files.read(buffer.path)
    if isinstance(source, Source) and buffer.path in project.first_roots(buffer.path):
        for finding in findings:
            if doubted(finding, project.result(buffer.path)):
                related = Related(finding.span, "the one that was taken is the file"), *finding.related
                yield replace(finding, span=source.line_span(1), label=None, related=related)


def _findings(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> list[Finding]:
    project = snapshot.project(buffer.path)
    session = project.session
    if session.workspace.is_excluded(buffer.path):
        return []
    results = [project.result(root) for root in roots]
    try:
        outcome = conclude(session, {snapshot.files.real(buffer.path)}, results)
    except PLUGIN_ERRORS as error:  # A plugin's language is asked for its comments there.
        snapshot.troubles.append(f"cannot check {buffer.path}: {describe(error)}")
        return []
    snapshot.troubles += outcome.failures
    findings = outcome.findings
    if not project.are_all(roots, buffer.path):
        # What takes the word of every root cannot be said yet.
        rules = session.registry.rules
        findings = [finding for finding in findings if not rules[finding.rule].unanimous]
    try:
        return _new(outcome, findings)
    except UsageError as error:
        snapshot.troubles.append(str(error))
        return findings


def _new(outcome: Outcome, findings: list[Finding]) -> list[Finding]:
    """Those that no baseline accepts."""
    opened = cache(partial(Baseline, must_exist=True))

    def is_accepted(finding: Finding) -> bool:
        paths = outcome.session.workspace.baselines_of(outcome.settings_of(finding.span.source.path).config)
        return any(opened(path).take(finding) for path in paths)

    return [finding for finding in findings if not is_accepted(finding)]


def diagnostic(snapshot: Snapshot, finding: Finding) -> lsp.Diagnostic:
    client = snapshot.state.client
    lines = [finding.message, finding.label, finding.help and f"help: {finding.help}"]
    places = finding.places if client.has("text_document.publish_diagnostics.related_information") else ()
    related = [
        lsp.DiagnosticRelatedInformation(snapshot.location(place.span), printable(place.message))
        for place in places
    ]
    is_faded = snapshot.registry.rules[finding.rule].family == "unused" and can_fade(client)
    return lsp.Diagnostic(
        range=snapshot.range(finding.span),
        message="\n".join(printable(line) for line in lines if line),
        severity=_SEVERITIES[finding.severity],
        code=finding.rule,
        source="ddllint",
        tags=[lsp.DiagnosticTag.Unnecessary] if is_faded else None,
        related_information=related or None,
    )


def can_fade(client: Client) -> bool:
    tags = "text_document.publish_diagnostics.tag_support.value_set"
    return client.lists(tags, lsp.DiagnosticTag.Unnecessary)
