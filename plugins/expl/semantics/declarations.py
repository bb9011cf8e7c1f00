"""Declares what a program defines, section by section: types, classes, globals and functions."""

from itertools import pairwise

from ..syntax.lexer import NAME, Token
from ..syntax.nodes import ClassDefinition, TypeDefinition
from .classes import declare_classes
from .functions import Functions
from .model import Model
from .symbols import INT, Symbol, Type
from .variables import Declarer


def declare(model: Model) -> None:
    declarer = Declarer(model)
    classes = _name_types(declarer)
    for definition in model.tree.types:
        _declare_fields(declarer, definition)
    declare_classes(declarer, classes)
    functions = Functions(declarer, None)
    _declare_globals(declarer, functions)
    functions.define(model.tree.functions)
    _declare_implicit_variables(model)
    functions.report_missing()
    _check_main(model, functions)


def _name_types(declarer: Declarer) -> dict[ClassDefinition, Type]:
    """Types and classes share a namespace. A class whose name is already taken is still checked."""
    model, tree = declarer.model, declarer.model.tree
    taken = {d.name.text for d in tree.globals} | {f.name.text for f in tree.functions if f.name}

    def named(token: Token, is_class: bool) -> Type:
        name = token.text
        new = Type(name, token, f"type:{name}" if name in taken else name, is_class)
        first = model.types.setdefault(name, new)
        if first.token and first is not new:
            what = "class" if first.is_class else "type"
            declarer.duplicate(token, first.token, f"the {what} `{name}` is already defined", first.id)
            # A use of the name may mean either.
            first.is_open = new.is_open = is_class
        return new

    for record in tree.types:
        named(record.name, is_class=False).is_tuple = record.is_tuple
    classes = {
        each: named(each.name, is_class=True) if each.name else Type("?", None, "?", is_class=True)
        for each in tree.classes
    }
    model.classes += classes.values()
    return classes


def _declare_fields(declarer: Declarer, definition: TypeDefinition) -> None:
    record = declarer.model.types[definition.name.text]
    fields: dict[str, Symbol] = {}
    for declaration in definition.fields:
        declarer.field(declaration, record, fields, definition.name)
    # A repeated type has the fields of both definitions, so that their uses cause no further errors.
    record.fields = fields | record.fields


def _declare_globals(declarer: Declarer, functions: Functions) -> None:
    model = declarer.model
    for declaration in model.tree.globals:
        name = declaration.name.text
        if declaration.name.kind == "main":
            model.report(
                "invalid-main", declaration.name, "`main` must not be declared", name, "only define it"
            )
        elif declaration.parameters is not None:
            functions.declare(declaration)
        else:
            symbol = declarer.variable(declaration, name, None)
            declarer.add(model.globals, symbol, f"`{name}` is already declared", name)


def _declare_implicit_variables(model: Model) -> None:
    """The course's first stages have no declarations: every variable is an `int`."""
    body, tokens = next((each for each in model.bodies if each.function.is_bare), None), model.tree.tokens
    if body is None or any(token.kind in ("decl", "enddecl") for token in tokens):
        return
    for token, following in pairwise(tokens):
        if token.kind == NAME and following.kind not in ("(", "[", ".") and token.text != "null":
            type_token = Token("int", "int", token.start, token.end)
            body.scope.setdefault(token.text, Symbol(token, INT, type_token, used=True))


def _check_main(model: Model, functions: Functions) -> None:
    tree, report, order = model.tree, model.report, list(functions.defined)
    if "bare block" in tree.features:
        return
    header = next((each.header for each in tree.functions if each.name and each.name.kind == "main"), None)
    if header and header.type.kind != "int" and header.type.text not in tree.maybe_declared:
        report("invalid-main", header.type, f"`main` must return `int`, not `{header.type.text}`", "main")
    if header and header.parameters:
        report("invalid-main", header.parameters[0].name, "`main` must have no parameters", "main")
    if "main" in order[1:-1] and not tree.truncated and all(each.header for each in tree.functions):
        report(
            "invalid-main", functions.defined["main"], "`main` must be the first or the last function", "main"
        )
    elif "main" in functions.missing() and "main" not in tree.maybe_used and (order or not tree.maybe_used):
        advice = "define `int main() { begin … return 0; end }`"
        report("invalid-main", tree.tokens[-1], "the program has no `main` function", None, advice)
