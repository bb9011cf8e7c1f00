"""Rules about expressions that do not fit their type."""

import re
from collections.abc import Iterator

from ddllint.plugin import (
    ArrayType,
    Finding,
    Fix,
    PointerType,
    Program,
    RuleClass,
    Severity,
    Type,
    facts,
)

from .base import FactRule, group_key, shift_advice, shifted_structs, within

_FOUND = {
    "number": "a number",
    "integer": "an integer",
    "string": "a string",
    "ip": "an IP address",
    "null": "`null`",
    "list": "a list",
    "named-list": "a list of named fields",
    "cast": "an integer cast",
    "address": "an address",
    "pointer": "a pointer",
    "arithmetic": "arithmetic",
}
_WANTED = {
    "place": "a constant or a part of one",
    "struct": "a struct",
    "pointer": "a pointer or an array",
    "pointer-or-index": "a pointer, an array or an integer",
    "integer": "an integer",
    "offset": "an integer to add to the pointer",
    "cast": "an integer type to cast to",
}


class TypeMismatch(FactRule):
    """An expression or a conversion is not allowed for the type that is wanted.

    Integers convert to each other and to text, and structs convert by field name. Arrays and
    pointers are copied only between equal types.

    ```ddl bad
    int port = "80";
    ```
    ```ddl good
    int port = 80;
    ```
    """

    name = "type-mismatch"
    family = "values"
    supersedes = ("mixed-enumerations",)
    local = True
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.Mismatch):
            found = _FOUND[fact.found] if isinstance(fact.found, str) else f"`{fact.found}`"
            wanted = _WANTED[fact.wanted] if isinstance(fact.wanted, str) else f"`{fact.wanted}`"
            shifted = program.once(shifted_structs).get(fact)
            fix = None if shifted else _unquoted_address(fact)
            advice = "write an IP address without quotes" if fix else _advice(fact.found, fact.wanted)
            yield self.about(
                fact,
                f"expected {wanted}, found {found}{within(fact)}",
                help=shift_advice(shifted) if shifted else advice,
                fix=fix,
                group=group_key(shifted) if shifted else None,
            )


def _unquoted_address(fact: facts.Mismatch) -> Fix | None:
    """Not safe: the string may be meant for a text field beside this one."""
    if fact.found != "string" or str(fact.wanted) != "ip":
        return None
    address = fact.span.text[1:-1]
    return Fix.replace(fact.span, address) if re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,3}){3}", address) else None


def _advice(found: Type | str, wanted: Type | str) -> str | None:
    if isinstance(wanted, PointerType) and isinstance(found, Type):
        if found in wanted.members:
            return "take its address with `&`"
        if (
            isinstance(found, PointerType)
            and (found.polymorphic or wanted.polymorphic)
            and found.members[0] in wanted.members
        ):
            return "pointers are copied only between equal types; `p+0` converts"
    if isinstance(wanted, ArrayType):
        return (
            "arrays are copied only between equal types, lengths included"
            if isinstance(found, ArrayType)
            else None
        )
    if wanted == "struct" and isinstance(found, PointerType | ArrayType):
        return "reach a field through a pointer with `->`"
    if str(wanted) == "text" and found == "arithmetic":
        return "in text, only `+` works, and it joins; compute inside a cast like `int(…)`"
    return None


class NoSuchField(FactRule):
    """`.` or `->` names a field that the struct does not have.

    ```ddl bad
    struct Box { int width; };
    Box box = { 3 };
    int size = box.widht;
    ```
    ```ddl good
    struct Box { int width; };
    Box box = { 3 };
    int size = box.width;
    ```
    """

    name = "no-such-field"
    family = "values"
    local = True
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.UnknownField):
            yield self.unknown_field(program, fact)


class DivisionByZero(FactRule):
    """The divisor of `/` or `%` is zero.

    Operands are first reduced to the target type, so 256 is zero in `uint8`.

    ```ddl bad
    int columns = 0;
    int width = 640 / columns;
    ```
    ```ddl good
    int columns = 2;
    int width = 640 / columns;
    ```
    """

    name = "division-by-zero"
    family = "values"
    local = True
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.ZeroDivisor):
            label = f"this becomes 0 in `{fact.type}`" if fact.exact else "this is 0"
            yield self.about(fact, f"division by zero{within(fact)}", label=label)


RULES: list[RuleClass] = [TypeMismatch, NoSuchField, DivisionByZero]
