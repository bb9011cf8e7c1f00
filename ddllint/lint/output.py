"""What an output format is given, and what it must offer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ddllint.lint.finding import Finding
from ddllint.lint.rule import RuleClass

COMMENT, BASELINE = "comment", "baseline"


class Suppressed(NamedTuple):
    """A finding that does not count. `by` is `comment` or `baseline`."""

    finding: Finding
    by: str

    @property
    def described(self) -> str:
        reason = "suppressed by a comment" if self.by == COMMENT else "accepted by the baseline"
        return f"{self.finding.message} ({reason})"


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
    # What comments and baselines hide. It is empty without `--show-suppressed`.
    suppressed: Sequence[Suppressed] = ()


class OutputFormat:
    """Subclass this and return an instance from the `ddllint_formats` hook."""

    name: ClassVar[str]
    # Whether it renders `report.suppressed`. If not, they are listed on standard error.
    shows_suppressed: ClassVar[bool] = False

    def render(self, report: Report) -> str:
        raise NotImplementedError
