"""The syntax tree. Runs of operators and of fields are lists, so only nesting makes it deep."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from .lexer import Token

Role = Literal["variable", "parameter", "function", "field", "method", "type"]
Feature = Literal["bare block", "pointer", "tuple", "matrix"]


@dataclass(slots=True, eq=False)
class Node:
    start: int
    end: int


@dataclass(slots=True, eq=False)
class Atom(Node):
    """A number, a string, `NULL` or a name."""

    token: Token


@dataclass(slots=True, eq=False)
class Call(Node):
    """A call of a function, a built-in such as `write`, or a method of `receiver`. Also a statement."""

    name: Token
    arguments: list[Expression]
    receiver: Expression | None = None


@dataclass(slots=True, eq=False)
class New(Node):
    class_name: Token


@dataclass(slots=True, eq=False)
class Index(Node):
    value: Expression


@dataclass(slots=True, eq=False)
class Access(Node):
    """`base` followed by fields and indexes."""

    base: Expression
    steps: list[Token | Index]


@dataclass(slots=True, eq=False)
class Unary(Node):
    operator: Token
    operand: Expression


@dataclass(slots=True, eq=False)
class Chain(Node):
    """Operands joined by operators of one precedence, applied from the left."""

    first: Expression
    rest: list[tuple[Token, Expression]]

    @property
    def operands(self) -> list[Expression]:
        return [self.first, *(operand for _, operand in self.rest)]


Expression = Atom | Call | New | Access | Unary | Chain


@dataclass(slots=True, eq=False)
class Assign(Node):
    target: Expression
    value: Expression


@dataclass(slots=True, eq=False)
class If(Node):
    # None, here and in `While`, after a syntax error.
    condition: Expression | None
    then: list[Statement]
    otherwise: list[Statement]


@dataclass(slots=True, eq=False)
class While(Node):
    condition: Expression | None
    body: list[Statement]
    # `do` or `repeat` for the loops of an early exercise, whose condition follows the body.
    word: str = "while"


@dataclass(slots=True, eq=False)
class Return(Node):
    value: Expression


@dataclass(slots=True, eq=False)
class Word(Node):
    """`break`, `continue` or `breakpoint`."""

    text: str


Statement = Assign | Call | If | While | Return | Word


@dataclass(slots=True, eq=False)
class Declaration:
    """The declaration of a variable, field, parameter or function. `sizes` has an entry for each `[…]`."""

    type: Token
    name: Token
    sizes: list[Token | None] = field(default_factory=list)
    parameters: list[Declaration] | None = None
    is_pointer: bool = False


@dataclass(slots=True, eq=False)
class TypeDefinition:
    name: Token
    fields: list[Declaration]
    is_tuple: bool = False


@dataclass(slots=True, eq=False)
class Function:
    """A function definition. After a syntax error its `header`, or even its `name`, may be None."""

    name: Token | None = None
    header: Declaration | None = None
    locals: list[Declaration] = field(default_factory=list)
    body: list[Statement] = field(default_factory=list)
    closer: Token | None = None
    # Its whole text, and the `begin` of its body.
    extent: Node = field(default_factory=lambda: Node(0, 0))
    opener: Token | None = None
    # True for the statements of an early exercise, which stand in for `main`.
    is_bare: bool = False
    # True if it has a syntax error. Its control flow, and what its body lacks, are then not checked.
    broken: bool = False
    # The words of its declarations that had a syntax error.
    maybe_declared: set[str] = field(default_factory=set)


@dataclass(slots=True, eq=False)
class ClassDefinition:
    """A class. If it is `damaged` by a syntax error, its `name` or its parent may be missing."""

    name: Token | None = None
    parents: list[Token] = field(default_factory=list)
    members: list[Declaration] = field(default_factory=list)
    methods: list[Function] = field(default_factory=list)
    damaged: bool = False
    has_decl: bool = False


@dataclass(slots=True, frozen=True)
class UnnamedDeclaration:
    """A declaration without a usable name. `word` is the invalid name that it declares instead, if any."""

    role: Role
    # The function of a local, or the type of a field.
    scope: Function | str | None = None
    word: str = ""


@dataclass(slots=True, eq=False)
class Tree:
    tokens: list[Token]
    types: list[TypeDefinition] = field(default_factory=list)
    has_classes: bool = False
    classes: list[ClassDefinition] = field(default_factory=list)
    globals: list[Declaration] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)
    # The words of text outside functions that had a syntax error: each may have been declared there.
    maybe_declared: set[str] = field(default_factory=set)
    # The words of any text that had a syntax error: each may have been used there.
    maybe_used: set[str] = field(default_factory=set)
    # Keywords used as names. Each is reported as that alone.
    bad_names: set[str] = field(default_factory=set)
    unnamed: list[UnnamedDeclaration] = field(default_factory=list)
    # The number of arguments of each call whose name may be missing because of a syntax error.
    unnamed_calls: list[int] = field(default_factory=list)
    # Each use of what only the course's early exercises have, with the graph node that it is in.
    features: dict[Feature, list[tuple[Token, str | None]]] = field(default_factory=dict)
    # The expressions that are written in round brackets.
    bracketed: set[Expression] = field(default_factory=set)
    # True if the end of the file was not read, so that anything may be there.
    truncated: bool = False
    # Where each definition, declaration and statement starts and ends.
    items: dict[int, int] = field(default_factory=dict)
