"""DDL's implementation of `ComparisonSupport`. The diff is imported late, since a check does not need it."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import TYPE_CHECKING

from ddllint.ddl.changes.consequences import RULE, with_consequences
from ddllint.ddl.changes.revisions import record_changes
from ddllint.ddl.changes.written import schema_files
from ddllint.ddl.program import Program
from ddllint.lint.finding import Edit, Finding

if TYPE_CHECKING:
    from ddllint.lint.comparison import Earlier, Migration
    from ddllint.lint.value_diff import Diff


class DdlComparison:
    migration_rule = RULE

    def record_changes(self, program: Program, earlier: Sequence[Earlier[Program]]) -> None:
        record_changes(program, earlier)

    def migration(self, program: Program, wanted: Container[Edit]) -> Migration[Program]:
        from ddllint.ddl.changes.migration import DataMigration

        return DataMigration(program, wanted)

    def schema_files(self, program: Program) -> Sequence[str]:
        return schema_files(program._model)

    def link_consequences(self, findings: Sequence[Finding], program: Program) -> list[Finding]:
        return with_consequences(findings, program)

    def diff_values(self, root: str, old: Program | None, new: Program | None) -> Diff:
        from ddllint.ddl.changes.diff import diff_programs

        return diff_programs(root, old, new)
