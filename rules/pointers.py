"""Rules about pointers and indexes."""

from collections.abc import Iterator

from ddllint.plugin import Finding, Fix, Program, Related, RuleClass, Severity, facts, short

from .base import FactRule, place, within


class PointerOutOfBounds(FactRule):
    """A pointer or an index lies outside its array.

    An index may pass the end on the way, as in `a+100-99`, but never go below zero. One past the
    end is out of bounds, and so is any pointer into an empty array.

    ```ddl bad
    int[] sizes = { 1, 2, 3 };
    int *last = sizes + 3;
    ```
    ```ddl good
    int[] sizes = { 1, 2, 3 };
    int *last = sizes + 2;
    ```
    """

    name = "pointer-out-of-bounds"
    family = "pointers"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.OutOfBounds):
            array = short(fact.array[1:])
            verb = "reads" if fact.is_read else "points to"
            message = f"{place(fact)} {verb} element {fact.index} of `{array}`"
            if fact.length is None:
                label = "an index can never go below 0"
            else:
                message += f", which has {fact.length}"
                label = f"the last element is {fact.length - 1}" if fact.length else "the array is empty"
            related = [Related(program.span_of(fact.array), f"`{array}` is filled")]
            yield self.about(fact, message, label=label, related=related)


class InvalidPointerArithmetic(FactRule):
    """A pointer is moved outside any array, or pointers into different arrays are subtracted.

    ```ddl bad
    int size = 1;
    int *next = &size + 1;
    ```
    ```ddl good
    int[] sizes = { 1, 2 };
    int *next = sizes + 1;
    ```
    """

    name = "invalid-pointer-arithmetic"
    family = "pointers"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.BadPointerArithmetic):
            places = [short(path[1:]) for path in fact.places]
            related = [
                Related(program.span_of(path), f"`{short(path[1:])}` is written") for path in fact.places
            ]
            yield self.about(fact, _ARITHMETIC[fact.reason].format(*places) + within(fact), related=related)


_ARITHMETIC = {
    "null": "a null pointer cannot be moved",
    "not-array": "a pointer to `{}` cannot be moved, as that is no element of an array",
    "different-arrays": "`{}` and `{}` are not in one array, so there is no distance between them",
    "null-and-not": "there is no distance between a null pointer and another one",
}


class NullPointer(FactRule):
    """A null pointer is followed.

    A null `{…} *` has no type, so it can be copied and nothing else.

    ```ddl bad
    int *size = null;
    int copy = *size;
    ```
    ```ddl good
    int one = 1;
    int *size = &one;
    int copy = *size;
    ```
    """

    name = "null-pointer"
    family = "pointers"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.NullUse):
            what = "a null `{…} *` can only be copied" if fact.typeless else "a null pointer is followed"
            yield self.about(fact, what + within(fact))


class IndexOverflow(FactRule):
    """An index or offset does not fit `slen`, which is `ulen` with a sign.

    Unlike other integers, indexes do not wrap.

    ```ddl bad
    int[] sizes = { 1, 2 };
    int size = sizes[18446744073709551616];
    ```
    ```ddl good
    int[] sizes = { 1, 2 };
    int size = sizes[1];
    ```
    """

    name = "index-overflow"
    family = "pointers"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.IndexTooLarge):
            yield self.about(
                fact,
                f"the index overflows{within(fact)}",
                label=f"indexes span ±(2^{fact.bits} - 1)",
            )


class DuplicatePointerType(FactRule):
    """A polymorphic pointer lists one type twice, where another may have been meant.

    ```ddl bad
    type Number = {int, int} *;
    ```
    ```ddl good
    type Number = {int, uint} *;
    ```
    """

    name = "duplicate-pointer-type"
    family = "pointers"

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.RepeatedPointerType):
            yield self.about(
                fact,
                f"the pointer type lists `{fact.type}` twice",
                related=[Related(fact.first, "it is first listed")],
                fix=Fix.replace(fact.removable, "", safe=True) if fact.removable else None,
            )


RULES: list[RuleClass] = [
    PointerOutOfBounds,
    InvalidPointerArithmetic,
    NullPointer,
    IndexOverflow,
    DuplicatePointerType,
]
