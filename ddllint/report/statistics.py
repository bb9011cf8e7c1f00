"""A count of the findings of each rule, as a table or as JSON."""

from collections import Counter

from ddllint.lint.output import BASELINE, COMMENT, Report
from ddllint.report.as_json import dump

# The key of each count in JSON, and its heading in the table.
_COLUMNS = {
    "count": "Findings",
    "fixable": "Safe fixes",
    "unsafe_fixable": "Unsafe fixes",
    "suppressed": "Suppressed",
    "baselined": "Baselined",
}
_HIDDEN = {COMMENT: "suppressed", BASELINE: "baselined"}


def _counts(report: Report) -> list[tuple[str, dict[str, int]]]:
    """The rule with the most findings comes first."""
    by_rule: dict[str, Counter[str]] = {}
    for finding in report.findings:
        counts = by_rule.setdefault(finding.rule, Counter())
        counts["count"] += 1
        if finding.fix is not None:
            counts["fixable" if finding.fix.safe else "unsafe_fixable"] += 1
    for finding, by in report.suppressed:
        by_rule.setdefault(finding.rule, Counter()).update([_HIDDEN[by]])
    keys = [key for key in _COLUMNS if report.suppressed or key not in _HIDDEN.values()]
    rules = sorted(by_rule, key=lambda rule: (-by_rule[rule]["count"], rule))
    return [(rule, {key: by_rule[rule][key] for key in keys}) for rule in rules]


def statistics_table(report: Report) -> str:
    rows = _counts(report)
    if not rows:
        return ""
    lines = [[*(_COLUMNS[key] for key in rows[0][1]), "Rule"]]
    for rule, row in rows:
        cells = [f"{count:{len(_COLUMNS[key])},}" for key, count in row.items()]
        lines.append([*cells, rule])
    return "".join("  ".join(line) + "\n" for line in lines)


def statistics_json(report: Report) -> str:
    return dump({"version": 1, "statistics": [{"rule": rule, **counts} for rule, counts in _counts(report)]})
