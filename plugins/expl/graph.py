"""Builds the graph of an ExpL program. docs/expl.md lists its nodes and edges."""

from __future__ import annotations

import networkx as nx

from .semantics.model import Body, Model, Symbol
from .syntax.lexer import Token


def build_graph(model: Model) -> nx.MultiDiGraph[str]:
    builder = _Builder(model)
    builder.add_types()
    builder.add_globals()
    for body in model.bodies:
        builder.add_function(body)
    for body in model.bodies:
        builder.add_needs(body)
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
        for record in self.model.types.values():
            if record.token:
                self._node(record.id, "type", record.token)
            for field in record.fields.values():
                name = f"{record.name}.{field.name}"
                self._node(name, "field", field.token, type=field.type_token.text)
                self._edge(record.id, name, "contains", field.token)
                self._has_type(name, field.type_token)

    def add_globals(self) -> None:
        for name, symbol in self.model.globals.items():
            self._node(name, "function" if symbol.is_function else "global", symbol.token, type=_type(symbol))
            if symbol.definition is None:
                for typed in (symbol, *(symbol.parameters or ())):
                    self._has_type(name, typed.type_token)

    def add_function(self, body: Body) -> None:
        token, header = body.function.name, body.function.header
        if token is None or token.text in self.defined:
            return
        self.defined.add(token.text)
        self._node(token.text, "function", token)
        if header:
            self.graph.nodes[token.text]["type"] = _signature(header.type, body.parameters)
            self._has_type(token.text, header.type)
        for symbol in body.scope.values():
            self._has_type(token.text, symbol.type_token)

    def add_needs(self, body: Body) -> None:
        if body.name is None:
            return
        for (kind, name), token in body.needs.items():
            if name not in self.graph:
                self._node(name, "unresolved", token)
            self._edge(body.name, name, kind, token)


def _type(symbol: Symbol) -> str:
    if symbol.is_function:
        return _signature(symbol.type_token, symbol.parameters or [])
    return symbol.type_token.text + (f"[{symbol.size}]" if symbol.size is not None else "")


def _signature(result: Token, parameters: list[Symbol]) -> str:
    return f"{result.text}({', '.join(parameter.type_token.text for parameter in parameters)})"
