"""Types, and the symbols that have them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..syntax.lexer import Token
from ..syntax.nodes import Function


@dataclass(eq=False)
class Type:
    """`token` is the name in the definition of a user-defined type or a class. `id` is its graph node."""

    name: str
    token: Token | None = None
    id: str = ""
    is_class: bool = False
    # A tuple of an early exercise is stored in place, and needs no `alloc()`.
    is_tuple: bool = False
    # Its own members, without those that it inherits.
    fields: dict[str, Symbol] = field(default_factory=dict)
    methods: dict[str, Symbol] = field(default_factory=dict)
    parent: Type | None = None
    # The numbers that `Hierarchy` gives a class and its descendants; its own is the first.
    subtree: range = range(0)
    # True if an error has hidden the parent of this class or of an ancestor, so that it may inherit anything.
    is_open: bool = False
    # True for a class with no `decl` block, whose methods may use fields that nothing declares.
    lacks_decl: bool = False

    @property
    def is_record(self) -> bool:
        return self.token is not None and not self.is_class

    def self_and_ancestors(self) -> Iterator[Type]:
        """Itself, then its ancestors."""
        each: Type | None = self
        while each:
            yield each
            each = each.parent

    def find_field(self, name: str) -> Symbol | None:
        each = self
        while name not in each.fields and each.parent:
            each = each.parent
        return each.fields.get(name)

    def find_method(self, name: str) -> Symbol | None:
        each = self
        while name not in each.methods and each.parent:
            each = each.parent
        return each.methods.get(name)

    def __str__(self) -> str:
        return f"`{self.name}`" if self.id or self in (INT, STR) else self.name


INT, STR = Type("int"), Type("str")
LOGICAL, NULL, FRESH = Type("a logical expression"), Type("`NULL`"), Type("the result of `alloc()`")
# The specification says that `free` returns NULL, and programs keep its result in an `int`.
STATUS = Type("the result of `free`")
# The result of `exposcall`, which is any value that a variable can hold.
ANY = Type("the result of `exposcall`")
# The error type. It is compatible with every type, so that one mistake is one finding.
UNKNOWN = Type("an unknown type")


def fits(value: Type, wanted: Type) -> bool:
    if value is wanted or UNKNOWN in (value, wanted):
        return True
    if wanted.is_class:
        return (
            value in (NULL, ANY) or value.is_open or (value.is_class and value.subtree[0] in wanted.subtree)
        )
    if wanted.is_record:
        return value in (NULL, FRESH, STATUS, ANY)
    return (value is STATUS and wanted is INT) or (value is ANY and wanted in (INT, STR))


def differ(one: Type, other: Type) -> bool:
    return one is not other and UNKNOWN not in (one, other)


@dataclass(eq=False)
class Symbol:
    """A variable, parameter, field, function or method. The `type` of an array is that of its elements."""

    token: Token
    type: Type
    type_token: Token
    # The type or class that it is a member of.
    container: Type | None = None
    is_array: bool = False
    size: int | None = None
    is_function: bool = False
    # None if errors have left them unknown.
    parameters: list[Symbol] | None = None
    definition: Function | None = None
    used: bool = False
    # True if an error concerns it, or a misspelling may have meant it. It then gets no warning.
    has_error: bool = False

    @property
    def name(self) -> str:
        return self.token.text

    @property
    def id(self) -> str:
        """Its graph node, if it is a global or a member."""
        is_shared = self.container and not self.is_function and self.name in self.container.methods
        name = qualified(self.container, self.name)
        return f"field:{name}" if is_shared else name


def qualified(container: Type | None, name: str) -> str:
    return f"{container.name}.{name}" if container else name
