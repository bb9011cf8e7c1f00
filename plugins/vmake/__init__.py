"""Rules for the build files of vmake, a build tool whose input is DDL."""

from collections.abc import Iterable

from ddllint.plugin import RuleClass, hookimpl

from .rules import DuplicateFile, ForeignStruct, MultipleRules, TargetCycle


@hookimpl
def ddllint_rules() -> Iterable[RuleClass]:
    return [MultipleRules, TargetCycle, DuplicateFile, ForeignStruct]
