"""The types and names of a program, and what the checker learns about them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from ddllint.plugin import Related, Source, Span, closest

from ..facts import Kind, Problem
from ..syntax.lexer import Token, short
from ..syntax.nodes import Atom, Expression, Function, Node, Role, Tree

# A search for a similar name reads every name, so a file full of mistakes gets only so many.
_SUGGESTIONS = 100


@dataclass(eq=False)
class Type:
    """`token` is the name in the definition of a user-defined type. `id` is its graph node."""

    name: str
    token: Token | None = None
    id: str = ""
    fields: dict[str, Symbol] = field(default_factory=dict)

    @property
    def is_record(self) -> bool:
        return self.token is not None

    def __str__(self) -> str:
        return f"`{self.name}`" if self.id or self in (INT, STR) else self.name


INT, STR = Type("int"), Type("str")
LOGICAL, NULL, FRESH = Type("a logical expression"), Type("`NULL`"), Type("the result of `alloc()`")
# The specification says that `free` returns NULL, and programs keep its result in an `int`.
STATUS = Type("the result of `free`")
# The result of `exposcall`, which is any value that a variable can hold.
ANY = Type("the result of `exposcall`")
# What has had an error. It fits everywhere, so that one mistake is one finding.
UNKNOWN = Type("an unknown type")


def fits(value: Type, wanted: Type) -> bool:
    if value is wanted or UNKNOWN in (value, wanted):
        return True
    if wanted.is_record:
        return value in (NULL, FRESH, STATUS, ANY)
    return (value is STATUS and wanted is INT) or (value is ANY and wanted in (INT, STR))


@dataclass(eq=False)
class Symbol:
    """A variable, parameter, field or function. The `type` of an array is that of its elements."""

    token: Token
    type: Type
    type_token: Token
    is_array: bool = False
    size: int | None = None
    is_function: bool = False
    # None where errors leave them in doubt.
    parameters: list[Symbol] | None = None
    definition: Function | None = None
    used: bool = False
    # True if an error concerns it, or a misspelling may have meant it. It then gets no warning.
    doubtful: bool = False

    @property
    def name(self) -> str:
        return self.token.text


@dataclass(eq=False)
class Body:
    """A function definition with its scope."""

    function: Function
    name: str | None
    result: Type
    parameters: list[Symbol]
    scope: dict[str, Symbol]
    # Where it first uses each thing: (edge kind, graph node).
    needs: dict[tuple[str, str], Token] = field(default_factory=dict)
    allocations: list[Node] = field(default_factory=list)
    initializes: bool = False


@dataclass(eq=False, slots=True)
class Unresolved:
    """A name that was reported as not declared. `has_match` if it resembles one that is."""

    role: Role
    scope: Function | str | None
    name: str
    has_match: bool
    problem: Problem


class Model:
    def __init__(self, source: Source, tree: Tree) -> None:
        self.source = source
        self.tree = tree
        self.problems: list[Problem] = []
        self.types: dict[str, Type] = {}
        self.globals: dict[str, Symbol] = {}
        self.bodies: list[Body] = []
        # The expressions whose value is known. A logical one is 0 or 1.
        self.constants: dict[Expression, int] = {}
        # The names that were reported as undeclared, and the names that they resemble.
        self.misspelt: dict[str, str | None] = {}
        self.unresolved: list[Unresolved] = []
        self._suggestions = 0

    def span(self, place: Token | Node) -> Span:
        return self.source.span(place.start, place.end)

    def quote(self, place: Token | Node) -> str:
        return f"`{short(self.source.text[place.start : min(place.end, place.start + 200)])}`"

    def report(
        self,
        kind: Kind,
        place: Token | Node,
        message: str,
        owner: str | None,
        help: str | None = None,
        see: tuple[Token, str] | None = None,
    ) -> None:
        related = (Related(self.span(see[0]), see[1]),) if see else ()
        self.problems.append(
            Problem(kind, self.span(place), message, owner=owner, help=help, related=related)
        )

    def note_unresolved(self, role: Role, scope: Function | str | None, name: str, meant: str | None) -> None:
        """Say which name the last report was about, since a syntax error may have cost its declaration."""
        self.unresolved.append(Unresolved(role, scope, name, meant is not None, self.problems[-1]))

    def is_null(self, node: Expression, body: Body) -> bool:
        """`null` is no keyword, so a program may also have a variable of that name."""
        word = node.token.text if isinstance(node, Atom) else ""
        return word in ("NULL", "null") and word not in body.scope and word not in self.globals

    def similar(self, name: str, candidates: Iterable[str]) -> str | None:
        self._suggestions += 1
        if self._suggestions > _SUGGESTIONS or len(name) >= 100:
            return None
        names = list(candidates)
        return closest(name, names) or next((each for each in names if _one_letter_apart(name, each)), None)


def _one_letter_apart(one: str, other: str) -> bool:
    """Finds the slips in names that are too short for `closest`, such as `ii` for `i`."""
    brief, long = sorted((one, other), key=len)
    return len(long) == len(brief) + 1 and any(long[:at] + long[at + 1 :] == brief for at in range(len(long)))


def suggestion(name: str | None) -> str | None:
    return f"did you mean `{name}`?" if name else None


def integer(token: Token) -> int | None:
    """The value of a number, unless it is too long to be worth working with."""
    digits = token.text.lstrip("0") or "0"
    return int(digits) if len(digits) <= 100 else None
