"""Makes symbols of the declarations of variables, fields and parameters, and puts them in scopes."""

from ..syntax.lexer import Token
from ..syntax.nodes import Declaration
from .constants import integer
from .model import Model
from .symbols import UNKNOWN, Symbol, Type, qualified


class Declarer:
    def __init__(self, model: Model) -> None:
        self.model = model
        # The (function, name) pairs already reported, since a definition repeats the errors of its
        # declaration.
        self._reported: set[tuple[str | None, str]] = set()

    def _is_new(self, owner: str | None, name: str) -> bool:
        is_new = (owner, name) not in self._reported
        self._reported.add((owner, name))
        return is_new

    def type_of(self, declaration: Declaration, owner: str | None, role: str | None) -> Type:
        """`role` says what is declared, if it is not a global variable."""
        found = self.model.named_type(declaration.type, owner)
        if found.is_class and role not in (None, "a field") and self._is_new(owner, f"{role} {found}"):
            name = f"`{declaration.name.text}`"
            subject = f"{name} returns" if role == "a result" else f"{name} is {role} of"
            message = f"{subject} the class {found}, but only a global or a field can hold an object"
            self.model.report("misplaced-object", declaration.type, message, owner, group=found.name)
        return UNKNOWN if declaration.is_pointer else found

    def variable(self, declaration: Declaration, owner: str | None, role: str | None) -> Symbol:
        name, sizes = declaration.name, declaration.sizes
        symbol = Symbol(name, self.type_of(declaration, owner, role), declaration.type)
        if name.text == "self" and self.model.tree.has_classes:  # Its uses may mean the object.
            symbol.type = UNKNOWN
        if not sizes:
            return symbol
        if len(sizes) > 1:
            reason = None  # The parser has already reported this.
        elif role:
            reason = f"is {role}, and only a global can be an array"
        elif symbol.type.token and not symbol.type.is_tuple:
            reason = f"is an array of {symbol.type}, and an array can hold only `int` or `str`"
        else:
            symbol.is_array = True
            symbol.size = integer(sizes[0]) if sizes[0] else None
            return symbol
        if reason and self._is_new(owner, name.text):
            self.model.report("invalid-array", name, f"`{name.text}` {reason}", owner)
        symbol.type, symbol.has_error = UNKNOWN, True
        return symbol

    def field(
        self, declaration: Declaration, container: Type, fields: dict[str, Symbol], head: Token | None
    ) -> None:
        """`head` is the name of the definition that the field is in."""
        owner = qualified(container, declaration.name.text)
        symbol = self.variable(declaration, owner, "a field")
        symbol.container = container
        self.add(fields, symbol, f"{container} already has a field `{symbol.name}`", owner)
        later = symbol.type.token
        if container.is_class and not symbol.type.is_class:
            return  # A `type` block that comes too late is a syntax error.
        if later and head and later.start > head.start and self._is_new(container.id, later.text):
            advice = "only a class can hold an object"
            if container.is_class or not symbol.type.is_class:
                advice = f"define `{later.text}` before {container}"
            self.model.report(
                "forward-type",
                declaration.type,
                f"the field `{owner}` has the type `{later.text}`, which is defined later",
                owner,
                advice,
                (later, f"`{later.text}` is defined"),
            )

    def parameters(self, declaration: Declaration, owner: str) -> tuple[list[Symbol], dict[str, Symbol]]:
        symbols = [self.variable(each, owner, "a parameter") for each in declaration.parameters or ()]
        scope: dict[str, Symbol] = {}
        for symbol in symbols:
            is_new = symbol.name in scope and self._is_new(owner, symbol.name)
            message = f"`{owner}` already has a parameter `{symbol.name}`" if is_new else ""
            self.add(scope, symbol, message, owner)
        return symbols, scope

    def duplicate(
        self, name: Token, first: Token, message: str, owner: str | None, help: str | None = None
    ) -> None:
        self.model.report(
            "duplicate-name", name, message, owner, help, (first, f"`{first.text}` first appears")
        )

    def add(self, scope: dict[str, Symbol], symbol: Symbol, message: str, owner: str | None) -> None:
        """A second symbol of a name is reported with `message`, unless that is empty."""
        first = scope.setdefault(symbol.name, symbol)
        if first is symbol:
            return
        if message:
            advice = "there is no overloading" if symbol.container and symbol.is_function else None
            self.duplicate(symbol.token, first.token, message, owner, advice)
        # Either may be the one that was meant, so only what they share is kept.
        first.has_error = True
        if _shape(first) != _shape(symbol):
            first.type, first.is_array = UNKNOWN, False
        first.is_function |= symbol.is_function
        first.size = first.parameters = None


def _shape(symbol: Symbol) -> tuple[Type, bool, bool]:
    return symbol.type, symbol.is_array, symbol.is_function
