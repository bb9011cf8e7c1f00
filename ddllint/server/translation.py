"""Translates spans and findings to the protocol's types."""

from lsprotocol import types as lsp

from ddllint.base.source import Span
from ddllint.base.terminal import printable
from ddllint.lint.finding import Finding, Severity
from ddllint.server.findings import FileReport
from ddllint.server.snapshot import Snapshot

_SEVERITIES = {
    Severity.ERROR: lsp.DiagnosticSeverity.Error,
    Severity.WARNING: lsp.DiagnosticSeverity.Warning,
    Severity.NOTE: lsp.DiagnosticSeverity.Information,
}


def to_range(snapshot: Snapshot, span: Span) -> lsp.Range:
    locate = snapshot.positions(span.source).locate
    return lsp.Range(lsp.Position(*locate(span.start)), lsp.Position(*locate(span.end)))


def to_location(snapshot: Snapshot, span: Span) -> lsp.Location:
    return lsp.Location(snapshot.uri(span.source.path), to_range(snapshot, span))


def to_diagnostics(snapshot: Snapshot, report: FileReport) -> list[lsp.Diagnostic]:
    return [
        *(to_diagnostic(snapshot, finding) for finding in report.findings),
        *(to_diagnostic(snapshot, finding, is_hint=True) for finding in report.hints),
    ]


def to_diagnostic(snapshot: Snapshot, finding: Finding, is_hint: bool = False) -> lsp.Diagnostic:
    client = snapshot.state.client
    lines = [finding.message, finding.label, finding.help and f"help: {finding.help}"]
    places = finding.places if client.has("text_document.publish_diagnostics.related_information") else ()
    related = [
        lsp.DiagnosticRelatedInformation(to_location(snapshot, place.span), printable(place.message))
        for place in places
    ]
    is_faded = snapshot.registry.rules[finding.rule].family == "unused" and client.can_fade
    return lsp.Diagnostic(
        range=to_range(snapshot, finding.span),
        message="\n".join(printable(line) for line in lines if line),
        severity=lsp.DiagnosticSeverity.Hint if is_hint else _SEVERITIES[finding.severity],
        code=finding.rule,
        source="ddllint",
        tags=[lsp.DiagnosticTag.Unnecessary] if is_faded else None,
        related_information=related or None,
    )
