"""What the built-in rules share."""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace
from functools import cache, cached_property

from ddllint.plugin import (
    Definition,
    Finding,
    Fix,
    Program,
    Related,
    Rule,
    Scope,
    Struct,
    Suggester,
    closest,
    facts,
    short,
)

from .wording import listed

BASE_TYPES = ["text", "ip", "int", "ulen", *(f"{s}int{bits}" for s in "su" for bits in ("", 8, 16, 32, 64))]
_MIN_SHIFTED_FIELDS = 5


class FactRule(Rule):
    @cached_property
    def _group_keys(self) -> dict[Definition, str]:
        """A table can have thousands of findings about one field."""
        return {}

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
        """A finding at a fact's span. An expression that is evaluated in several scopes is reported once.

        A mistake that a `?` default makes for one user is reported at that user instead.

        Without a `group`, findings are grouped by the schema field that they fill, or else by their data
        path.
        """
        if group is None and (field := fact.filled_field):
            group = self._group_keys.get(field) or self._group_keys.setdefault(field, group_key(field))
        bound = [Related(c.span, f"a `?` name here is bound to `{c}`") for c in dict.fromkeys(fact.bindings)]
        finding = self.finding(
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
        return _at_user(finding, fact.use, fact.bindings) if fact.use else finding

    def unknown_field(
        self,
        program: Program,
        fact: facts.UnknownField | facts.UnknownInitializer,
        effect: str = "",
        taken: Container[str] = (),
    ) -> Finding:
        """A finding for a field that a struct lacks. It suggests the closest one that is not `taken`."""
        struct = fact.struct
        names, suggester = program.once(_field_names)(struct)
        suggestion = closest(
            fact.name, [name for name in suggester.shortlist(fact.name) if name not in taken]
        )
        similar = struct.find_field(suggestion) if suggestion else None
        return self.about(
            fact,
            f"`{struct}` has no field `{fact.name}`{effect}{within(fact)}",
            help=f"did you mean `{suggestion}`?" if suggestion else f"it has {listed(names) or 'no fields'}",
            related=[Related(struct.span, f"`{struct}` is defined")],
            fix=Fix.replace(fact.span, suggestion) if suggestion else None,
            group=f"{group_key(struct)}.{fact.name}",
            help_if_many=misspelt_definition_help(program, fact.name, similar),
        )


def _at_user(finding: Finding, use: facts.DefaultUse, bindings: Sequence[Definition]) -> Finding:
    """There is no fix, since an edit of the default may be wrong for its other users."""
    assert use.owner is not None
    span, field = finding.span, use.field
    note = f"`{short(span.text, 40)}` is in the default of `{field}`"
    if finding.label:
        note = f"{finding.label}: {note}"
    # Two roots that include one user, and bind the name each in its own file, make two mistakes.
    binders = sorted({constant.span.path for constant in bindings})
    return replace(
        finding,
        span=use.span,
        label=f"this takes the default of `{field}`",
        related=(Related(span, note), *finding.related),
        fix=None,
        definition=use.owner.name,
        key=f"{use.owner.name} {field.name} {span.start} {binders} {finding.key}",
        data_path=use.path,
    ).caused_by(span, field.name)


def _field_names(program: Program) -> Callable[[Struct], tuple[list[str], Suggester]]:
    @cache
    def of(struct: Struct) -> tuple[list[str], Suggester]:
        names = [field.short_name for field in struct.fields]
        return names, Suggester(names)

    return of


def group_key(definition: Definition) -> str:
    """A key that is the same for one definition in every program and scope that includes its file."""
    return f"{definition.span.path} {definition.name.rpartition('#')[2]}"


def shifted_structs(program: Program) -> dict[facts.Fact, Struct]:
    """The errors that probably come from one missing or extra list item, each with the list's struct.

    Such an item shifts the rest of its list, which in a wide struct looks like many unrelated errors.
    """
    mismatches: list[facts.Fact] = [*program.facts(facts.Mismatch), *program.facts(facts.SurplusInitializers)]
    around = {fact: fact.uneven_fields for fact in mismatches}
    faulty_fields = {field for fields in around.values() for field in fields}
    faults = Counter(field.struct for field in faulty_fields)
    shifted: dict[facts.Fact, Struct] = {}
    for fact, fields in around.items():
        # The fields come outermost first, and the outermost shifted list explains those inside it.
        for field in fields:
            if faults[field.struct] >= _MIN_SHIFTED_FIELDS:
                shifted[fact] = field.struct
                break
    return shifted


def shift_advice(struct: Struct) -> str:
    return f"many fields of `{struct}` get the wrong thing: is an item of its list missing, or extra?"


def misspelt_definition_help(
    program: Program, missing: str, similar: Definition | Scope | None
) -> str | None:
    """`help_if_many` for the uses of a missing name, if nothing uses the definition that resembles it.

    Other programs may use it, so the advice allows that the typo may be in the uses.
    """
    if similar is None or program.times_written(similar.short_name) > 1:
        return None
    return (
        f"nothing in this program uses `{similar.short_name}`, defined at {similar.span}: "
        f"that definition may be what is misspelt, or else every `{short(missing)}` is"
    )


def place(fact: facts.Fact) -> str:
    """Where in the data it is."""
    if fact.use:
        return f"the default of `{short(fact.path)}` for `{short(fact.use.path)}`"
    return f"`{short(fact.path)}`"


def within(fact: facts.Fact) -> str:
    """The end of a message that says where in the data it is."""
    return f", in {place(fact)}" if fact.path else ""
