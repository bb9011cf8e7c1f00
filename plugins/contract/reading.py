"""Reads the contracts of a program, and looks up the names in them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ddllint.plugin import (
    Annotation,
    ArrayType,
    Definition,
    Field,
    IntType,
    Mention,
    PointerType,
    Program,
    Scope,
    Span,
    Type,
    did_you_mean,
    facts,
    short,
)

from . import syntax
from .conditions import Condition, Index, Length, NotNull, OneOf, Operand, Range, Required, Unique
from .forms import CLOSED, FORMS, MUST, NEEDS
from .syntax import ConditionNode, ContractError

_BASE_TYPE = re.compile(r"text|ip|int|ulen|[su]int(8|16|32|64)?")
_KINDS = {"integer": "an integer", "text": "text", "ip": "an IP address"}
# The kinds of type that each condition applies to, and the help message.
_APPLIES_TO = {
    "range": ({"integer"}, "a range is for an integer; `length(…)` is for an array or text"),
    "length": ({"array", "pointers", "text"}, "`length` is for an array or text"),
    "one-of": ({"integer", "text", "ip"}, "`one-of` is for an integer, text or an IP address"),
    "not-null": ({"pointer", "pointers"}, "`not-null` is for a pointer, or an array of them"),
    "index": ({"integer"}, "`index` is for an integer field of a struct that stands in arrays"),
    "unique": ({*_KINDS, "pointer", "struct"}, "`unique` compares a field of the structs in one array"),
}


class Must(NamedTuple):
    span: Span
    conditions: list[Condition]


class Need(NamedTuple):
    """`type` is spelt as `str` spells a type."""

    span: Span
    type: str
    name: str


class DependsOnError(Exception):
    """The contract depends on something that has an error of its own, so it is skipped."""


class Contracts:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.musts: dict[Definition, list[Must]] = {}
        self.needs: list[Need] = []
        self.closed = [annotation.span for annotation in program.annotations(CLOSED)]
        self.errors: list[tuple[Span, ContractError]] = []
        self.mentions: list[Mention] = []
        for form in FORMS:
            for annotation in program.annotations(form, malformed=True):
                help = f"write `// ddllint: {form}`, on one line and with nothing before `ddllint:`"
                error = ContractError(f"`{short(annotation.span.text, 60)}` is miswritten", help)
                self.errors.append((annotation.span, error))
        for annotation in program.annotations(MUST):
            with self._recording_errors(annotation):
                self._read_must(annotation)
        for annotation in program.annotations(NEEDS):
            with self._recording_errors(annotation):
                self._read_needs(annotation)

    def describe(self, name: str) -> list[str]:
        """The contracts of a definition, and of the aliases in its type."""
        subject = self.program.definitions.get(name)
        if subject is None:
            return []
        lines, pending, seen = [], [subject], set()
        for definition in pending:
            origin = "" if definition is subject else f" (from {definition})"
            lines += [f"// {_spelt(must.span)}{origin}" for must in self.musts.get(definition, ())]
            named = [item for item in self.program.named_types(definition) if item not in seen]
            seen.update(named)
            pending += named
        return lines

    @contextmanager
    def _recording_errors(self, annotation: Annotation) -> Iterator[None]:
        try:
            yield
        except ContractError as error:
            self.errors.append((annotation.span, error))
        except DependsOnError:
            pass

    def _read_must(self, annotation: Annotation) -> None:
        assert annotation.argument is not None
        written, subject = syntax.conditions(annotation.argument), annotation.subject
        if subject is None or subject.kind not in ("field", "alias"):
            # Broken text may have been the field, or have made one look like a constant.
            if any(
                fact.span.source is annotation.span.source for fact in self.program.facts(facts.SyntaxProblem)
            ):
                raise DependsOnError
            place = f"the {subject.kind} `{subject}`" if subject else "no definition"
            raise ContractError(
                f"it stands on {place}", "put `must` on the line of a field or an alias, or just above it"
            )
        conditions = [self._condition(one, subject) for one in written]
        self.musts.setdefault(subject, []).append(Must(annotation.span, conditions))

    def _condition(self, written: ConditionNode, subject: Definition) -> Condition:
        if written.kind == "required":
            return Required(self.program)
        kind = _kind(subject.type)
        suitable, help = _APPLIES_TO[written.kind]
        if kind not in suitable:
            raise ContractError(
                f"`{short(written.span.text)}` does not suit `{subject}`, which is `{subject.type}`", help
            )
        if not written.operands:
            return {"index": Index, "unique": Unique, "not-null": NotNull}[written.kind]()
        wanted = "integer" if written.kind == "length" else kind
        operands = [self._operand(span, subject, wanted) if span.text else None for span in written.operands]
        _check_satisfiable(written, subject.type, operands)
        if written.kind == "one-of":
            return OneOf([operand for operand in operands if operand])
        return (Length if written.kind == "length" else Range)(*operands)

    def _operand(self, span: Span, subject: Definition, wanted: str) -> Operand:
        text = span.text
        if text == "null" or not syntax.is_name(text):
            value = syntax.literal(text, wanted)
            if value is None:
                help = "a bound or a choice is a literal, a constant or a sibling field"
                raise ContractError(f"`{short(text)}` is not {_KINDS[wanted]}", help)
            return Operand(span, value)
        fields = subject.struct.fields if isinstance(subject, Field) else []
        siblings = {field.short_name: field for field in fields if field is not subject}
        found = siblings.get(text) or self.program.find_constant(text, subject.scope)
        self._mention(span, found)
        if found is None and self._is_explained_by_error(text, subject.scope):
            return Operand(span)
        if found is None:
            hint = did_you_mean(text, [*siblings, *_visible(subject.scope, "constants")])
            what = "a constant or a sibling field" if fields else "a constant"
            raise ContractError(f"cannot find {what} `{short(text)}`", hint)
        if _kind(found.type) != wanted:
            raise ContractError(f"`{text}` is `{found.type}`, not {_KINDS[wanted]}")
        if isinstance(found, Field):
            return Operand(span, sibling=fields.index(found))
        part = self.program.part(found.name)
        return Operand(span, None if part.failed else part.value)

    def _read_needs(self, annotation: Annotation) -> None:
        assert annotation.argument is not None
        needs = []
        for type, suffix, name in syntax.needs(annotation.argument):
            self._mention(name, self.program.find_constant(name.text))
            spelt = self._type(type, annotation.scope) + "".join(self._suffixes(suffix, annotation))
            needs.append(Need(annotation.span, spelt, name.text))
        self.needs += needs

    def _type(self, span: Span, scope: Scope) -> str:
        text = span.text
        if _BASE_TYPE.fullmatch(text):
            return "int" if text == "sint" else text
        found = self.program.find_type(text, scope)
        self._mention(span, found)
        if found is None:
            if self._is_explained_by_error(text, scope):
                raise DependsOnError
            hint = did_you_mean(text, _visible(scope, "types"))
            raise ContractError(f"cannot find a type `{short(text)}`", hint)
        if str(found.type) == "?":
            raise DependsOnError
        return str(found.type)

    def _suffixes(self, span: Span, annotation: Annotation) -> Iterator[str]:
        for match in re.finditer(r"\*|\[(.*?)\]", span.text, re.DOTALL):
            if match[0] == "*":
                yield " *"
                continue
            length = syntax.inside(span, *match.span(1))
            constant = self.program.find_constant(length.text, annotation.scope) if length.text else None
            self._mention(length, constant)
            if constant is not None and self.program.part(constant.name).failed:
                raise DependsOnError
            if constant is not None and isinstance(constant.type, IntType):
                yield f"[{self.program.value(constant.name)}]"
            elif not length.text:
                yield "[]"
            elif (number := syntax.literal(length.text, "integer")) is not None:
                yield f"[{number}]"
            else:
                raise ContractError(f"`{short(length.text)}` is not a length")

    def _is_explained_by_error(self, name: str, scope: Scope) -> bool:
        """Whether another error explains a missing name: the code is broken, or lacks the name too."""
        missed = (fact.name for fact in self.program.facts(facts.UnknownName))
        return self.program.is_uncertain(name, scope) or name in missed

    def _mention(self, span: Span, found: Definition | None) -> None:
        """Record a reference for each part of a name like `A#x`."""
        if found is None:
            return
        name = found.name
        for word in reversed(list(re.finditer(r"\w+", span.text))):
            self.mentions.append(Mention(syntax.inside(span, *word.span()), name))
            name = name.rpartition("#")[0]


def _kind(type: Type) -> str:
    if str(type) == "?":
        raise DependsOnError
    if isinstance(type, ArrayType):
        return "pointers" if _kind(type.element) in ("pointer", "pointers") else "array"
    if isinstance(type, IntType):
        return "integer"
    if isinstance(type, PointerType):
        return "pointer"
    return str(type) if str(type) in ("text", "ip") else "struct"


def _check_satisfiable(written: ConditionNode, type: Type, operands: list[Operand | None]) -> None:
    """Reject a condition that no value can meet.

    Only literals count, since a constant may differ between programs.
    """
    numbers = [
        one.value if one and isinstance(one.value, int) and not syntax.is_name(one.span.text) else None
        for one in operands
    ]
    least, most = (type.low, type.high) if isinstance(type, IntType) else (0, float("inf"))
    holds = f"`{type}` holds {least} to {most}" if isinstance(type, IntType) else None
    ranges = [(number, number) for number in numbers]
    if written.kind != "one-of":
        ranges = [(numbers[0], numbers[1])]
    for low, high in ranges:
        if low is not None and high is not None and low > high:
            raise ContractError(f"`{short(written.span.text)}` is empty", "the lower end comes first")
        if (low is not None and low > most) or (high is not None and high < least):
            what = low if written.kind == "one-of" else short(written.span.text)
            raise ContractError(f"`{what}` is impossible for `{type}`", holds)


def _visible(scope: Scope | None, table: str) -> Iterator[str]:
    while scope is not None:
        yield from getattr(scope, table)
        scope = scope.parent


def _spelt(directive: Span) -> str:
    return "ddllint: " + " ".join(directive.text.removeprefix("ddllint:").split())
