"""Looks up the names that a function's body uses."""

from itertools import chain

from ..facts import Kind
from ..syntax.lexer import Token
from ..syntax.nodes import Node, Role
from .model import Body, Model, Symbol, Type, suggestion

_BUILT_IN = ("read", "write", "initialize", "alloc", "free", "exposcall")


class NameChecker:
    def __init__(self, model: Model, body: Body) -> None:
        self.model = model
        self.body = body
        # What was found missing. Each is reported once in a function.
        self._missing: set[str] = set()

    def report(
        self,
        kind: Kind,
        place: Token | Node,
        message: str,
        help: str | None = None,
        see: Symbol | None = None,
    ) -> None:
        declared = (see.token, f"`{see.name}` is declared") if see else None
        self.model.report(kind, place, message, self.body.name, help, declared)

    def is_declared(self, name: str) -> bool:
        return name in self.body.scope or name in self.model.globals

    def variable(self, token: Token) -> Symbol | None:
        name, body = token.text, self.body
        symbol = body.scope.get(name)
        if symbol is None and name not in body.function.lost:
            symbol = self._global(token) or self._undeclared(token, is_call=False)
        if symbol:
            symbol.used = True
        return symbol

    def callee(self, token: Token) -> Symbol | None:
        """A local hides no function: compilers look up a call among the globals."""
        known = self.model.globals.get(token.text)
        return self._global(token) if known and known.is_function else self._not_a_function(token)

    def _not_a_function(self, token: Token) -> Symbol | None:
        return self.variable(token) if self.is_declared(token.text) else self._undeclared(token, is_call=True)

    def _global(self, token: Token) -> Symbol | None:
        symbol = self.model.globals.get(token.text)
        if symbol:
            self.body.needs.setdefault(("calls" if symbol.is_function else "uses", symbol.name), token)
        return symbol

    def _undeclared(self, token: Token, is_call: bool) -> Symbol | None:
        name, model, body = token.text, self.model, self.body
        is_lost = name in model.tree.lost and name not in model.tree.bad_names
        if name in self._missing or is_lost or name in body.function.lost:
            return None
        self._missing.add(name)
        symbols = chain(body.scope.values(), model.globals.values())
        names = (symbol.name for symbol in symbols if symbol.is_function == is_call)
        meant = model.misspelt[name] = model.similar(name, chain(names, _BUILT_IN if is_call else ["NULL"]))
        if symbol := body.scope.get(meant or "") or model.globals.get(meant or ""):
            symbol.doubtful = True
        body.needs.setdefault(("calls" if is_call else "uses", f"?{name}"), token)
        what: Role = "function" if is_call else "variable"
        if name not in model.tree.bad_names:
            self.report("undeclared-name", token, f"the {what} `{name}` is not declared", suggestion(meant))
            model.note_unresolved(what, body.function, name, meant)
        return None

    def field(self, record: Type, token: Token) -> Symbol | None:
        symbol, node = record.fields.get(token.text), f"{record.name}.{token.text}"
        if symbol:
            self.body.needs.setdefault(("uses", node), token)
        elif node not in self._missing and token.text not in self.model.tree.lost:
            self._missing.add(node)
            meant = self.model.similar(token.text, record.fields)
            self.report("no-such-field", token, f"{record} has no field `{token.text}`", suggestion(meant))
            self.model.note_unresolved("field", record.name, token.text, meant)
        return symbol
