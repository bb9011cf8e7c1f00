"""Rules about how structs and arrays are filled."""

from collections.abc import Iterator

from ddllint.plugin import (
    ArrayType,
    Finding,
    Fix,
    Program,
    Related,
    RuleClass,
    Severity,
    StructType,
    facts,
)

from .base import (
    FactRule,
    group_key,
    listed,
    shift_advice,
    shifted_structs,
    short,
    within,
)


class TooManyInitializers(FactRule):
    """A list has more items than the struct has fields, or the array has elements.

    ```ddl bad
    int[2] pair = { 1, 2, 3 };
    ```
    ```ddl good
    int[3] triple = { 1, 2, 3 };
    ```
    """

    name = "too-many-initializers"
    family = "initializers"
    local = True
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.SurplusInitializers):
            type = fact.type
            room = (
                f"{fact.room} {'element' if isinstance(type, ArrayType) else 'field'}{'s' * (fact.room != 1)}"
            )
            related = (
                [Related(type.struct.span, f"`{type}` is defined")] if isinstance(type, StructType) else []
            )
            message = f"`{type}` has {room}, but the list for `{short(fact.path)}` has {fact.given}"
            shifted = program.once(shifted_structs).get(fact)
            cause = shifted or (type.struct if isinstance(type, StructType) else None)
            yield self.about(
                fact,
                message,
                label="there is no room for this",
                help=shift_advice(shifted) if shifted else None,
                related=related,
                group=group_key(cause) if cause else None,
            )


class IgnoredInitializer(FactRule):
    """A named initializer matches no field, so its value is silently dropped.

    ```ddl bad
    struct Box { int width; };
    Box box = { .widht = 3 };
    ```
    ```ddl good
    struct Box { int width; };
    Box box = { .width = 3 };
    ```
    """

    name = "ignored-initializer"
    family = "initializers"
    local = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.UnknownInitializer):
            yield self.unknown_field(program, fact, ", so the value is dropped", taken=fact.given)


class DuplicateInitializer(FactRule):
    """One list names a field twice, and only the last value counts.

    Overriding a field of another value, as in `box { .width = 2 }`, is fine.

    ```ddl bad
    struct Box { int width; int height; };
    Box box = { .width = 1, .width = 2 };
    ```
    ```ddl good
    struct Box { int width; int height; };
    Box box = { .width = 1, .height = 2 };
    ```
    """

    name = "duplicate-initializer"
    family = "initializers"
    local = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.RepeatedInitializer):
            yield self.about(
                fact,
                f"`{fact.name}` is given twice, and `{short(fact.winner.text, 40)}` wins{within(fact)}",
                label="this value is dropped",
                related=[Related(fact.winner, "it is given again")],
                # Not safe: the dropped value may have been meant for another field.
                fix=Fix.replace(fact.removable, "") if fact.removable else None,
            )


class DroppedField(FactRule):
    """Converting one struct to another loses a field, since fields are matched by name.

    ```ddl bad
    struct Size { int width; int height; };
    struct Box { int width; int heigth; };
    Size size = { 4, 3 };
    Box box = size;
    ```
    ```ddl good
    struct Size { int width; int height; };
    struct Box { int width; int height; int depth; };
    Size size = { 4, 3 };
    Box box = size;
    ```
    """

    name = "dropped-field"
    family = "initializers"
    local = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.LostFields):
            lost = listed([field.short_name for field in fact.fields])
            yield self.about(
                fact,
                f"converting `{fact.source}` to `{fact.target}` drops {lost}{within(fact)}",
                related=[Related(fact.target.span, f"`{fact.target}` is defined")],
                key=f"{fact.source.short_name} {fact.target.short_name}",
                group=f"{group_key(fact.source)} {group_key(fact.target)}",
            )


class NullSkipsDefaults(FactRule):
    """`null` zeroes a struct whose defaults are not zero; `{}` would take them.

    ```ddl bad
    struct Box { int width = 10; };
    Box box = null;
    ```
    ```ddl good
    struct Box { int width = 10; };
    Box box = {};
    ```
    """

    name = "null-skips-defaults"
    family = "initializers"
    default = False

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.NullStruct):
            skipped = [field for field in fact.fields if not field.default_is_zero]
            if skipped:
                yield self.about(
                    fact,
                    f"`null` zeroes {listed(skipped)} in spite of the default{within(fact)}",
                    help="`{}` takes the defaults",
                    group=group_key(fact.struct),
                    related=[
                        Related(
                            skipped[0].default or skipped[0].span,
                            f"the default of `{skipped[0]}` is given",
                        )
                    ],
                )


RULES: list[RuleClass] = [
    TooManyInitializers,
    IgnoredInitializer,
    DuplicateInitializer,
    DroppedField,
    NullSkipsDefaults,
]
