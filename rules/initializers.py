"""Rules about how structs and arrays are filled."""

from collections import Counter
from collections.abc import Iterator

from ddllint.plugin import (
    ArrayType,
    Edit,
    Finding,
    Fix,
    PositionalList,
    Program,
    Related,
    RuleClass,
    Severity,
    Shift,
    StructType,
    counted,
    facts,
    short,
)

from .base import (
    FactRule,
    group_key,
    shift_advice,
    shifted_structs,
    within,
)
from .wording import listed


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
            room = counted(fact.room, "element" if isinstance(type, ArrayType) else "field")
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


class PositionalInitializer(FactRule):
    """A list fills a struct by position, so its values shift when a field is added, removed or moved.

    A named list cannot shift, so select this rule for data that people write by hand. The safe fix adds the
    names, and keeps the layout and comments. There is none where names would hide a mistake: in a definition
    whose items do not fit their fields, or in a program whose data has shifted since the last commit, or
    since the revision of `--against`.

    ```ddl bad
    struct Point { int x; int y; };
    Point corner = { 1, 2 };
    ```
    ```ddl good
    struct Point { int x; int y; };
    Point corner = { .x = 1, .y = 2 };
    ```
    """

    name = "positional-initializer"
    family = "initializers"
    local = True
    default = False
    fix_compares = True

    def check(self, program: Program) -> Iterator[Finding]:
        edits = {fact: _naming_edits(fact) for fact in program.facts(PositionalList)}
        inclusions_agreeing = Counter(edits.values())
        is_shifted = bool(edits) and any(program.facts(Shift))
        kinds = facts.Mismatch, facts.SurplusInitializers, facts.UnsafeRepair
        misfilled = {fact.owner for kind in kinds for fact in program.facts(kind)}
        for fact, own in edits.items():
            fix = None
            if is_shifted:
                help = "first run `ddllint migrate`: data has shifted, and names would hide that"
            elif fact.owner in misfilled:
                help = "first correct the items that do not fit their fields"
            elif inclusions_agreeing[own] != program.inclusions(fact.span.source):
                help = "there is no fix, since another inclusion of this file gives the list another type"
            else:
                help = f"name the fields, as in `{{ {own[0].text}… }}`"
                fix = Fix("Name the fields", own, safe=True, interleave=True)
            yield self.about(
                fact,
                f"the list fills `{fact.struct}` by position{within(fact)}",
                help=help,
                related=[Related(fact.struct.span, f"`{fact.struct}` is defined")],
                fix=fix,
                group=group_key(fact.struct),
            )


def _naming_edits(fact: PositionalList) -> tuple[Edit, ...]:
    return tuple(Edit(start, f".{field.short_name} = ") for field, start in fact.starts)


RULES: list[RuleClass] = [
    TooManyInitializers,
    IgnoredInitializer,
    DuplicateInitializer,
    DroppedField,
    NullSkipsDefaults,
    PositionalInitializer,
]
