"""Findings as the workflow commands that GitHub Actions turns into annotations."""

from collections.abc import Iterable, Mapping

from ddllint.base.terminal import printable
from ddllint.lint.finding import Severity
from ddllint.lint.grouping import Group
from ddllint.lint.output import OutputFormat, Report
from ddllint.report.groups import describe_others, shown_groups
from ddllint.report.places import Repository

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.NOTE: "notice"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


class GitHub(OutputFormat):
    name = "github"

    def render(self, report: Report) -> str:
        repository = Repository(report.repository)
        failures = [_command("error", {"title": "ddllint failed"}, [text]) for text in report.failures]
        annotations = [_annotation(group, repository) for group in shown_groups(report)]
        return "".join(failures + annotations)


def _annotation(group: Group, repository: Repository) -> str:
    finding = repository.anchored(group.first)
    path = repository.path(finding.span)
    properties: dict[str, object] = {"file": path, "line": finding.line, "endLine": finding.end_line}
    if finding.line == finding.end_line:  # GitHub takes columns only within one line.
        properties |= {"col": finding.column, "endColumn": finding.end_column}
    properties["title"] = f"ddllint ({finding.rule})"
    # The job's log shows the message alone, so it names the place too.
    lines = repository.lines(finding, describe_others(group, repository.path) if group.others else "")
    return _command(_COMMANDS[finding.severity], properties, lines)


def _command(name: str, properties: Mapping[str, object], lines: Iterable[str]) -> str:
    settings = ",".join(f"{key}={str(value).translate(_IN_PROPERTY)}" for key, value in properties.items())
    message = "\n".join(map(printable, lines)).translate(_IN_MESSAGE)
    return f"::{name} {printable(settings)}::{message}\n"
