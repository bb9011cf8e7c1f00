"""Matches the definitions of functions with their declarations: the program's, or the methods of a class."""

from collections.abc import Iterator

from ..syntax.lexer import Token
from ..syntax.nodes import Declaration, Function
from .model import Body
from .signatures import difference, signature
from .spelling import suggestion
from .symbols import INT, UNKNOWN, Symbol, Type, qualified
from .variables import Declarer


class Functions:
    def __init__(self, declarer: Declarer, container: Type | None, needs_declarations: bool = True) -> None:
        self.declarer = declarer
        self.needs_declarations = needs_declarations
        self.model = declarer.model
        self.tree = declarer.model.tree
        self.container = container
        self.scope = container.methods if container else self.model.globals
        self.noun = "method" if container else "function"
        self.declared: dict[str, Declaration] = {}
        self.defined: dict[str, Token] = {}
        # Functions whose definition seems to be there under a misspelt name, which is reported.
        self.misspelt_definitions: set[str | None] = set()
        self._definitions: list[Function] = []

    def declare(self, declaration: Declaration) -> None:
        name, declarer = declaration.name.text, self.declarer
        owner = qualified(self.container, name)
        result = declarer.type_of(declaration, owner, "a result")
        symbol = Symbol(declaration.name, result, declaration.type, self.container, is_function=True)
        symbol.parameters = declarer.parameters(declaration, owner)[0]
        self.declared.setdefault(name, declaration)
        declarer.add(self.scope, symbol, f"`{owner}` is already declared", owner)

    def define(self, definitions: list[Function]) -> None:
        self._definitions = definitions
        for function in definitions:
            body = self._body(function)
            self.model.bodies.append(body)
            if function.name:
                self._link(body, function.name)
            else:  # It may be any function that has no other definition.
                undefined = (self.declared[name] for name in self._undefined() if name in self.declared)
                function.maybe_declared |= {
                    each.name.text for one in undefined for each in one.parameters or ()
                }

    def missing(self) -> Iterator[str]:
        """The functions that must be defined, and for which not even a damaged definition exists."""
        # One whose header is damaged may be any of them.
        if self.tree.truncated or not all(function.header for function in self._definitions):
            return
        for name in self._undefined():
            if name not in self.misspelt_definitions and name not in self.tree.maybe_declared:
                yield name

    def report_missing(self) -> None:
        for name in self.missing():
            if name in self.declared and not self.scope[name].has_error:
                owner = self.scope[name].id
                message = f"the {self.noun} `{owner}` is declared, but never defined"
                self.model.report("missing-definition", self.declared[name].name, message, owner)

    def _undefined(self) -> Iterator[str]:
        written = {function.name.text for function in self._definitions if function.name}
        required = [*self.declared] if self.container else ["main", *self.declared]
        yield from (name for name in required if name not in written)

    def _body(self, function: Function) -> Body:
        declarer, header = self.declarer, function.header
        name = qualified(self.container, function.name.text) if function.name else None
        body = Body(function, name, self.container, UNKNOWN, [], {})
        if header and name:
            body.parameters, body.scope = declarer.parameters(header, name)
            if name != "main":
                body.result = declarer.type_of(header, name, "a result")
            elif header.type.kind == "int":
                body.result = INT
        for declaration in function.locals:
            symbol = declarer.variable(declaration, name, "a local")
            declarer.add(body.scope, symbol, f"`{symbol.name}` is already declared in this {self.noun}", name)
        return body

    def _link(self, body: Body, token: Token) -> None:
        header, symbol = body.function.header, self.scope.get(token.text)
        first = self.defined.setdefault(token.text, token)
        if first is not token:
            is_overloaded = self.container and symbol and symbol.parameters is None  # That has been reported.
            if header and not is_overloaded:
                message = f"the {self.noun} `{body.name}` is already defined"
                self.declarer.duplicate(token, first, message, body.name)
        elif body.name == "main":
            return
        elif symbol and symbol.is_function:
            symbol.definition = body.function
            self._compare(symbol, body)
        elif header:
            self._undeclared(body, header, symbol)

    def _undeclared(self, body: Body, header: Declaration, variable: Symbol | None) -> None:
        name = header.name.text
        if self.container and self.container.lacks_decl:
            self._report_missing_block(self.container, header)
        elif self.needs_declarations and name not in self.tree.maybe_declared:
            suggested = self.model.similar(name, self._undefined())
            self.misspelt_definitions.add(suggested)
            block = f"the `decl` block of {self.container}" if self.container else "the global `decl` block"
            self.model.report(
                "missing-declaration",
                header.name,
                f"the {self.noun} `{body.name}` is defined, but not declared",
                body.name,
                suggestion(suggested) or f"add `{signature(header)};` to {block}",
                (variable.token, f"`{name}` is declared as a variable") if variable else None,
                fix=self.model.respelling([header.name], suggested),
            )
            self.model.note_unresolved("method" if self.container else "function", None, name, suggested)
        symbol = Symbol(
            header.name, UNKNOWN if variable else body.result, header.type, self.container, has_error=True
        )
        symbol.is_function = True
        symbol.parameters = body.parameters
        symbol.definition = body.function
        self.scope[name] = symbol

    def _report_missing_block(self, container: Type, header: Declaration) -> None:
        owner = qualified(container, header.name.text)
        message = f"the method `{owner}` is defined, but {container} has no `decl` block to declare it"
        advice = f"start the class with `decl`, its fields, `{signature(header)};` and `enddecl`"
        self.model.report("missing-declaration", header.name, message, owner, advice, group="no decl block")

    def _compare(self, symbol: Symbol, body: Body) -> None:
        function, declared, tree = body.function, self.declared[symbol.name], self.tree
        header, names = function.header, {parameter.name.text for parameter in declared.parameters or ()}
        if header is None or (names | body.scope.keys()) & tree.bad_names:
            # The declaration shows which names a damaged header was meant to have.
            function.maybe_declared |= names - body.scope.keys()
            tree.unnamed = [
                each for each in tree.unnamed if (each.role, each.scope) != ("parameter", function)
            ]
        if header is None or symbol.parameters is None:
            return
        defined = Symbol(header.name, body.result, header.type, parameters=body.parameters)
        found = difference(defined, symbol, exempt=tree.bad_names)
        if found is None:
            return
        self.model.report(
            "signature-mismatch",
            found[0],
            f"the definition of `{body.name}` differs from its declaration: {found[1]}",
            body.name,
            see=(declared.name, f"declared as `{signature(declared)}`"),
        )
        _reconcile(symbol, body)


def _reconcile(symbol: Symbol, body: Body) -> None:
    """Either signature may be the right one, so check calls and the body only against what they share."""
    declared = symbol.parameters or []
    body.function.maybe_declared |= {parameter.name for parameter in declared} - body.scope.keys()
    if symbol.type is not body.result:
        symbol.type = body.result = UNKNOWN
    if len(declared) != len(body.parameters):
        symbol.parameters = None
        return
    for old, new in zip(declared, body.parameters, strict=True):
        if old.type is not new.type:
            old.type = new.type = UNKNOWN
