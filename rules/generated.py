"""Picks the unknown names that an absent generated include is not likely to define."""

from collections.abc import Hashable
from typing import NamedTuple

from ddllint.plugin import Definition, Program, facts

from .base import BASE_TYPES
from .typos import misspelt_one


class Mistake(NamedTuple):
    fact: facts.UnknownName | facts.UnboundQName
    # The visible name that it is a typo for.
    meant: str | None
    # What it resolved to in the revision of `--against`.
    earlier: Definition | None


def mistaken_names(program: Program) -> list[Mistake]:
    mistakes = []
    # A table may use one generated name thousands of times.
    suggestions: dict[Hashable, str | None] = {}
    for fact in program.facts(facts.UncheckedName):
        unknown = fact.unknown
        key = _is_type(fact), *fact.absolute_names(), fact.name_span.text
        if key not in suggestions:
            suggestions[key] = _meant(unknown)
        meant, earlier = suggestions[key], _earlier_meaning(program, fact)
        if meant or earlier or _is_scope_with_dot(program, unknown):
            mistakes.append(Mistake(unknown, meant, earlier))
    return mistakes


def _is_type(fact: facts.UncheckedName) -> bool:
    return isinstance(fact.unknown, facts.UnknownName) and fact.unknown.wanted != "constant"


def _meant(fact: facts.UnknownName | facts.UnboundQName) -> str | None:
    if isinstance(fact, facts.UnboundQName):
        return misspelt_one(fact.binding.name, fact.binding.similar())
    visible = fact.similar()
    # A generated `Text` is no typo for `text`.
    if fact.name.islower():
        visible += ["null"] if fact.wanted == "constant" else BASE_TYPES
    return misspelt_one(fact.name, visible)


def _earlier_meaning(program: Program, fact: facts.UncheckedName) -> Definition | None:
    earlier = program.earlier
    if earlier is None:
        return None
    find = earlier.find_type if _is_type(fact) else earlier.find_constant
    found = next(filter(None, map(find, fact.absolute_names())), None)
    # The generated file itself may have been committed then.
    if found is None or any(source.path in fact.absent for source in earlier.include_chain(found)):
        return None
    return found


def _is_scope_with_dot(program: Program, fact: facts.UnknownName | facts.UnboundQName) -> bool:
    if not isinstance(fact, facts.UnknownName):
        return False
    return any(program.find_constant(name, fact.user.scope) for _, name in fact.dots_after_scopes())
