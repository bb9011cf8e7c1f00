"""Rules about numbers whose value differs from what is written."""

from collections.abc import Iterator
from typing import ClassVar

from ddllint.plugin import Finding, Fix, Program, RuleClass, facts, short

from .base import FactRule, within
from .wording import quoted

_TARGETS = ((32, 32), (32, 64), (64, 64))


class _WrapRule(FactRule):
    family = "numbers"
    local = True
    cause: ClassVar[str]

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.Wrapped):
            if fact.cause != self.cause:
                continue
            type, is_literal = fact.type, self.cause == "literal"
            exact = short(fact.span.text, 40) if fact.exact is None or is_literal else fact.exact
            yield self.about(
                fact,
                f"{exact} becomes {fact.result} in `{type}`{within(fact)}",
                label=f"`{type}` holds {type.low} to {type.high}",
                help=None if is_literal else f"if that is meant, say so with a cast: `{type}(…)`",
            )


class LiteralOverflow(_WrapRule):
    """A number does not fit its type, and is silently reduced.

    Not reported: a hex or binary pattern that fits the width, like `0FFh` in `sint8`; a number
    inside a cast; and a sum that comes out right all the same.

    ```ddl bad
    uint8 level = 1000;
    ip host = 10.0.0.256;
    ```
    ```ddl good
    uint16 level = 1000;
    sint8 lowest = -128;
    sint8 mask = 0FFh;
    ```
    """

    name = "literal-overflow"
    cause = "literal"


class ArithmeticOverflow(_WrapRule):
    """A result does not fit its type, and silently wraps around.

    Not reported: arithmetic inside a cast, `-1` for all bits set, and a wrap that cancels out.

    ```ddl bad
    uint8 level = 200 + 100;
    ```
    ```ddl good
    uint8 wrapped = uint8(200 + 100);
    uint8 level = 200 + 100 - 50;
    ulen all = -1;
    ```
    """

    name = "arithmetic-overflow"
    cause = "arithmetic"


class NarrowingConversion(_WrapRule):
    """A constant's value does not fit the type that it is converted to.

    ```ddl bad
    int width = 300;
    uint8 copy = width;
    ```
    ```ddl good
    int width = 200;
    uint8 copy = width;
    ```
    """

    name = "narrowing-conversion"
    cause = "conversion"


class NegativeLength(FactRule):
    """An array's length is below zero, and wraps around to a huge one.

    ```ddl bad
    type Row = int[2 - 3];
    ```
    ```ddl good
    type Row = int[3 - 2];
    ```
    """

    name = "negative-length"
    family = "numbers"
    local = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.LengthBelowZero):
            yield self.about(fact, f"the length {fact.exact} becomes {fact.result}{within(fact)}")


class LeadingZero(FactRule):
    """A number looks octal, but DDL has no octal and reads it as decimal.

    Not reported: hex and binary numbers, numbers in text, and those like `007` and `09` that
    octal would not read differently.

    ```ddl bad
    uint mode = 0644;
    ```
    ```ddl good
    uint mode = 110100100b;
    text agent = 007;
    ```
    """

    name = "leading-zero"
    family = "numbers"
    local = True

    def check(self, program: Program) -> Iterator[Finding]:
        padded = list(program.facts(facts.PaddedNumber))
        # A file that is included twice may give one number both uses, and text keeps the zeros.
        as_text = {fact.span for fact in padded if fact.as_text}
        for fact in padded:
            if fact.as_text:
                continue
            digits = str(fact.value)
            if len(digits) == 1 or "8" in digits or "9" in digits:
                continue
            yield self.about(
                fact,
                f"`{short(fact.span.text, 40)}` is decimal {short(digits, 40)}, not octal{within(fact)}",
                help=f"if octal was meant, write {short(str(int(digits, 8)), 40)}",
                # Not safe: if octal was meant, the zero is all that shows the value to be wrong.
                fix=None if fact.span in as_text else Fix.replace(fact.span, digits),
            )


class NumberConcatenation(FactRule):
    """In text, `+` joins numbers instead of adding them.

    Numbers that follow a string, as in `"v" + 2`, are fine.

    ```ddl bad
    text total = 1 + 2;
    ```
    ```ddl good
    text total = int(1 + 2);
    text version = "v" + 2;
    ```
    """

    name = "number-concatenation"
    family = "numbers"
    local = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.JoinedNumbers):
            yield self.about(
                fact,
                f"`+` joins these numbers into {quoted(''.join(fact.parts))}{within(fact)}",
                help='to add them, write `int(…)`; to join them, start with `"" +`',
            )


class TargetDependentValue(FactRule):
    """A value depends on the widths of `int` and `ulen`.

    The targets compared are 32/32, 32/64 and 64/64. A constant that only inherits a difference is
    not reported.

    ```ddl bad
    ulen all = -1;
    ```
    ```ddl good
    uint64 all = -1;
    ```
    """

    name = "target-dependent-value"
    family = "numbers"
    default = False

    def check(self, program: Program) -> Iterator[Finding]:
        tables = [program.for_target(*target).values for target in _TARGETS]
        differing = {}
        for name in program.definitions:
            values = [table.get(name, ...) for table in tables]  # `...` where it has an error.
            if values.count(values[0]) < len(values):
                differing[name] = values
        for name, values in differing.items():
            needs = program.graph.out_edges(name, data=True)
            if any(
                edge["kind"] == "reads" and other in differing and other != name for _, other, edge in needs
            ):
                continue
            path, parts = _first_difference(name, values)
            shown = ", ".join(
                f"{'an error' if part is ... else quoted(part)} for {int_bits}/{ulen_bits}"
                for part, (int_bits, ulen_bits) in zip(parts, _TARGETS, strict=True)
            )
            help = "use a type of fixed width, like `sint32` or `uint64`"
            yield self.finding(
                program.span_of(path),
                f"`{short(path[1:])}` is {shown}",
                help=help,
                definition=name,
                key="",
                data_path=path[1:],
            )


def _first_difference(path: str, values: list[object]) -> tuple[str, list[object]]:
    rows = [value for value in values if isinstance(value, list)]
    records = [value for value in values if isinstance(value, dict) and "$ref" not in value]
    parts: Iterator[tuple[str, list[object]]] = iter(())
    if len(rows) == len(values) and len({len(row) for row in rows}) == 1:
        parts = ((f"[{index}]", list(column)) for index, column in enumerate(zip(*rows, strict=True)))
    elif len(records) == len(values):
        parts = ((f".{key}", [record[key] for record in records]) for key in records[0])
    for step, column in parts:
        if column.count(column[0]) < len(column):
            return _first_difference(path + step, column)
    return path, values


RULES: list[RuleClass] = [
    LiteralOverflow,
    ArithmeticOverflow,
    NarrowingConversion,
    NegativeLength,
    LeadingZero,
    NumberConcatenation,
    TargetDependentValue,
]
