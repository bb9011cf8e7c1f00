"""DDL's implementation of `ComparisonSupport`. The diff is imported late, since a check does not need it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ddllint.ddl.changes.comparison import compare, with_consequences
from ddllint.ddl.program import Program
from ddllint.lint.finding import Finding

if TYPE_CHECKING:
    from ddllint.lint.comparison import Diff


class DdlComparison:
    def record_changes(self, old: Program, new: Program) -> None:
        compare(new, old)

    def link_consequences(self, findings: Sequence[Finding], program: Program) -> list[Finding]:
        return with_consequences(findings, program)

    def diff_values(self, root: str, old: Program | None, new: Program | None) -> Diff:
        from ddllint.ddl.changes.diff import diff_programs

        return diff_programs(root, old, new)

    def diff_as_text(self, diff: Diff, show_all: bool, color: bool) -> str:
        from ddllint.ddl.changes.formats import as_text

        return as_text(diff, show_all, color)

    def diff_as_markdown(self, diff: Diff, show_all: bool, revision: str) -> str:
        from ddllint.ddl.changes.formats import as_markdown

        return as_markdown(diff, show_all, revision)
