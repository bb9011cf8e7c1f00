"""Findings for people: with an excerpt, or one line each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ddllint.base.source import Span
from ddllint.base.terminal import printable, width
from ddllint.lint.finding import Finding, Related, Severity
from ddllint.lint.grouping import Group
from ddllint.lint.output import OutputFormat, Report
from ddllint.report.groups import describe_others, shown_groups

_STYLES = {Severity.ERROR: "1;31", Severity.WARNING: "1;33", Severity.NOTE: "1;36"}
_BOLD, _MARGIN = "1", "34"
_EXCERPT = 120
_LEAD = 40
_STEPS_SHOWN = 24


def _paint(text: str, style: str, color: bool) -> str:
    return f"\x1b[{style}m{text}\x1b[0m" if color else text


def _heading(finding: Finding, color: bool) -> str:
    return _paint(f"{finding.severity}[{finding.rule}]", _STYLES[finding.severity], color)


def _suppressed(report: Report) -> list[Finding]:
    """The suppressed findings, without their fixes. They go first, so that those which count stay in view."""
    return [replace(one.finding, message=one.described, fix=None) for one in report.suppressed]


class Concise(OutputFormat):
    name = "concise"
    shows_suppressed = True

    def render(self, report: Report) -> str:
        return "".join(
            f"{printable(str(finding.span))}: {_heading(finding, report.color)} "
            f"{printable(finding.message)}\n"
            for finding in [*_suppressed(report), *report.findings]
        )


class Text(OutputFormat):
    name = "text"
    shows_suppressed = True

    def render(self, report: Report) -> str:
        groups = [*map(Group, _suppressed(report)), *shown_groups(report)]
        return "".join("\n".join(_lines(group, report.color)) + "\n\n" for group in groups)


def _lines(group: Group, color: bool) -> Iterator[str]:
    finding = group.first
    number = str(finding.line)
    pad = " " * len(number)
    yield f"{_heading(finding, color)}: {_paint(printable(finding.message), _BOLD, color)}"
    yield f"{pad}{_paint('-->', _MARGIN, color)} {printable(str(finding.span))}"
    if finding.span.source.text:
        before, marked, after = _excerpt(finding.span)
        carets = f"{'^' * max(1, width(marked))} {printable(finding.label or '')}".rstrip()
        bar = _paint(f"{pad} |", _MARGIN, color)
        yield bar
        yield f"{_paint(f'{number} |', _MARGIN, color)} {before}{marked}{after}".rstrip()
        yield f"{bar} {' ' * width(before)}{_paint(carets, _STYLES[finding.severity], color)}"
    for kind, text in _notes(group):
        yield f"{pad} {_paint('=', _MARGIN, color)} {_paint(kind, _BOLD, color)}: {printable(text)}"


def _excerpt(span: Span) -> tuple[str, str, str]:
    """The span's first line in three parts, trimmed around the span if it is long."""
    text, line = span.source.text, span.source.line_span(span.line)
    start = line.start if line.end - line.start <= _EXCERPT else max(line.start, span.start - _LEAD)
    end = min(line.end, start + _EXCERPT)
    stop = min(span.end, end)
    before, marked, after = (
        printable(part.replace("\t", "    "))
        for part in (text[start : span.start], text[span.start : stop], text[stop:end])
    )
    if start > line.start:
        before = "…" + before
    if end < line.end:
        after += "…"
    return before, marked, after


def _notes(group: Group) -> Iterator[tuple[str, str]]:
    finding = group.first
    yield from _places(finding.flow)
    yield from _places(finding.related)
    for place in finding.included_from:
        yield "note", f"included from {place.span}"
    if group.others:
        yield "note", describe_others(group, lambda span: span.path)
    if finding.help:
        yield "help", finding.help
    if finding.fix:
        flags = "--fix" if finding.fix.safe else "--fix --unsafe-fixes"
        yield "fix", f"{finding.fix.title} (with {flags})"


def _places(places: Sequence[Related]) -> Iterator[tuple[str, str]]:
    for place in places[:_STEPS_SHOWN]:
        yield "note", f"{place.message} at {place.span}"
    if len(places) > _STEPS_SHOWN:
        yield "note", f"and {len(places) - _STEPS_SHOWN:,} more, which `--output-format json` lists"
