"""Findings for programs. The shape is in docs/cli.md."""

import json
import re
from typing import Any

from ddllint.base.source import Source, Span
from ddllint.lint.finding import Finding, Fix
from ddllint.lint.grouping import cause
from ddllint.lint.output import OutputFormat, Report


class Json(OutputFormat):
    name = "json"
    shows_suppressed = True

    def render(self, report: Report) -> str:
        places = Places()
        findings = [_finding(finding, places) for finding in report.findings]
        document = {"version": 1, "findings": findings}
        if report.suppressed:
            document["suppressed"] = [{**_finding(one, places), "by": by} for one, by in report.suppressed]
        return json.dumps(document, indent=2) + "\n"


def dump(data: object) -> str:
    """JSON in which letters stay readable, and what a terminal would act on is escaped."""
    text = json.dumps(data, indent=2, ensure_ascii=False)
    return re.sub(r"[^\n -~]", lambda m: m[0] if m[0].isprintable() else _escape(m[0]), text) + "\n"


def _escape(char: str) -> str:
    return "\\u007f" if char == "\x7f" else json.dumps(char)[1:-1]


class Places:
    """Spans as plain data. Working out a file's path is slow, so it is done once."""

    def __init__(self) -> None:
        self._paths: dict[Source, str] = {}

    def of(self, span: Span) -> dict[str, Any]:
        if span.source not in self._paths:
            self._paths[span.source] = span.path
        return {
            "path": self._paths[span.source],
            "line": span.line,
            "column": span.column,
            "end_line": span.end_line,
            "end_column": span.end_column,
        }


def _finding(finding: Finding, places: Places) -> dict[str, object]:
    return {
        "rule": finding.rule,
        "severity": finding.severity.value,
        "message": finding.message,
        **places.of(finding.span),
        "label": finding.label,
        "help": finding.help,
        "related": [{"message": other.message, **places.of(other.span)} for other in finding.places],
        "fix": _fix(finding.fix, places) if finding.fix else None,
        "group": _group(finding, places),
    }


def _group(finding: Finding, places: Places) -> str:
    """Equal for findings with one cause, and the same wherever the workspace lies."""
    import hashlib

    shared = cause(finding) or (places.of(finding.span)["path"], *finding.identity[1:])
    return hashlib.sha256(ascii(shared).encode()).hexdigest()[:16]


def _fix(fix: Fix, places: Places) -> dict[str, object]:
    edits = [{**places.of(edit.span), "text": edit.text} for edit in fix.edits]
    return {"title": fix.title, "safe": fix.safe, "edits": edits, "to_utf8": fix.to_utf8}
