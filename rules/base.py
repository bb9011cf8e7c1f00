"""What the built-in rules share."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence

from ddllint.plugin import Definition, Field, Finding, Fix, Program, Related, Rule, Scope, Struct, facts
from ddllint.plugin import short as short

_LISTED = 5
_SHIFTED_FIELDS = 5
# Looking for a likeness takes time in proportion to the names in scope, so only this many get one.
SUGGESTIONS = 100


class FactRule(Rule):
    def about(
        self,
        fact: facts.Fact,
        message: str,
        *,
        label: str | None = None,
        help: str | None = None,
        related: Iterable[Related] = (),
        flow: Iterable[Related] = (),
        fix: Fix | None = None,
        key: str = "",
        group: str | None = None,
        help_if_many: str | None = None,
    ) -> Finding:
        """A finding at a fact. However many scopes evaluate one expression, it is one mistake.

        Without a `group`, those about one field of a schema go together, or else those at one data path.
        """
        if group is None and (field := fact.filled_field):
            group = known_as(field)
        bound = [Related(c.span, f"a `?` name here is bound to `{c}`") for c in dict.fromkeys(fact.bindings)]
        return self.finding(
            fact.span,
            message,
            label=label,
            help=help,
            related=[*related, *bound],
            flow=flow,
            fix=fix,
            definition=fact.owner.name if fact.owner else None,
            key=key,
            group=group,
            data_path=fact.path or None,
            help_if_many=help_if_many,
        )


def known_as(definition: Definition) -> str:
    """Equal for one definition in every program and scope that has its file."""
    return f"{definition.span.path} {definition.name.rpartition('#')[2]}"


def shifted_structs(program: Program) -> dict[facts.Fact, Struct]:
    """A missing or extra item shifts the rest of its list. In a wide struct that looks like many causes."""
    misfits: list[facts.Fact] = [*program.facts(facts.Mismatch), *program.facts(facts.SurplusInitializers)]
    around = {fact: fact.uneven_fields for fact in misfits}
    faulty = Counter(field.struct for field in {field for fields in around.values() for field in fields})
    return {
        fact: field.struct
        for fact, fields in around.items()
        for field in reversed(fields)
        if faulty[field.struct] >= _SHIFTED_FIELDS
    }


def shift_advice(struct: Struct) -> str:
    return f"many fields of `{struct}` get the wrong thing: is an item of its list missing, or extra?"


def field_named(struct: Struct, name: str | None) -> Field | None:
    return next((field for field in struct.fields if field.short_name == name), None)


def suspicion(program: Program, missing: str, likeness: Definition | Scope | None) -> str | None:
    """`help_if_many` for the uses of a missing name, if nothing uses the definition that resembles it.

    Other programs may use it, so the advice leaves room for the slip to be in the uses.
    """
    if likeness is None or program.times_written(likeness.short_name) > 1:
        return None
    return (
        f"nothing in this program uses `{likeness.short_name}`, defined at {likeness.span}: "
        f"that definition may be what is misspelt, or else every `{short(missing)}` is"
    )


def within(fact: facts.Fact) -> str:
    """The end of a message that says where in the data it is."""
    return f", in `{short(fact.path)}`" if fact.path else ""


def quoted(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 60 else text[:56] + "…"


def listed(names: Sequence[object]) -> str:
    shown = [f"`{name}`" for name in names[:_LISTED]]
    if len(names) > _LISTED:
        shown.append(f"{len(names) - _LISTED:,} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)
