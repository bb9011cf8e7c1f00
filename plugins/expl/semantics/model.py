"""The names of a program, and what the checker learns about them."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise

from ddllint.plugin import Edit, Fix, Related, Source, Span

from ..facts import Kind, Problem
from ..syntax.keywords import TYPE_ALIASES
from ..syntax.lexer import NAME, Token, quoted
from ..syntax.nodes import Atom, Call, Expression, Function, Node, Role, Tree
from .hierarchy import Hierarchy
from .spelling import Speller, suggestion
from .symbols import INT, STR, UNKNOWN, Symbol, Type

_BASIC = {"int": INT, "str": STR}


@dataclass(eq=False)
class Body:
    """A function, or a method of `container`, with its scope. `name` is its graph node."""

    function: Function
    name: str | None
    container: Type | None
    result: Type
    parameters: list[Symbol]
    scope: dict[str, Symbol]
    # The first use of each dependency, by (edge kind, graph node).
    dependencies: dict[tuple[str, str], Token] = field(default_factory=dict)
    # Where it first calls each method through each class. Any override below that class may run.
    dispatches: dict[tuple[Type, str], Token] = field(default_factory=dict)
    # The nodes that need the heap, each with its name for messages.
    heap_uses: list[tuple[Node, str]] = field(default_factory=list)
    initializes: bool = False


@dataclass(eq=False, slots=True)
class Unresolved:
    """A name that was reported as not declared. `suggested` is a declared one that it resembles."""

    role: Role
    scope: Function | str | None
    name: str
    suggested: str | None
    problem: Problem


class Model:
    def __init__(self, source: Source, tree: Tree, has_syntax_errors: bool) -> None:
        self.source = source
        self.tree = tree
        self.has_syntax_errors = has_syntax_errors
        self.problems: list[Problem] = []
        self.types: dict[str, Type] = {}
        self.classes: list[Type] = []
        self.hierarchy = Hierarchy([])
        self.globals: dict[str, Symbol] = {}
        self.bodies: list[Body] = []
        # The expressions whose value is known. A logical one is 0 or 1.
        self.constants: dict[Expression, int] = {}
        self.expression_types: dict[Expression, Type] = {}
        # The functions or methods that each call may run.
        self.callees: dict[Call, tuple[str, ...]] = {}
        # The calls whose method is unknown because of an error, each with the type of its receiver.
        self.unresolved_calls: list[tuple[Body, Type, Call]] = []
        # The names that were reported as undeclared, and the names that they resemble.
        self.misspelt: dict[str, str | None] = {}
        self.unresolved: list[Unresolved] = []
        self.similar = Speller().similar
        self._unknown_types: set[str] = set()

    def span(self, place: Token | Node) -> Span:
        return self.source.span(place.start, place.end)

    def quote(self, place: Token | Node) -> str:
        return quoted(self.source.text[place.start : min(place.end, place.start + 400)])

    def report(
        self,
        kind: Kind,
        place: Token | Node,
        message: str,
        owner: str | None,
        help: str | None = None,
        see: tuple[Token, str] | None = None,
        group: str | None = None,
        fix: Fix | None = None,
    ) -> None:
        related = (Related(self.span(see[0]), see[1]),) if see else ()
        self.problems.append(Problem(kind, self.span(place), message, owner, help, related, (), fix, group))

    def respelling(self, tokens: list[Token], suggested: str | None) -> Fix | None:
        """The unsafe fix that writes a suggested name in place of these."""
        if suggested is None:
            return None
        edits = tuple(Edit(self.span(token), suggested) for token in tokens)
        return Fix(f"Replace with `{suggested}`", edits, interleave=True)

    def note_unresolved(
        self, role: Role, scope: Function | str | None, name: str, suggested: str | None
    ) -> None:
        """Record the name in the last problem, since a syntax error may have hidden its declaration."""
        self.unresolved.append(Unresolved(role, scope, name, suggested, self.problems[-1]))

    def functions(self) -> dict[str, Symbol]:
        """Every function and method but `main`, by its graph node."""
        methods = (method for container in self.classes for method in container.methods.values())
        return {symbol.id: symbol for symbol in (*methods, *self.globals.values()) if symbol.is_function}

    def named_type(self, token: Token, owner: str | None, wants_class: bool = False) -> Type:
        """The type with this name. An unknown name is reported once."""
        name = token.text
        found = self.types.get(name) or _BASIC.get(TYPE_ALIASES.get(name, name))
        if found or name in self._unknown_types or name in self.tree.maybe_declared:
            return found or UNKNOWN
        self._unknown_types.add(name)
        if wants_class:
            suggested = self.similar(name, (each.name for each in self.classes))
            message, advice = f"there is no class `{name}`", suggestion(suggested)
        else:
            suggested = "str" if name == "char" else self.similar(name, [*_BASIC, *self.types, *TYPE_ALIASES])
            kinds = "`int`, `str`, a class" if self.tree.has_classes else "`int`, `str`"
            message = f"there is no type `{name}`"
            advice = suggestion(suggested) or f"a type is {kinds}, or defined between `type` and `endtype`"
        fix = self.respelling(self._uses_as_type(token), suggested) if suggested else None
        self.report("unknown-type", token, message, owner, advice, fix=fix)
        self.note_unresolved("type", None, name, suggested)
        return UNKNOWN

    def _uses_as_type(self, first: Token) -> list[Token]:
        """`first`, and each place where the same word starts a declaration."""
        uses = [first]
        for token, following in pairwise(self.tree.tokens):
            if token.text == first.text and token is not first and following.kind == NAME:
                uses.append(token)
        return uses

    def is_null(self, node: Expression, body: Body) -> bool:
        """`null` is no keyword, so a program may also have a variable of that name."""
        word = node.token.text if isinstance(node, Atom) else ""
        return word in ("NULL", "null") and word not in body.scope and word not in self.globals
