"""What the ExpL rules share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar

from ddllint.plugin import BaseProgram, Finding, LanguageRule, Severity

if TYPE_CHECKING:
    from ..facts import Problem


class ExplRule(LanguageRule[BaseProgram]):
    """Reports the problems whose kind is the rule's name without its prefix."""

    language = "expl"
    option_types: ClassVar = {}

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        kind = self.name.removeprefix("expl/")
        for problem in self.problems(program):
            if problem.kind == kind:
                yield self.finding(
                    problem.span,
                    problem.message,
                    help=problem.help,
                    related=problem.related,
                    flow=problem.flow,
                    fix=problem.fix,
                    definition=problem.owner,
                    # Each file is a separate program, so a group never spans files.
                    group=problem.group and f"{problem.span.path}: {problem.group}",
                )

    def problems(self, program: BaseProgram) -> Iterable[Problem]:
        from ..facts import Problem

        return program.facts(Problem)


class ExplError(ExplRule):
    severity = Severity.ERROR
