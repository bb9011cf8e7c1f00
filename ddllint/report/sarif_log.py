"""A whole SARIF 2.1.0 log, kept within what GitHub code scanning accepts."""

import json
import zlib
from functools import cache
from importlib.metadata import version
from typing import Any

import sarif_om as om  # type: ignore[import-untyped]

from ddllint.base.terminal import shortened
from ddllint.lint.finding import Severity
from ddllint.lint.fingerprint import unique_fingerprints
from ddllint.lint.language import ANY_LANGUAGE
from ddllint.lint.output import BASELINE, COMMENT, Report
from ddllint.lint.rule import RuleClass, description, documentation, summary
from ddllint.report.places import Repository
from ddllint.report.sarif_results import message, result

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
# GitHub refuses more than 25,000 results, and drops in silence those past this many.
_MOST_RESULTS = 5_000
# GitHub refuses 10 MB, gzipped. The margin is for the fingerprints that its upload action adds.
_MOST_BYTES = 9_500_000
_LONGEST_DESCRIPTION = 1024
_SUPPRESSION_KINDS = {COMMENT: "inSource", BASELINE: "external"}
_PROBLEM_SEVERITY = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.NOTE: "recommendation"}


def write_log(report: Report) -> tuple[str, str | None]:
    """The log, and a sentence on what had to be left out, if anything was."""
    findings = [*report.findings, *(one.finding for one in report.suppressed)]
    hidden = {index: one.by for index, one in enumerate(report.suppressed, len(report.findings))}
    repository = Repository(report.repository)
    rule_index = {rule.name: index for index, rule in enumerate(report.rules)}
    prints = list(unique_fingerprints(findings, repository.root))
    by_severity = sorted(range(len(findings)), key=lambda at: (at in hidden, -findings[at].severity.rank))
    results = {
        index: result(findings[index], repository, rule_index.get(findings[index].rule), prints[index])
        for index in by_severity[:_MOST_RESULTS]
    }
    for index in hidden.keys() & results.keys():
        results[index].suppressions = [om.Suppression(_SUPPRESSION_KINDS[hidden[index]])]
    count = len(results)
    while True:
        truncation_notice = _truncation_notice(count, len(findings))
        log = _log(report, [results[index] for index in sorted(by_severity[:count])], truncation_notice)
        text = json.dumps(log, default=_properties, separators=(",", ":")) + "\n"
        size = len(text) if len(text) <= _MOST_BYTES else len(zlib.compress(text.encode()))
        if size <= _MOST_BYTES or count == 0:
            return text, truncation_notice
        count = int(count * 0.9 * _MOST_BYTES / size)


def _truncation_notice(kept: int, found: int) -> str | None:
    if kept == found:
        return None
    return (
        f"To stay within GitHub's limits, the SARIF log has only the {kept:,} most severe of "
        f"{found:,} findings; `--output-format json` lists them all."
    )


def _log(report: Report, results: list[om.Result], truncation_notice: str | None) -> om.SarifLog:
    notifications = [om.Notification(message(failure), level="error") for failure in report.failures]
    if truncation_notice:
        notifications.append(om.Notification(message(truncation_notice), level="warning"))
    driver = om.ToolComponent(
        name="ddllint",
        version=version("ddllint"),
        rules=[_rule(rule) for rule in report.rules],
        contents=None,
        language=None,
    )
    invocation = om.Invocation(not report.failures, tool_execution_notifications=notifications or None)
    # No automationDetails: they would override the upload's category.
    run = om.Run(
        om.Tool(driver),
        invocations=[invocation],
        results=results,
        column_kind="unicodeCodePoints",
        newline_sequences=["\r\n", "\n", "\r"],
        language=None,
    )
    return om.SarifLog([run], "2.1.0", schema_uri=_SCHEMA)


def _rule(rule: RuleClass) -> om.ReportingDescriptor:
    language = "" if rule.language == ANY_LANGUAGE else rule.language
    tags = dict.fromkeys(filter(None, [language, rule.family, rule.name.rpartition("/")[0]]))
    page = documentation(rule)
    return om.ReportingDescriptor(
        id=rule.name,
        short_description=om.MultiformatMessageString(shortened(summary(rule), _LONGEST_DESCRIPTION)),
        full_description=om.MultiformatMessageString(shortened(description(rule), _LONGEST_DESCRIPTION)),
        help=om.MultiformatMessageString(page, markdown=page),
        default_configuration=om.ReportingConfiguration(level=rule.severity.value, enabled=None),
        properties={
            "tags": list(tags),
            "precision": "very-high" if rule.severity is Severity.ERROR else "high",
            "problem.severity": _PROBLEM_SEVERITY[rule.severity],
        },
    )


def _properties(item: Any) -> dict[str, object]:
    """A sarif-om object under the schema's names. It marks what is absent with None or -1."""
    values = vars(item)
    return {key: value for name, key in _names(item.__class__) if (value := values[name]) not in (None, -1)}


@cache
def _names(kind: Any) -> list[tuple[str, str]]:
    return [(field.name, field.metadata["schema_property_name"]) for field in kind.__attrs_attrs__]
