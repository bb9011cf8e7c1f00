"""The names of a program, and what the checker learns about them."""

from __future__ import annotations

from dataclasses import dataclass, field

from ddllint.plugin import Related, Source, Span

from ..facts import Kind, Problem
from ..syntax.keywords import TYPE_ALIASES
from ..syntax.lexer import Token, quoted
from ..syntax.nodes import Atom, Call, Expression, Function, Node, Role, Tree
from .hierarchy import Hierarchy
from .spelling import Speller, suggestion
from .symbols import INT, STR, UNKNOWN, Symbol, Type

_BASIC = {"int": INT, "str": STR}


@dataclass(eq=False)
class Body:
    """The definition of a function, or of a method of `holder`, with its scope. `name` is its graph node."""

    function: Function
    name: str | None
    holder: Type | None
    result: Type
    parameters: list[Symbol]
    scope: dict[str, Symbol]
    # Where it first uses each thing: (edge kind, graph node).
    needs: dict[tuple[str, str], Token] = field(default_factory=dict)
    # Where it first calls each method through each class. Any override below that class may run.
    dispatches: dict[tuple[Type, str], Token] = field(default_factory=dict)
    # What needs the heap, and how a message calls it.
    heap_uses: list[tuple[Node, str]] = field(default_factory=list)
    initializes: bool = False


@dataclass(eq=False, slots=True)
class Unresolved:
    """A name that was reported as not declared. `meant` is a declared one that it resembles."""

    role: Role
    scope: Function | str | None
    name: str
    meant: str | None
    problem: Problem


class Model:
    def __init__(self, source: Source, tree: Tree) -> None:
        self.source = source
        self.tree = tree
        self.problems: list[Problem] = []
        self.types: dict[str, Type] = {}
        self.classes: list[Type] = []
        self.hierarchy = Hierarchy([])
        self.globals: dict[str, Symbol] = {}
        self.bodies: list[Body] = []
        # The expressions whose value is known. A logical one is 0 or 1.
        self.constants: dict[Expression, int] = {}
        # The functions or methods that each call may run.
        self.callees: dict[Call, tuple[str, ...]] = {}
        # The calls whose method an error has left open, each with the type of its receiver.
        self.unsure_calls: list[tuple[Body, Type, Call]] = []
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
    ) -> None:
        related = (Related(self.span(see[0]), see[1]),) if see else ()
        self.problems.append(
            Problem(kind, self.span(place), message, owner=owner, help=help, related=related, group=group)
        )

    def note_unresolved(self, role: Role, scope: Function | str | None, name: str, meant: str | None) -> None:
        """Say which name the last report was about, since a syntax error may have cost its declaration."""
        self.unresolved.append(Unresolved(role, scope, name, meant, self.problems[-1]))

    def functions(self) -> dict[str, Symbol]:
        """Every function and method but `main`, by its graph node."""
        methods = (method for holder in self.classes for method in holder.methods.values())
        return {symbol.id: symbol for symbol in (*methods, *self.globals.values()) if symbol.is_function}

    def named_type(self, token: Token, owner: str | None, wants_class: bool = False) -> Type:
        """The type that a name stands for. One that stands for none is reported once."""
        name = token.text
        found = self.types.get(name) or _BASIC.get(TYPE_ALIASES.get(name, name))
        if found or name in self._unknown_types or name in self.tree.lost:
            return found or UNKNOWN
        self._unknown_types.add(name)
        if wants_class:
            meant = self.similar(name, (each.name for each in self.classes))
            self.report("unknown-type", token, f"there is no class `{name}`", owner, suggestion(meant))
        else:
            meant = "str" if name == "char" else self.similar(name, [*_BASIC, *self.types, *TYPE_ALIASES])
            defined = "a class, " * self.tree.has_classes + "or defined between `type` and `endtype`"
            advice = suggestion(meant) or f"a type is `int`, `str`, {defined}"
            self.report("unknown-type", token, f"there is no type `{name}`", owner, advice)
        self.note_unresolved("type", None, name, meant)
        return UNKNOWN

    def is_null(self, node: Expression, body: Body) -> bool:
        """`null` is no keyword, so a program may also have a variable of that name."""
        word = node.token.text if isinstance(node, Atom) else ""
        return word in ("NULL", "null") and word not in body.scope and word not in self.globals
