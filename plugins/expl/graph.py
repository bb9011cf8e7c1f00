"""Builds the graph of an ExpL program. docs/expl.md lists its nodes and edges."""

from __future__ import annotations

import networkx as nx

from .semantics.model import Body, Model
from .semantics.symbols import Symbol, Type
from .syntax.lexer import Token


def build_graph(model: Model) -> nx.MultiDiGraph[str]:
    builder = _Builder(model)
    builder.add_types()
    builder.add_globals()
    for body in model.bodies:
        builder.add_function(body)
    for body in model.bodies:
        builder.add_dependencies(body)
    return builder.graph


class _Builder:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
        self.defined: set[str] = set()

    def _node(self, name: str, kind: str, token: Token, **more: str) -> None:
        self.graph.add_node(name, kind=kind, label=token.text, span=self.model.span(token), **more)

    def _edge(self, user: str, used: str, kind: str, token: Token) -> None:
        if not self.graph.has_edge(user, used, kind):
            self.graph.add_edge(user, used, kind, kind=kind, span=self.model.span(token))

    def _has_type(self, user: str, token: Token) -> None:
        if token.text in self.model.types:
            self._edge(user, self.model.types[token.text].id, "has-type", token)

    def add_types(self) -> None:
        for container in self.model.types.values():
            if container.token:
                self._node(container.id, "class" if container.is_class else "type", container.token)
            for member in (*container.fields.values(), *container.methods.values()):
                self._symbol(member, "method" if member.is_function else "field")
                self._edge(container.id, member.id, "contains", member.token)
        for definition, container in zip(self.model.tree.classes, self.model.classes, strict=True):
            if container.parent and self.model.types.get(container.name) is container:
                self._inheritance(container, container.parent, definition.parents[0])

    def _inheritance(self, child: Type, parent: Type, token: Token) -> None:
        self._edge(child.id, parent.id, "extends", token)
        for name, method in child.methods.items():
            if original := parent.find_method(name):
                self._edge(method.id, original.id, "overrides", method.token)

    def add_globals(self) -> None:
        for symbol in self.model.globals.values():
            self._symbol(symbol, "function" if symbol.is_function else "global")

    def _symbol(self, symbol: Symbol, kind: str) -> None:
        self._node(symbol.id, kind, symbol.token, type=_type(symbol))
        if symbol.definition is None:
            for typed in (symbol, *(symbol.parameters or ())):
                self._has_type(symbol.id, typed.type_token)

    def add_function(self, body: Body) -> None:
        name, token, header = body.name, body.function.name, body.function.header
        if name is None or token is None or name in self.defined:
            return
        self.defined.add(name)
        self._node(name, "method" if body.container else "function", token)
        if header:
            self.graph.nodes[name]["type"] = _signature(header.type, body.parameters)
            self._has_type(name, header.type)
        for symbol in body.scope.values():
            self._has_type(name, symbol.type_token)

    def add_dependencies(self, body: Body) -> None:
        if body.name is None:
            return
        for (kind, name), token in body.dependencies.items():
            if name not in self.graph:
                self._node(name, "unresolved", token)
            self._edge(body.name, name, kind, token)
        for (container, method), token in body.dispatches.items():
            for override in self.model.hierarchy.overrides(container, method):
                self._edge(body.name, override, "may-call", token)


def _type(symbol: Symbol) -> str:
    if symbol.is_function:
        return _signature(symbol.type_token, symbol.parameters or [])
    if symbol.size is None:
        return symbol.type_token.text
    return f"{symbol.type_token.text}[{symbol.size}]"


def _signature(result: Token, parameters: list[Symbol]) -> str:
    return f"{result.text}({', '.join(parameter.type_token.text for parameter in parameters)})"
