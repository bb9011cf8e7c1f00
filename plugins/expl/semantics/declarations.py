"""Declares types, globals, functions and locals, and matches definitions with declarations."""

from collections.abc import Iterator

from ..syntax.lexer import Token
from ..syntax.nodes import Declaration, Function, TypeDefinition
from .model import INT, STR, UNKNOWN, Body, Model, Symbol, Type, integer, suggestion

_OF_OTHER_LANGUAGES = {"string": "str", "char": "str", "integer": "int", "void": None}


def declare(model: Model) -> None:
    declarer = _Declarer(model)
    declarer.declare_types()
    for declaration in model.tree.globals:
        declarer.declare_global(declaration)
    for function in model.tree.functions:
        declarer.define(function)
    declarer.check_completeness()


def signature(declaration: Declaration) -> str:
    parameters = ", ".join(f"{p.type.text} {p.name.text}" for p in declaration.parameters or ())
    return f"{declaration.type.text} {declaration.name.text}({parameters})"


class _Declarer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.tree = model.tree
        self.unknown_types: set[str] = set()
        self.declared: dict[str, Declaration] = {}
        self.defined: dict[str, Token] = {}
        # Functions whose definition seems to be there under a misspelt name, which is reported.
        self.excused: set[str | None] = set()
        # Parameters that clash in a declaration clash in its definition too: (function, name).
        self.clashes: set[tuple[str | None, str]] = set()

    def declare_types(self) -> None:
        tree, types = self.tree, self.model.types
        taken = {d.name.text for d in tree.globals} | {f.name.text for f in tree.functions if f.name}
        for definition in tree.types:
            name = definition.name.text
            first = types.setdefault(
                name, Type(name, definition.name, f"type:{name}" if name in taken else name)
            )
            if first.token and first.token is not definition.name:
                self._duplicate(
                    definition.name, first.token, f"the type `{name}` is already defined", first.id
                )
        for definition in tree.types:
            self._declare_fields(definition)

    def _declare_fields(self, definition: TypeDefinition) -> None:
        record = self.model.types[definition.name.text]
        fields: dict[str, Symbol] = {}
        forward = set()
        for declaration in definition.fields:
            owner = f"{record.name}.{declaration.name.text}"
            symbol = self._variable(declaration, owner, "a field")
            self._add(fields, symbol, f"`{record.name}` already has a field `{symbol.name}`", owner)
            later = symbol.type.token
            if later and later.start > definition.name.start and later not in forward:
                forward.add(later)
                self.model.report(
                    "forward-type",
                    declaration.type,
                    f"the field `{owner}` has the type `{later.text}`, which is defined later",
                    owner,
                    f"define `{later.text}` before `{record.name}`",
                    (later, f"`{later.text}` is defined"),
                )
        # A repeated type has the fields of both definitions, so that their uses are no further errors.
        record.fields = fields | record.fields

    def _type(self, token: Token, owner: str | None) -> Type:
        name, model = token.text, self.model
        found = {"int": INT, "str": STR}.get(name) or model.types.get(name)
        if not found and name not in self.unknown_types and name not in self.tree.lost:
            self.unknown_types.add(name)
            meant = _OF_OTHER_LANGUAGES.get(name) or model.similar(name, ["int", "str", *model.types])
            advice = suggestion(meant) or "a type is `int`, `str`, or defined between `type` and `endtype`"
            model.report("unknown-type", token, f"there is no type `{name}`", owner, advice)
            model.note_unresolved("type", None, name, meant)
        return found or UNKNOWN

    def _variable(self, declaration: Declaration, owner: str | None, role: str | None) -> Symbol:
        """`role` says what it is, if it is not a global."""
        name, sizes = declaration.name, declaration.sizes
        symbol = Symbol(name, self._type(declaration.type, owner), declaration.type)
        if not sizes:
            return symbol
        if role:
            reason = f"is {role}, and only a global can be an array"
        elif len(sizes) > 1:
            reason = f"has {len(sizes)} dimensions, and an array can have only one"
        elif symbol.type.is_record:
            reason = f"is an array of {symbol.type}, and an array can hold only `int` or `str`"
        else:
            symbol.is_array, symbol.size = True, integer(sizes[0]) if sizes[0] else None
            return symbol
        if (owner, name.text) not in self.clashes:
            self.clashes.add((owner, name.text))
            self.model.report("invalid-array", name, f"`{name.text}` {reason}", owner)
        symbol.type, symbol.doubtful = UNKNOWN, True
        return symbol

    def _duplicate(self, name: Token, first: Token, message: str, owner: str | None) -> None:
        self.model.report(
            "duplicate-name", name, message, owner, see=(first, f"`{first.text}` first appears")
        )

    def _add(self, scope: dict[str, Symbol], symbol: Symbol, message: str | None, owner: str | None) -> None:
        first = scope.setdefault(symbol.name, symbol)
        if first is symbol:
            return
        if message:
            self._duplicate(symbol.token, first.token, message, owner)
        # Either may be the one that was meant, so only what they share is kept.
        first.doubtful = True
        if (first.type, first.is_array, first.is_function) != (
            symbol.type,
            symbol.is_array,
            symbol.is_function,
        ):
            first.type, first.is_array = UNKNOWN, False
        first.is_function |= symbol.is_function
        first.size = first.parameters = None

    def _parameters(self, declaration: Declaration) -> tuple[list[Symbol], dict[str, Symbol]]:
        owner = declaration.name.text
        symbols = [self._variable(each, owner, "a parameter") for each in declaration.parameters or ()]
        scope: dict[str, Symbol] = {}
        for symbol in symbols:
            is_new = symbol.name in scope and (owner, symbol.name) not in self.clashes
            if is_new:
                self.clashes.add((owner, symbol.name))
            self._add(scope, symbol, f"`{owner}` already has a parameter `{symbol.name}`" * is_new, owner)
        return symbols, scope

    def declare_global(self, declaration: Declaration) -> None:
        name = declaration.name.text
        if declaration.name.kind == "main":
            self.model.report(
                "invalid-main", declaration.name, "`main` must not be declared", name, "only define it"
            )
            return
        symbol = self._variable(declaration, name, None)
        if declaration.parameters is not None:
            symbol.is_function, symbol.parameters = True, self._parameters(declaration)[0]
            self.declared.setdefault(name, declaration)
        self._add(self.model.globals, symbol, f"`{name}` is already declared", name)

    def define(self, function: Function) -> None:
        header, name = function.header, function.name.text if function.name else None
        body = Body(function, name, UNKNOWN, [], {})
        if header:
            body.parameters, body.scope = self._parameters(header)
            if name != "main":
                body.result = self._type(header.type, name)
            elif header.type.kind == "int":
                body.result = INT
        for declaration in function.locals:
            symbol = self._variable(declaration, name, "a local")
            self._add(body.scope, symbol, f"`{symbol.name}` is already declared in this function", name)
        self.model.bodies.append(body)
        if function.name:
            self._link(body, function.name)

    def _link(self, body: Body, token: Token) -> None:
        model, name, header = self.model, token.text, body.function.header
        first = self.defined.setdefault(name, token)
        if first is not token:
            if header:
                self._duplicate(token, first, f"the function `{name}` is already defined", name)
            return
        symbol = model.globals.get(name)
        if name == "main":
            self._check_main(header)
        elif symbol and symbol.is_function:
            symbol.definition = body.function
            self._compare(symbol, body)
        elif header:
            self._undeclared(body, header, symbol)

    def _undeclared(self, body: Body, header: Declaration, variable: Symbol | None) -> None:
        name = header.name.text
        if name not in self.tree.lost:
            meant = self.model.similar(name, self._awaited())
            self.excused.add(meant)
            self.model.report(
                "missing-declaration",
                header.name,
                f"the function `{name}` is defined, but not declared",
                name,
                suggestion(meant) or f"add `{signature(header)};` to the global `decl` block",
                (variable.token, f"`{name}` is declared as a variable") if variable else None,
            )
            self.model.note_unresolved("function", None, name, meant)
        symbol = Symbol(header.name, UNKNOWN if variable else body.result, header.type, doubtful=True)
        symbol.is_function, symbol.parameters, symbol.definition = True, body.parameters, body.function
        self.model.globals[name] = symbol

    def _awaited(self) -> Iterator[str]:
        """The functions that must be defined, and are not."""
        written = {function.name.text for function in self.tree.functions if function.name}
        yield from (name for name in ["main", *self.declared] if name not in written)

    def _compare(self, symbol: Symbol, body: Body) -> None:
        header, declared = body.function.header, self.declared[symbol.name]
        names = {parameter.name.text for parameter in declared.parameters or ()}
        if header is None or (names | body.scope.keys()) & self.tree.bad_names:
            # The declaration tells which names a damaged header was meant to have.
            body.function.lost |= names - body.scope.keys()
            self.tree.nameless = [
                g for g in self.tree.nameless if (g.role, g.scope) != ("parameter", body.function)
            ]
        if header is None or symbol.parameters is None:
            return
        difference = _difference(symbol, body, header, self.tree.bad_names)
        if difference is None:
            return
        self.model.report(
            "signature-mismatch",
            difference[0],
            f"the definition of `{symbol.name}` differs from its declaration: {difference[1]}",
            symbol.name,
            see=(declared.name, f"declared as `{signature(declared)}`"),
        )
        # Either may be the right one, so calls and the body are held only to what both say.
        if symbol.type is not body.result:
            symbol.type = body.result = UNKNOWN
        if len(symbol.parameters) != len(body.parameters):
            body.function.lost |= {p.name for p in symbol.parameters} - body.scope.keys()
            symbol.parameters = None
            return
        for old, new in zip(symbol.parameters, body.parameters, strict=True):
            if old.type is not new.type:
                old.type = new.type = UNKNOWN
            if old.name not in body.scope:
                body.function.lost.add(old.name)

    def _check_main(self, header: Declaration | None) -> None:
        report = self.model.report
        if header and header.type.kind != "int" and header.type.text not in self.tree.lost:
            report("invalid-main", header.type, f"`main` must return `int`, not `{header.type.text}`", "main")
        if header and header.parameters:
            report("invalid-main", header.parameters[0].name, "`main` must have no parameters", "main")

    def check_completeness(self) -> None:
        tree, report = self.tree, self.model.report
        if tree.cut_short:
            return
        # A function whose header is damaged may be any of the missing ones.
        if any(function.header is None for function in tree.functions):
            return
        present = {*self.defined, *self.excused, *tree.lost}
        for name, declaration in self.declared.items():
            if name not in present and not self.model.globals[name].doubtful:
                message = f"the function `{name}` is declared, but never defined"
                report("missing-definition", declaration.name, message, name)
        order = list(self.defined)
        if "main" in order[1:-1]:
            report(
                "invalid-main", self.defined["main"], "`main` must be the first or the last function", "main"
            )
        elif "main" not in present and "main" not in tree.skipped and (order or not tree.skipped):
            advice = "define `int main() { begin … return 0; end }`"
            report("invalid-main", tree.tokens[-1], "the program has no `main` function", None, advice)


def _difference(
    symbol: Symbol, body: Body, header: Declaration, bad_names: set[str]
) -> tuple[Token, str] | None:
    """The first place where a definition departs from its declaration, and how."""
    declared = symbol.parameters or []
    if _differ(symbol.type, body.result):
        return header.type, f"it returns {body.result}, not {symbol.type}"
    if len(declared) != len(body.parameters):
        count = len(body.parameters)
        return header.name, f"it has {count} parameter{'s' * (count != 1)}, not {len(declared)}"
    for number, (old, new) in enumerate(zip(declared, body.parameters, strict=True), 1):
        if _differ(old.type, new.type):
            return new.type_token, f"parameter {number} is {new.type}, not {old.type}"
        if old.name != new.name and not (old.doubtful or new.doubtful or {old.name, new.name} & bad_names):
            return new.token, f"parameter {number} is named `{new.name}`, not `{old.name}`"
    return None


def _differ(one: Type, other: Type) -> bool:
    return one is not other and UNKNOWN not in (one, other)
