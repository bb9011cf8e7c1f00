"""What the ExpL rules share."""

from collections.abc import Iterator

from ddllint.plugin import BaseProgram, Finding, LanguageRule, Severity


class ExplRule(LanguageRule[BaseProgram]):
    """Reports the problems whose kind is the rule's name without its prefix."""

    language = "expl"

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        from ..facts import Problem

        kind = self.name.removeprefix("expl/")
        for problem in program.facts(Problem):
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


class ExplError(ExplRule):
    severity = Severity.ERROR
