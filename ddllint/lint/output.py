"""What an output format is given, and what it must offer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ddllint.lint.finding import Finding
from ddllint.lint.rule import RuleClass


@dataclass(frozen=True)
class Report:
    """The result of one `ddllint check`."""

    findings: Sequence[Finding]
    # The rules that ran.
    rules: Sequence[RuleClass]
    # What went wrong in ddllint or a plugin.
    failures: Sequence[str]
    # The git root, or else the workspace's root. An absolute path.
    repository: str
    color: bool = False
    # Whether a format that reports each group once is to list every finding instead.
    show_all: bool = False


class OutputFormat:
    """Subclass this and return an instance from the `ddllint_formats` hook."""

    name: ClassVar[str]

    def render(self, report: Report) -> str:
        raise NotImplementedError
