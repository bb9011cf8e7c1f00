"""Findings as a GitLab Code Quality report."""

from ddllint.base.terminal import printable
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.output import OutputFormat, Report
from ddllint.report.as_json import dump
from ddllint.report.places import Repository

_SEVERITIES = {Severity.ERROR: "major", Severity.WARNING: "minor", Severity.NOTE: "info"}


class GitLab(OutputFormat):
    name = "gitlab"

    def render(self, report: Report) -> str:
        from ddllint.lint.fingerprint import unique_fingerprints

        repository = Repository(report.repository)
        prints = unique_fingerprints(report.findings, repository.root)
        return dump([_issue(*pair, repository) for pair in zip(report.findings, prints, strict=True)])


def _issue(finding: Finding, fingerprint: str, repository: Repository) -> dict[str, object]:
    shown = repository.anchored(finding)
    outside = f" ({repository.describe(shown.related[0])})" if shown is not finding else ""
    # GitLab needs the exact path, but JSON cannot hold a name's bytes that are not UTF-8.
    path = repository.path(shown.span).encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
    return {
        "description": printable(finding.message + outside),
        "check_name": finding.rule,
        "fingerprint": fingerprint,
        "severity": _SEVERITIES[finding.severity],
        "location": {"path": path, "lines": {"begin": shown.line, "end": shown.end_line}},
    }
