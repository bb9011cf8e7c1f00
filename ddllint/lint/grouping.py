"""Groups the findings that have the same cause."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ddllint.lint.finding import Finding

_MANY = 3
_INDEX = re.compile(r"\[[^\]]*\]")


class Group(NamedTuple):
    """Findings with one cause. `first` stands for them all."""

    first: Finding
    others: tuple[Finding, ...] = ()


def group_findings(findings: Iterable[Finding]) -> list[Group]:
    """Each finding in one group. The groups, and the findings in each, keep the order given."""
    alike: dict[object, list[Finding]] = {}
    for finding in findings:
        alike.setdefault(cause(finding) or finding.identity, []).append(finding)
    return [Group(first, tuple(others)) for first, *others in alike.values()]


def cause(finding: Finding) -> tuple[str, ...] | None:
    """Equal for the findings of one group. None for a finding that stands alone."""
    if finding.group is not None:
        return finding.rule, finding.group
    if finding.data_path:
        return finding.rule, "at", without_indexes(finding.data_path)
    return None


def apply_group_help(findings: Iterable[Finding]) -> list[Finding]:
    """Where many findings have one cause, replace the help and fix of each with its `help_if_many`."""
    findings = list(findings)
    counts = Counter(cause(finding) for finding in findings if finding.help_if_many)
    many = {shared for shared, count in counts.items() if shared and count >= _MANY}
    return [
        replace(finding, help=finding.help_if_many, fix=None)
        if finding.help_if_many and cause(finding) in many
        else finding
        for finding in findings
    ]


def without_indexes(data_path: str) -> str:
    return _INDEX.sub("[…]", data_path)
