"""What the engine observed. Rules turn these into findings.

A value that depends on a failed one fails too, but records nothing. So each mistake gives one fact.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ddllint.base.source import Source, Span
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import Constant, Definition, Field, Scope, Struct
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.semantics.types import IntType, Type


@dataclass(eq=False, repr=False)
class Fact:
    """Something at one place of a program."""

    _site: Site
    _: KW_ONLY
    # If it is in a default, and comes from what a `?` name is bound to: the use that it arose for.
    use: DefaultUse | None = None

    @property
    def span(self) -> Span:
        """Where it is in the source."""
        return self._site.span

    @property
    def path(self) -> str:
        """Where it is in the data, like `lang.rules[7].result`. Empty outside values."""
        return self._site.path

    @property
    def filled_field(self) -> Field | None:
        """The innermost field that the expression here helps to fill."""
        return self._site.field

    @property
    def uneven_fields(self) -> list[Field]:
        """The fields around it that a list with too few or too many items fills, outermost first."""
        return self._site.uneven_fields

    @property
    def owner(self) -> Definition | None:
        """The definition whose value was being worked out."""
        return self._site.task.owner if self._site.task else None

    @property
    def bindings(self) -> list[Constant]:
        """What the `?` names found, if this is in a default that has some."""
        task = self._site.task
        return [constant for constant in task.bound.values() if constant] if task else []


@dataclass(eq=False, repr=False)
class DefaultUse(Fact):
    """The first place in a definition that takes the default of `field`."""

    field: Field


# Files


@dataclass(eq=False, repr=False)
class SyntaxProblem:
    """A syntax error, with the `edits` that repair it.

    They are `certain` if the text can have only one meaning. `opener` is a bracket that was left open.
    """

    span: Span
    message: str
    help: str | None
    edits: tuple[tuple[Span, str], ...]
    certain: bool
    opener: Span | None
    is_limit: bool


@dataclass(eq=False, repr=False)
class OddEscape:
    """The backslashes in one string that start no escape and are dropped, each with the next character."""

    span: Span
    escapes: tuple[Span, ...]
    value: str


@dataclass(eq=False, repr=False)
class FailedPrelude:
    """A prelude that cannot be used, with a `FailedInclude` reason. `span` is where it is asked for."""

    span: Span
    path: str
    reason: str
    detail: str


@dataclass(eq=False, repr=False)
class NoPreludeFound:
    """The file looks as if it needs a prelude, and none is configured or could be inferred.

    `nearest` is the start of the file that came closest, which is `lacking` these types.
    """

    searched: bool
    nearest: Span | None = None
    lacking: tuple[str, ...] = ()


@dataclass(eq=False, repr=False)
class DefinedElsewhere:
    """A missing type is defined in a file that was not inferred as a prelude. `span` is its start."""

    name: str
    span: Span


@dataclass(eq=False, repr=False)
class InferredPrelude:
    """A prelude that nobody has set, and that ddllint has chosen."""

    source: Source
    # Whether a commented-out include names it.
    is_hinted: bool = False


@dataclass(eq=False, repr=False)
class FailedInclude(Fact):
    """`reason` is `missing`, `unmapped`, `unreadable`, `too-large`, `generated` or `foreign`."""

    name: str
    reason: str
    detail: str


@dataclass(eq=False, repr=False)
class UnportableInclude(Fact):
    """An include whose name is absolute, or is spelt otherwise on the disk, as `on_disk`."""

    name: str
    on_disk: str | None


@dataclass(eq=False, repr=False)
class CycleMet(Fact):
    """The engine had to cut a cycle. The graph shows which definitions are in it."""

    kind: Literal["include", "type", "constant"]
    # Whether it is a constant that reads itself.
    is_direct: bool = False


@dataclass(eq=False, repr=False)
class LimitPassed(Fact):
    """The program has more of `what`, or nests it deeper, than `limit` allows."""

    what: Literal["includes", "scopes", "type", "value"]
    limit: int


# Names


@dataclass(eq=False, repr=False)
class Duplicate(Fact):
    """A scope or struct has `name` already, at `first`."""

    name: str
    first: Span


@dataclass(eq=False, repr=False)
class RepeatedInclude(Fact):
    """A file came into one scope twice; `name` is the first definition that it repeats."""

    name: str
    first: Span


@dataclass(eq=False, repr=False)
class UnknownName(Fact):
    """A name in the definition `user` that resolves to nothing of the `wanted` kind."""

    name: str
    wanted: Literal["constant", "type", "cast"]
    user: Definition

    @property
    def owner(self) -> Definition:
        return self.user

    @property
    def missing(self) -> str:
        """The name up to its first part that is not found: `A` for `A#x`, if there is no scope `A`."""
        name = self.name
        while (scope := name.rpartition("#")[0]).strip(".") and not any(names.homes(self.user.scope, name)):
            name = scope
        return name

    def alternatives(self) -> list[str]:
        """Names of the wanted kind that would resolve here."""
        found = names.alternatives(self.user.scope, self.name, self.wanted != "constant")
        return [name for name in found if name != self.user.short_name]

    def similar(self) -> list[str]:
        """The few `alternatives` that could be the closest. It stays fast where there are very many."""
        found = names.alternatives(self.user.scope, self.name, self.wanted != "constant", only_similar=True)
        return [name for name in found if name != self.user.short_name]

    def other_meaning(self) -> Definition | Scope | None:
        """What the name does mean here, though it is not of the wanted kind."""
        scope, name = self.user.scope, self.name
        if isinstance(self.user, Field) and name in self.user.struct.positions:
            return self.user.struct.fields[self.user.struct.positions[name]]
        return (
            names.find_type(scope, name) or names.find_constant(scope, name) or names.find_scope(scope, name)
        )

    def dots_after_scopes(self) -> list[tuple[Span, str]]:
        """Each `.` or `->` that follows a scope, with the name up to the word after it.

        In `Prod.Web.host.port` these are the first two dots, with `Prod#Web` and `Prod#Web#host`.
        """
        return _dots_after_scopes(self._site, self.user.scope, self.name)


def _dots_after_scopes(site: Site, scope: Scope, name: str) -> list[tuple[Span, str]]:
    words, dot = site.unit.tree.tokens.words, site.node.last + 1
    found = []
    while dot + 1 < len(words) and words[dot] in (".", "->") and names.find_scope(scope, name):
        name += f"#{words[dot + 1]}"
        found.append((site.unit.span(dot, dot), name))
        dot += 2
    return found


@dataclass(eq=False, repr=False)
class MisplacedQName(Fact):
    """A `?` name outside a field's default."""

    name: str


@dataclass(eq=False, repr=False)
class Binding(Fact):
    """A use of a default, in which the `?` name at `written` was looked up from `scope`.

    `scope` is the user's own, unless the way to the name leads through a default without `?`:
    that is `fixed_by`.
    """

    name: str
    field: Field
    _written: Site
    user: Definition
    scope: Scope
    constant: Constant | None
    fixed_by: Field | None

    @property
    def written(self) -> Span:
        return self._written.span

    def alternatives(self) -> list[str]:
        """Names of constants that would resolve from `scope`."""
        return list(names.alternatives(self.scope, self.name, False))

    def similar(self) -> list[str]:
        """The few `alternatives` that could be the closest. It stays fast where there are very many."""
        return list(names.alternatives(self.scope, self.name, False, only_similar=True))

    def dots_after_scopes(self) -> list[tuple[Span, str]]:
        """As for an `UnknownName`."""
        return _dots_after_scopes(self._written, self.scope, self.name)


@dataclass(eq=False, repr=False)
class UnboundQName(Fact):
    """A `?` name that finds no constant where its default is used."""

    binding: Binding


@dataclass(eq=False, repr=False)
class CapturedQName(Fact):
    """A `?` name that bound in an outer default's scope, though the user's scope has the constant `own`."""

    binding: Binding
    own: Constant


@dataclass(eq=False, repr=False)
class QNameLookup(Fact):
    """A look-up of `name`, which the default of `field` asks for with `?`.

    It is that `?` name itself, or if `is_plain`, a use of the same name without `?`.
    `passed` has each scope that was searched for it in vain, with the constant that was then found.
    """

    name: str
    field: Field
    passed: Mapping[Scope, Constant]
    is_plain: bool = False


@dataclass(eq=False, repr=False)
class ConfusedScopes(Fact):
    """A use of the default of `field` in a `block` that CCore's reader takes for an earlier one.

    `values` are the default's own value and the one that the reader loads, or None if the reader crashes.
    """

    field: Field
    scope: Scope
    block: Span
    earlier_scope: Scope
    earlier_block: Span
    values: tuple[object, object] | None


@dataclass(eq=False, repr=False)
class UncheckedName(Fact):
    """A name that is not found, and that one of the `absent` generated files may define.

    `unknown` is the fact that it would be without them.
    """

    unknown: UnknownName | UnboundQName
    absent: Set[str]

    @property
    def name_span(self) -> Span:
        """Where the name is written. For a `?` name, `span` is the use of its default."""
        return self.unknown.binding.written if isinstance(self.unknown, UnboundQName) else self.span

    def absolute_names(self) -> list[str]:
        """The names that were tried for it: `#A#x` and `#x`, for `x` in scope `A`."""
        unknown = self.unknown
        if isinstance(unknown, UnboundQName):
            return names.absolute_names(unknown.binding.scope, unknown.binding.name)
        return names.absolute_names(unknown.user.scope, unknown.name)


@dataclass(eq=False, repr=False)
class RepeatedPointerType(Fact):
    """A type that a `{…} *` lists twice. `removable` is the repeat with its comma, if it can safely go."""

    type: Type
    first: Span
    removable: Span | None


# Evaluation that fails


@dataclass(eq=False, repr=False)
class Mismatch(Fact):
    """An expression that does not fit where it stands.

    `found` is its type or its kind, like `list`. `wanted` is a type or a role, like `pointer`.
    """

    found: Type | str
    wanted: Type | str


@dataclass(eq=False, repr=False)
class UnknownField(Fact):
    """A `.` or `->` with a name that the struct lacks."""

    struct: Struct
    name: str


@dataclass(eq=False, repr=False)
class SurplusInitializers(Fact):
    """A positional list with `given` items, for a type that has `room` for fewer."""

    type: Type
    room: int
    given: int


@dataclass(eq=False, repr=False)
class ZeroDivisor(Fact):
    """A division by zero. `exact` is the divisor before it was reduced to `type`."""

    exact: int
    type: IntType | None


@dataclass(eq=False, repr=False)
class IndexTooLarge(Fact):
    """An index or an offset that does not fit a signed integer of `bits` bits."""

    bits: int


@dataclass(eq=False, repr=False)
class OutOfBounds(Fact):
    """An index outside `array`, which is an absolute path. `length` is None for an index below zero."""

    array: str
    index: int
    length: int | None
    is_read: bool


@dataclass(eq=False, repr=False)
class BadPointerArithmetic(Fact):
    """An offset or a difference that the pointers to `places` do not allow."""

    reason: Literal["null", "not-array", "different-arrays", "null-and-not"]
    places: tuple[str, ...]


@dataclass(eq=False, repr=False)
class NullUse(Fact):
    """A null pointer is followed, or a `typeless` one, that of a `{…} *`, is used in any way but a copy."""

    typeless: bool


# Evaluation that succeeds, perhaps not as meant


@dataclass(eq=False, repr=False)
class UnknownInitializer(Fact):
    """An entry of a named list that matches no field. `given` are all the list's names."""

    struct: Struct
    name: str
    given: frozenset[str]


@dataclass(eq=False, repr=False)
class RepeatedInitializer(Fact):
    """An entry that a later one in its list overrides. `removable` is it with its comma."""

    name: str
    winner: Span
    removable: Span | None


@dataclass(eq=False, repr=False)
class Wrapped(Fact):
    """An integer that does not fit `type`, and wraps to `result`. `exact` is None if it is huge."""

    cause: Literal["literal", "arithmetic", "conversion"]
    exact: int | None
    result: int
    type: IntType


@dataclass(eq=False, repr=False)
class LengthBelowZero(Fact):
    """An array's length of `exact`, which wraps round to `result`."""

    exact: int
    result: int


@dataclass(eq=False, repr=False)
class UnsafeRepair(Fact):
    """The `SyntaxProblem` at this span may be the sign of a wrong value, which its repair would hide."""


@dataclass(eq=False, repr=False)
class PaddedNumber(Fact):
    """A decimal literal with a leading zero, taken `as_text` or as a number."""

    value: int
    as_text: bool


@dataclass(eq=False, repr=False)
class JoinedNumbers(Fact):
    """A `+` in a text, which joins the spellings of numbers instead of adding them."""

    parts: tuple[str, ...]


@dataclass(eq=False, repr=False)
class LostFields(Fact):
    """A conversion between structs drops `fields`, which `target` lacks."""

    source: Struct
    target: Struct
    fields: tuple[Field, ...]


@dataclass(eq=False, repr=False)
class MixedEnumerations(Fact):
    """A field of the alias `wanted`, whose constants are `choices`, gets a constant of the alias `given`."""

    field: Field
    wanted: Definition
    choices: Sequence[Constant]
    constant: Constant
    given: Definition


@dataclass(eq=False, repr=False)
class NullStruct(Fact):
    """`null` filled `fields` of a struct."""

    struct: Struct
    fields: Sequence[Field]
