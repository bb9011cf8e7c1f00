"""Gathers the findings that have one cause."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ddllint.lint.finding import Finding

_INDEX = re.compile(r"\[[^\]]*\]")


@dataclass(frozen=True)
class Group:
    """Findings with one cause. `first` stands for them all."""

    first: Finding
    others: tuple[Finding, ...] = ()


def group_findings(findings: Iterable[Finding]) -> list[Group]:
    """Each finding in one group. The groups, and the findings in each, keep the order given."""
    alike: dict[object, list[Finding]] = {}
    for finding in findings:
        alike.setdefault(cause(finding), []).append(finding)
    return [Group(first, tuple(others)) for first, *others in alike.values()]


def cause(finding: Finding) -> tuple[object, ...]:
    """Equal for the findings of one group."""
    if finding.group is not None:
        return finding.rule, finding.group
    if finding.data_path:
        return finding.rule, "at", without_indexes(finding.data_path)
    return finding.identity


def without_indexes(data_path: str) -> str:
    return _INDEX.sub("[…]", data_path)
