"""Makes an editor symbol for everything that a program declares."""

from collections.abc import Sequence

from ddllint.plugin import Span
from ddllint.plugin.editor import Symbol, SymbolKind

from ..semantics.model import Model
from ..semantics.signatures import signature
from ..semantics.symbols import Type
from ..syntax.lexer import Token
from ..syntax.nodes import ClassDefinition, Declaration, Function, TypeDefinition


class Declared:
    """It reads the tree and not the scopes, so that a repeated or misplaced declaration is there too."""

    def __init__(self, model: Model) -> None:
        self._model = model
        tree = model.tree
        # By the token of each name that is being declared.
        self.symbols: dict[Token, Symbol] = {}
        # The tokens that name a type.
        self.type_names: set[Token] = set()
        classes = zip(tree.classes, model.classes, strict=True)
        self.outline = _in_order(
            [
                *map(self._record, tree.types),
                *(self._class(each, each.name, container) for each, container in classes if each.name),
                *self._members(tree.globals, tree.functions, None),
            ]
        )

    def _add(self, name: Token, symbol: Symbol, *other_names: Token) -> Symbol:
        symbol = symbol._replace(other_declarations=[self._model.span(other) for other in other_names])
        self.symbols |= dict.fromkeys((name, *other_names), symbol)
        return symbol

    def _extent(self, name: Token) -> Span:
        """The whole definition of a type or a class."""
        return self._model.source.span(name.start, self._model.tree.items.get(name.start, name.end))

    def _record(self, definition: TypeDefinition) -> Symbol:
        name = definition.name
        fields = [
            self._variable(each, f"Field of `{name.text}`", SymbolKind.FIELD) for each in definition.fields
        ]
        symbol = Symbol(self._model.span(name), SymbolKind.STRUCT, self._extent(name), None, fields)
        return self._add(name, symbol._replace(declaration=_listing(name.text, fields)))

    def _class(self, definition: ClassDefinition, name: Token, container: Type) -> Symbol:
        self.type_names.update(definition.parents)
        members = _in_order(self._members(definition.members, definition.methods, container))
        parent = f"extends {definition.parents[0].text}" if definition.parents else None
        code = _listing(" ".join(filter(None, ["class", name.text, parent])), members)
        return self._add(
            name, Symbol(self._model.span(name), SymbolKind.CLASS, self._extent(name), parent, members, code)
        )

    def _members(
        self, declarations: list[Declaration], functions: list[Function], container: Type | None
    ) -> list[Symbol]:
        """The globals and functions, or the fields and methods of a class."""
        if container:
            role, kind = f"Field of {container}", SymbolKind.FIELD
        else:
            role, kind = "Global", SymbolKind.VARIABLE
        found = [self._variable(each, role, kind) for each in declarations if each.parameters is None]
        prototypes = {each.name.text: each for each in reversed(declarations) if each.parameters is not None}
        for function in functions:
            for local in function.locals:
                self._variable(local, "Local")
            if function.name:
                prototype = prototypes.pop(function.name.text, None)
                found.append(self._function(function.name, function, prototype, container))
        return found + [self._function(each.name, None, each, container) for each in prototypes.values()]

    def _variable(
        self, declaration: Declaration, role: str, kind: SymbolKind = SymbolKind.VARIABLE, *other_names: Token
    ) -> Symbol:
        name, written = declaration.name, declaration.type.text
        self.type_names.add(declaration.type)
        star = "*" if declaration.is_pointer else ""
        sizes = "".join(f"[{size.text if size else ''}]" for size in declaration.sizes)
        code = f"{written} {star}{name.text}{sizes}"
        symbol = Symbol(self._model.span(name), kind, None, written + star + sizes, (), code, role)
        return self._add(name, symbol, *other_names)

    def _function(
        self, name: Token, function: Function | None, prototype: Declaration | None, container: Type | None
    ) -> Symbol:
        headers = [each for each in (function and function.header, prototype) if each]
        self.type_names.update(each.type for each in headers)
        self._parameters(headers)
        code = signature(headers[0]) if headers else f"{name.text}(…)"
        extent = self._model.span(function.extent if function else name)
        kind = SymbolKind.METHOD if container else SymbolKind.FUNCTION
        symbol = Symbol(
            self._model.span(name), kind, extent, code, (), code, _about_method(container, name.text)
        )
        if function and prototype:
            return self._add(name, symbol, prototype.name)
        return self._add(name, symbol)

    def _parameters(self, headers: list[Declaration]) -> None:
        """A parameter of a prototype is the same symbol as that of its name in the definition."""
        by_name: dict[str, list[Declaration]] = {}
        for header in headers:
            for parameter in header.parameters or ():
                by_name.setdefault(parameter.name.text, []).append(parameter)
                self.type_names.add(parameter.type)
        for first, *others in by_name.values():
            self._variable(first, "Parameter", SymbolKind.VARIABLE, *(other.name for other in others))


def _about_method(container: Type | None, name: str) -> str | None:
    if container is None:
        return None
    original = container.parent.find_method(name) if container.parent else None
    return f"Method of {container}" + (f", which overrides `{original.id}`" if original else "")


def _listing(head: str, members: Sequence[Symbol]) -> str:
    return "\n".join([f"{head} {{", *(f"  {member.declaration};" for member in members), "}"])


def _in_order(symbols: list[Symbol]) -> list[Symbol]:
    return sorted(symbols, key=lambda symbol: symbol.span.start)
