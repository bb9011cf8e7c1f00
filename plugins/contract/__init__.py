"""Checks data against the contracts that its schema states in comments. docs/contracts.md is the guide."""

from collections.abc import Iterable

from ddllint.plugin import BaseProgram, Mention, RuleClass, hookimpl


@hookimpl
def ddllint_rules(language: str) -> Iterable[RuleClass]:
    if language != "ddl":
        return []
    from .rules import ForeignStruct, Invalid, MissingConstant, Violated

    return [Violated, MissingConstant, ForeignStruct, Invalid]


@hookimpl
def ddllint_hover(program: BaseProgram, name: str) -> Iterable[str]:
    from .rules import contracts_of

    contracts = contracts_of(program)
    return contracts.describe(name) if contracts else ()


@hookimpl
def ddllint_mentions(program: BaseProgram) -> Iterable[Mention]:
    from .rules import contracts_of

    contracts = contracts_of(program)
    return contracts.mentions if contracts else ()
