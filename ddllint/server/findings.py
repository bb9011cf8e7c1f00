"""The findings of the open documents, as diagnostics."""

from collections.abc import Iterator

from lsprotocol import types as lsp

from ddllint.checking.merging import conclude
from ddllint.errors import UsageError
from ddllint.lint.baseline import Baseline
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.report.terminal import printable
from ddllint.server.buffers import Buffer
from ddllint.server.client import Client
from ddllint.server.snapshot import Snapshot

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
        roots = []
        for root in first_roots(snapshot, buffer):
            roots.append(root)
            yield from _prepare(snapshot, buffer, [root])
        own = own_findings(snapshot, buffer, roots)
        yield {buffer.uri: [diagnostic(snapshot, finding) for finding in own]}
    complete: Report = {}
    elsewhere: dict[object, Finding] = {}
    for buffer in buffers:
        roots = snapshot.project(buffer).all_roots(buffer.path)
        yield from _prepare(snapshot, buffer, roots)
        findings = _findings(snapshot, buffer, roots)
        complete[buffer.uri] = [diagnostic(snapshot, item) for item in _own(snapshot, buffer, findings)]
        elsewhere.update(
            {item.identity: item for item in findings if item.span.source.path not in snapshot.open}
        )
    for finding in elsewhere.values():
        complete.setdefault(snapshot.uri(finding.span.source.path), []).append(diagnostic(snapshot, finding))
    yield complete


def first_roots(snapshot: Snapshot, buffer: Buffer) -> Iterator[str]:
    """Enough roots for a first verdict. A prelude is judged in a file that uses it, never alone."""
    project, real = snapshot.project(buffer), snapshot.files.real(buffer.path)
    own = project.own_roots(buffer.path)
    yield from own
    others = [root for root in project.all_roots(buffer.path) if root not in own]
    for root in sorted(others, key=lambda root: len(getattr(snapshot.files.read(root), "data", b""))):
        yield root
        if real in project.result(root).files:
            return


def _prepare(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> Iterator[Report]:
    project = snapshot.project(buffer)
    for root in roots if project.plan(buffer.path).wanted else ():
        project.result(root)
        yield {}


def own_findings(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> list[Finding]:
    return _own(snapshot, buffer, _findings(snapshot, buffer, roots))


def _own(snapshot: Snapshot, buffer: Buffer, findings: list[Finding]) -> list[Finding]:
    real = snapshot.files.real(buffer.path)
    return [finding for finding in findings if finding.span.source.path == real]


def _findings(snapshot: Snapshot, buffer: Buffer, roots: list[str]) -> list[Finding]:
    project = snapshot.project(buffer)
    session, plan = project.session, project.plan(buffer.path)
    if not plan.wanted:  # The config excludes it.
        return []
    results = [project.result(root) for root in roots]
    try:
        outcome = conclude(session, plan, results)
    except PLUGIN_ERRORS as error:  # A plugin's language is asked for its comments there.
        snapshot.troubles.append(f"cannot check {buffer.path}: {describe(error)}")
        return []
    snapshot.troubles += outcome.failures
    findings = outcome.findings
    if len(roots) < len(project.all_roots(buffer.path)):
        # What takes the word of every root cannot be said yet.
        rules = session.registry.rules
        findings = [finding for finding in findings if not rules[finding.rule].unanimous]
    try:
        return Baseline(session.config.baseline, True).new(findings) if session.config.baseline else findings
    except UsageError as error:
        snapshot.troubles.append(str(error))
        return findings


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
