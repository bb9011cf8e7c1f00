"""Finds the symbol of every name in a program, and the names that fit at a cursor.

It reads tokens and not statements, since the statement that is being typed does not parse.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from ddllint.plugin import Span
from ddllint.plugin.editor import Symbol, SymbolKind

from ..semantics import symbols as semantic
from ..semantics.model import Body, Model
from ..semantics.symbols import Type
from ..syntax.lexer import NAME, STRING, Token, comments
from .declarations import Declared

_SELECTORS = (".", "->")


class Resolver:
    def __init__(self, model: Model) -> None:
        self._model, self._tokens = model, model.tree.tokens
        self._bodies = sorted(model.bodies, key=lambda body: body.function.extent.start)
        self.declared = Declared(model)
        # The type or class of the expression that ends with the token of each index, if it has one.
        self._types: dict[int, Type | None] = {}
        self.occurrences = list(self._resolve())

    def _resolve(self) -> Iterator[tuple[Span, Symbol]]:
        openers: list[int] = []
        for at, token in enumerate(self._tokens):
            if token.kind in ("(", "["):
                openers.append(at)
            elif token.kind in (")", "]") and openers:
                before = openers.pop() - 1
                is_group = token.kind == ")" and self._tokens[before].kind != NAME
                self._types[at] = self._types.get(at - 1 if is_group else before)
            elif token.kind == NAME and (symbol := self._symbol(at)):
                yield self._model.span(token), symbol

    def _symbol(self, at: int) -> Symbol | None:
        token, declared = self._tokens[at], self.declared.symbols
        body = self._body_at(token.start)
        if token.text == "self" and body and body.container:
            self._types[at] = body.container
            own = self._type_symbol(body.container)
            about = "The object that the method is called on"
            return own and Symbol(own.span, SymbolKind.KEYWORD, None, None, (), f"{own.name} self", about)
        is_type = token in self.declared.type_names or (at > 1 and self._tokens[at - 2].kind == "new")
        if is_type and token not in declared:
            return self._type_symbol(self._model.types.get(token.text))
        found = self._look_up(at, body)
        if found:
            self._types[at] = self._model.types.get(found.type_token.text)
        return declared.get(token) or (declared.get(found.token) if found else None)

    def _type_symbol(self, named: Type | None) -> Symbol | None:
        return self.declared.symbols.get(named.token) if named and named.token else None

    def _look_up(self, at: int, body: Body | None) -> semantic.Symbol | None:
        name, is_call = self._tokens[at].text, self._tokens[at + 1].kind == "("
        if self._tokens[at - 1].text in _SELECTORS:
            return _member(self._types.get(at - 2), name, is_call)
        if body is None:
            return None
        # A member without `self`, or a global in a method, is an error, but it is clear what it means.
        outer = _member(body.container, name, is_call) or self._model.globals.get(name)
        return outer if is_call and outer and outer.is_function else body.scope.get(name, outer)

    def _body_at(self, offset: int) -> Body | None:
        index = bisect_right(self._bodies, offset, key=lambda body: body.function.extent.start) - 1
        if index < 0 or offset > self._bodies[index].function.extent.end:
            return None
        return self._bodies[index]

    def candidates(self, offset: int) -> list[Symbol]:
        at = bisect_left(self._tokens, offset, key=lambda token: token.start, hi=len(self._tokens) - 1) - 1
        if at < 0 or self._is_in_text(self._tokens[at], offset):
            return []
        if offset <= self._tokens[at].end and self._tokens[at].text.isidentifier():
            at -= 1  # That word is the one being typed.
        body = self._body_at(offset)
        if self._tokens[at].text in _SELECTORS:
            names = [member.token for member in _reachable_members(self._types.get(at - 1), body)]
        else:
            names = self._visible(body, wants_class=self._tokens[at - 1].kind == "new")
        return [self.declared.symbols[name] for name in names if name in self.declared.symbols]

    def _is_in_text(self, before: Token, offset: int) -> bool:
        """Whether an offset is in a string or a comment. `before` is the last token that starts before it."""
        text = self._model.source.text
        # A string with no closing quote, like a `//` comment, still holds the offset at its end.
        is_inside = offset < before.end or (offset == before.end and before.kind != STRING)
        if before.text.startswith('"') and is_inside:
            return True
        return any(
            start < offset < end or (offset == end and text[start + 1] != "*")
            for start, end in comments(text)
        )

    def _visible(self, body: Body | None, wants_class: bool) -> list[Token]:
        types = [
            each.token
            for each in self._model.types.values()
            if each.token and (each.is_class or not wants_class)
        ]
        if body is None or wants_class:
            return types
        visible = body.scope if body.container else self._model.globals | body.scope
        return [*(symbol.token for symbol in visible.values()), *types]


def _member(container: Type | None, name: str, is_call: bool) -> semantic.Symbol | None:
    if container is None:
        return None
    method, field = container.find_method(name), container.find_field(name)
    return (method or field) if is_call else (field or method)


def _reachable_members(container: Type | None, body: Body | None) -> list[semantic.Symbol]:
    """Its own and inherited members, without overridden methods and the fields that are private here."""
    if container is None:
        return []
    own = set(body.container.self_and_ancestors()) if body and body.container else set()
    members: dict[tuple[str, bool], semantic.Symbol] = {}
    for each in container.self_and_ancestors():
        reachable = list(each.fields.values()) if each in own or not each.is_class else []
        for member in (*reachable, *each.methods.values()):
            members.setdefault((member.name, member.is_function), member)
    return list(members.values())
