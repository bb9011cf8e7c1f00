"""Rules about what the program that reads a file demands, beyond the language."""

from collections.abc import Iterator
from itertools import islice

from ddllint.plugin import (
    Finding,
    Program,
    Related,
    Rule,
    RuleClass,
    Severity,
    facts,
    short,
)

from .base import FactRule
from .wording import quoted

_MAX_INCLUDES = 100


class TooManyIncludes(Rule):
    """A program performs more than 100 includes, so its reader refuses it.

    Every include counts, also one that repeats a file or is in a prelude. For a reader that
    allows another number, set `max-includes` in the config. The values are still evaluated.

    ```ddl pen.ddl
    int width = 1;
    ```
    ```ddl pens.ddl
    scope A { include <pen.ddl> } scope B { include <pen.ddl> } scope C { include <pen.ddl> }
    scope D { include <pen.ddl> } scope E { include <pen.ddl> } scope F { include <pen.ddl> }
    ```
    ```ddl sets.ddl
    scope A { include <pens.ddl> } scope B { include <pens.ddl> } scope C { include <pens.ddl> }
    scope D { include <pens.ddl> } scope E { include <pens.ddl> }
    ```
    ```ddl bad
    scope A { include <sets.ddl> } scope B { include <sets.ddl> } scope C { include <sets.ddl> }
    ```
    ```ddl good
    scope A { include <sets.ddl> } scope B { include <sets.ddl> }
    ```
    """

    name = "too-many-includes"
    family = "readers"
    fatal = False
    severity = Severity.ERROR

    def check(self, program: Program) -> Iterator[Finding]:
        if any(fact.what == "includes" for fact in program.facts(facts.LimitPassed)):
            return  # `limit-exceeded` reports runaway includes.
        given = self.options.get("max-includes")
        limit = given if isinstance(given, int) else _MAX_INCLUDES
        for include in islice(program.includes(), limit, limit + 1):
            root = program.source.span(0, 0)
            related = []
            if include.source is not root.source:
                related.append(Related(root, "the program starts"))
            yield self.finding(
                include,
                f"this is include number {limit + 1:,} of `{root.path}`, and its reader allows {limit:,}",
                help="merge some files; or, if the reader allows more, set `max-includes` in ddllint.toml",
                related=related,
                group=include.path,
            )


class ConfusedScopes(FactRule):
    """CCore's reader takes one nested scope block for another, and loads a wrong `?` default or crashes.

    This is a [bug of the reader](language.md#bugs-of-the-reader). It needs two nested blocks of one name and
    depth that use one default with a `?` name. ddllint's own values stay those of the language.

    ```ddl bad
    struct Server { int port = ?Port; };
    scope Prod { int Port = 443;  scope Web { Server server = {}; } }
    scope Test { int Port = 8443; scope Web { Server server = {}; } }
    ```
    ```ddl good
    struct Server { int port = ?Port; };
    scope Prod { int Port = 443;  scope Web { Server server = {}; } }
    scope Test { int Port = 8443; scope TestWeb { Server server = {}; } }
    ```
    """

    name = "confused-scopes"
    family = "readers"
    fatal = False

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.ConfusedScopes):
            own, earlier = fact.scope.name[1:], fact.earlier_scope.name[1:]
            if fact.scope is fact.earlier_scope:
                confusion, advice = f"the two blocks of `{own}`", "join the two blocks"
            else:
                confusion, advice = f"scope `{own}` with `{earlier}`", "rename one of the two scopes"
            yield self.about(
                fact,
                f"the reader confuses {confusion}, and {_effect(fact)}",
                label=f"this takes the default of `{fact.field}`",
                help=f"{advice}, or write a value for `{fact.field.short_name}` throughout this block",
                related=[
                    Related(fact.block, f"this block of `{own}` starts"),
                    Related(fact.earlier_block, f"the earlier block, of `{earlier}`, starts"),
                ],
                key=f"{own} {fact.field}",
                group=f"{fact.block} {fact.earlier_block}",
            )


def _effect(fact: facts.ConfusedScopes) -> str:
    where = f"`{fact.field}` in `{short(fact.path)}`"
    if fact.values is None:
        return f"crashes on the default of {where}"
    own, loaded = map(_shown, fact.values)
    return f"loads {loaded} instead of {own} for {where}"


def _shown(value: object) -> str:
    if isinstance(value, dict) and "$ref" in value:
        return f"`&{short(value['$ref'][1:])}`"
    return quoted(value)


RULES: list[RuleClass] = [TooManyIncludes, ConfusedScopes]
