"""Looks up the names that a function's body uses."""

from collections import ChainMap
from itertools import chain

from ddllint.plugin import Fix

from ..facts import Kind
from ..syntax.lexer import Token
from ..syntax.nodes import Atom, Call, Node, Role
from ..syntax.walk import walk
from .model import Body, Model
from .spelling import suggestion
from .symbols import Symbol

_BUILT_IN = ("read", "write", "initialize", "alloc", "free", "exposcall")
_CLASS_CALLS = ("new", "delete")


class NameChecker:
    def __init__(self, model: Model, body: Body) -> None:
        self.model = model
        self.body = body
        self._reported: set[str] = set()

    def report(
        self,
        kind: Kind,
        place: Token | Node,
        message: str,
        help: str | None = None,
        see: Symbol | None = None,
        group: str | None = None,
        fix: Fix | None = None,
    ) -> None:
        declared = (see.token, f"`{see.name}` is declared") if see else None
        self.model.report(kind, place, message, self.body.name, help, declared, group, fix)

    def is_first(self, subject: str) -> bool:
        """Whether this function has had no report about `subject` yet. The caller then makes one."""
        is_first = subject not in self._reported
        self._reported.add(subject)
        return is_first

    def is_self(self, token: Token) -> bool:
        return token.text == "self" and self.model.tree.has_classes and not self._is_declared("self")

    def is_class_name(self, token: Token) -> bool:
        named = self.model.types.get(token.text)
        return bool(named and named.is_class) and not self._is_declared(token.text)

    def _is_declared(self, name: str) -> bool:
        return name in self.body.scope or name in self.model.globals

    def variable(self, token: Token) -> Symbol | None:
        name, body = token.text, self.body
        symbol = body.scope.get(name)
        if symbol is None and name not in body.function.maybe_declared:
            symbol = self._look_up_outside(token, is_call=False)
        if symbol:
            symbol.used = True
        return symbol

    def callee(self, token: Token) -> Symbol | None:
        """A local hides no function: compilers look up a call among the globals."""
        known = self.model.globals.get(token.text)
        is_local = token.text in self.body.scope and not (known and known.is_function)
        return self.variable(token) if is_local else self._look_up_outside(token, is_call=True)

    def _look_up_outside(self, token: Token, is_call: bool) -> Symbol | None:
        """Look a name up outside the function."""
        name, container = token.text, self.body.container
        symbol = self.model.globals.get(name)
        member = container and (container.find_method(name) if is_call else container.find_field(name))
        if member:
            self._without_self(token, member)
            return None
        if symbol is None:
            self._undeclared(token, is_call)
            return None
        self.body.dependencies.setdefault(("calls" if symbol.is_function else "uses", symbol.name), token)
        if container is None:
            return symbol
        if self.is_first(name):
            what = f"call the global function `{name}`" if symbol.is_function else f"use the global `{name}`"
            advice = (
                "a method sees only its parameters, its locals and, through `self`, the members of its class"
            )
            self.report("global-in-method", token, f"a method cannot {what}", advice, symbol, group=name)
            self.model.note_unresolved("variable", self.body.function, name, None)
        symbol.used = True
        return None

    def _without_self(self, token: Token, member: Symbol) -> None:
        name, what = member.name, "method" if member.is_function else "field"
        member.has_error = True
        if self.is_first(name):
            message = f"the {what} `{name}` can be reached only through `self`"
            self.report("undeclared-name", token, message, f"write `self.{name}`", member, group=member.id)
            self.model.note_unresolved("variable", self.body.function, name, None)

    def _undeclared(self, token: Token, is_call: bool) -> None:
        name, model, body = token.text, self.model, self.body
        is_maybe_declared = name in model.tree.maybe_declared and name not in model.tree.bad_names
        if is_maybe_declared or name in body.function.maybe_declared or not self.is_first(name):
            return
        visible = body.scope if body.container else ChainMap(body.scope, model.globals)
        names = (symbol.name for symbol in visible.values() if symbol.is_function == is_call)
        words = list(_BUILT_IN) if is_call else ["NULL"]
        if is_call and model.tree.has_classes:
            words += _CLASS_CALLS
        if body.container:
            words.append("self")
        suggested = model.misspelt[name] = model.similar(name, chain(names, words))
        if symbol := visible.get(suggested or ""):
            symbol.has_error = True
        body.dependencies.setdefault(("calls" if is_call else "uses", f"?{name}"), token)
        what: Role = "function" if is_call else "variable"
        if name not in model.tree.bad_names:
            message = f"the {what} `{name}` is not declared"
            advice, fix = self._advice(token, is_call, suggested)
            self.report("undeclared-name", token, message, advice, group=name, fix=fix)
            model.note_unresolved(what, body.function, name, suggested)

    def _advice(self, token: Token, is_call: bool, suggested: str | None) -> tuple[str | None, Fix | None]:
        if self.is_class_name(token):
            return f"`{token.text}` is a class; `new({token.text})` makes an object", None
        if token.text == "this" and self.body.container:
            suggested = "self"
        if suggested is None:
            return None, None
        return suggestion(suggested), self.model.respelling(self._uses(token.text, is_call), suggested)

    def _uses(self, name: str, is_call: bool) -> list[Token]:
        """Where this function calls `name`, or else where it uses it as a variable."""
        nodes = [node for node, _ in walk(self.body.function.body)]
        if is_call:
            tokens = [node.name for node in nodes if isinstance(node, Call) and node.receiver is None]
        else:
            tokens = [node.token for node in nodes if isinstance(node, Atom)]
        return [token for token in tokens if token.text == name]
