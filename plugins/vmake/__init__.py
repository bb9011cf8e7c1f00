"""Rules for the build files of vmake, a build tool whose input is DDL."""

from collections.abc import Iterable

from ddllint.plugin import RuleClass, hookimpl


@hookimpl
def ddllint_rules(language: str) -> Iterable[RuleClass]:
    if language != "ddl":
        return []
    from .rules import DuplicateFile, ForeignStruct, MultipleRules, TargetCycle

    return [MultipleRules, TargetCycle, DuplicateFile, ForeignStruct]
