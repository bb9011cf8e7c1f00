"""What `limit-exceeded` reports in a DDL program."""

from collections.abc import Iterator

from ddllint.plugin import BaseProgram, Finding, LanguageRule, facts

from .base import within

_LIMITS = {
    "includes": "includes repeat more than {} tokens, so the program is not evaluated",
    "scopes": "scopes nest deeper than {} levels",
    "type": "the type nests deeper than {} levels",
    "value": "the program's values grow beyond {} elements",
}


def passed_limits(rule: LanguageRule[BaseProgram], program: BaseProgram) -> Iterator[Finding]:
    for include in program.facts(facts.FailedInclude):
        if include.reason == "too-large":
            yield rule.finding(include.span, f"`{include.name}` is not read: {include.detail}")
    for prelude in program.facts(facts.FailedPrelude):
        if prelude.reason == "too-large":
            yield rule.finding(prelude.span, f"the prelude `{prelude.path}` is not read: {prelude.detail}")
    for problem in program.facts(facts.SyntaxProblem):
        if problem.is_limit:
            yield rule.finding(problem.span, problem.message)
    for fact in program.facts(facts.LimitPassed):
        message = _LIMITS[fact.what].format(f"{fact.limit:,}") + within(fact)
        yield rule.finding(fact.span, message, definition=fact.owner.name if fact.owner else None, key="")
