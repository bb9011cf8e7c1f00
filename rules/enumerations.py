"""Rules about aliases that stand for enumerations."""

from collections.abc import Iterator

from ddllint.plugin import Constant, Finding, Fix, Program, Related, RuleClass, Scope, facts

from .base import FactRule, within
from .wording import listed


class MixedEnumerations(FactRule):
    """A field of one alias gets a constant of another, and each alias has at least two constants.

    Such aliases stand for enumerations, which DDL does not tell apart. Not reported: a constant in
    arithmetic or a cast, and aliases of which one is defined as the other.

    If the field's own alias has a constant of the same name, the fix writes that one.

    ```ddl bad
    type Align = uint8;   Align Left = 0;   Align Right = 1;
    type Effect = uint8;  Effect Plain = 0; Effect Underline = 1;
    struct Style { Align align; Effect effect; };
    Style link = { Underline };
    ```
    ```ddl good
    type Align = uint8;   Align Left = 0;   Align Right = 1;
    type Effect = uint8;  Effect Plain = 0; Effect Underline = 1;
    struct Style { Align align; Effect effect; };
    Style link = { Left, Underline };
    ```
    """

    name = "mixed-enumerations"
    family = "values"

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.MixedEnumerations):
            meant = _same_name_in_wanted_alias(program, fact)
            choices = listed([constant.label for constant in fact.choices])
            advice = f"`{fact.wanted}` has {choices}; if the number is meant, say so with a cast"
            yield self.about(
                fact,
                f"`{fact.field}` is of type `{fact.wanted}`, "
                f"but gets `{fact.constant}`, a constant of `{fact.given}`{within(fact)}",
                help=f"did you mean `{meant}`?" if meant else advice,
                related=[Related(fact.field.span, f"`{fact.field}` is defined")],
                fix=Fix.replace(fact.span, meant) if meant else None,
            )


def _same_name_in_wanted_alias(program: Program, fact: facts.MixedEnumerations) -> str | None:
    """How to write the one constant of the right alias that has the name of the wrong one."""
    alike = [constant for constant in fact.choices if constant.short_name == fact.constant.short_name]
    if len(alike) != 1 or fact.owner is None:
        return None
    return _shortest_name(program, alike[0], fact.owner.scope)


def _shortest_name(program: Program, constant: Constant, scope: Scope) -> str:
    parts = constant.label.split("#")
    relative = ("#".join(parts[start:]) for start in reversed(range(len(parts))))
    return next((name for name in relative if program.find_constant(name, scope) is constant), constant.name)


RULES: list[RuleClass] = [MixedEnumerations]
