"""Warnings about the program as a whole: what it never uses, and what it never calls."""

from ..syntax.lexer import Token
from ..syntax.nodes import Assign, Atom, Call
from ..syntax.walk import walk
from .model import Model
from .recursion import reachable
from .symbols import UNKNOWN, Symbol, Type

# A limit, since resolving each such call reads the whole call graph.
_MAX_UNRESOLVED_CALLS = 100


def check_usage(model: Model) -> None:
    for body in model.bodies:
        parameters = set(body.parameters)
        for symbol in body.scope.values():
            if symbol not in parameters and not body.function.broken:
                _check_used(model, symbol, "local", body.name)
    if model.tree.truncated:
        return
    for symbol in model.globals.values():
        if not symbol.is_function:
            _check_used(model, symbol, "global", symbol.name)
    if model.classes:
        _check_objects(model)
    live = _reachable_functions(model)
    if live is not None:
        _check_functions(model, live)
        _check_heap(model, live)


def _check_used(model: Model, symbol: Symbol, what: str, owner: str | None) -> None:
    if not (
        symbol.used or symbol.has_error or symbol.type is UNKNOWN or symbol.name in model.tree.maybe_used
    ):
        model.report("unused-variable", symbol.token, f"the {what} `{symbol.name}` is never used", owner)


def _check_objects(model: Model) -> None:
    """Warn of a method that is called on a global which nothing assigns."""
    first_calls: dict[str, tuple[Token, str | None]] = {}
    # Text with an error may hold the assignment.
    assigned = {*model.tree.maybe_used, *model.misspelt.values()}
    for body in model.bodies:
        for node, parent in walk(body.function.body):
            if not isinstance(node, Atom) or node.token.text in body.scope:
                continue
            if isinstance(parent, Call) and parent.receiver is node:
                if parent in model.callees:
                    first_calls.setdefault(node.token.text, (node.token, body.name))
            elif isinstance(parent, Assign) and parent.target is node:
                assigned.add(node.token.text)
    for name, (token, owner) in first_calls.items():
        symbol = model.globals.get(name)
        if symbol and name not in assigned and not symbol.has_error:
            message = f"a method is called on the global `{name}`, but nothing ever assigns it"
            advice = f"make one first: `{name} = new({symbol.type.name});`"
            declared = symbol.token, f"`{name}` is declared"
            model.report("unassigned-object", token, message, owner, advice, declared)


def _reachable_functions(model: Model) -> set[str] | None:
    """The functions that `main` can reach, or might if errors were fixed. None if that is unknown."""
    calls: dict[str, list[str]] = {}
    for body in model.bodies:
        called = calls.setdefault(body.name or "", [])
        called += (name for kind, name in body.dependencies if kind == "calls")
        for container, name in body.dispatches:
            called += model.hierarchy.overrides(container, name)
    if "main" not in calls:
        return None
    functions = model.functions()
    for name, symbol in functions.items():
        # An override that is only declared may have been meant to be inherited.
        parent = symbol.container.parent if symbol.container and not symbol.definition else None
        if parent and (inherited := parent.find_method(symbol.name)):
            calls.setdefault(name, []).append(inherited.id)
    for body, container, call in model.unresolved_calls[:_MAX_UNRESOLVED_CALLS]:
        calls[body.name or ""] += _possible_methods(model, container, call)
    if len(model.unresolved_calls) > _MAX_UNRESOLVED_CALLS:
        return None
    unmatched = (name for name in calls if name not in functions)
    uncertain_names = {symbol.name for symbol in functions.values() if symbol.has_error}
    uncertain_names |= model.tree.maybe_used
    uncertain = (
        name
        for name, symbol in functions.items()
        if symbol.name in uncertain_names or (symbol.container and symbol.container.is_open)
    )
    live = reachable([*unmatched, *uncertain], calls)
    for count in model.tree.unnamed_calls[:_MAX_UNRESOLVED_CALLS]:
        live |= reachable(_likely_callee(functions, count, live, calls), calls)
    return live


def _possible_methods(model: Model, container: Type, call: Call) -> list[str]:
    """What a call of an unknown method may have meant: those of its name, or else any that fit it."""
    methods = [method for each in model.classes for method in each.methods.values()]
    named = [method for method in methods if method.name == call.name.text]
    related = {*container.self_and_ancestors(), *model.hierarchy.descendants(container)}
    fitting = [
        method
        for method in methods
        if method.container in related and len(method.parameters or ()) == len(call.arguments)
    ]
    return [method.id for method in named + fitting]


def _likely_callee(
    functions: dict[str, Symbol], count: int, live: set[str], calls: dict[str, list[str]]
) -> list[str]:
    """What a call with `count` arguments and no name was most likely meant for, with its overrides."""
    called = {callee for caller, callees in calls.items() for callee in callees if callee != caller}
    fitting = [
        symbol
        for name, symbol in functions.items()
        if name not in live and symbol.parameters is not None and len(symbol.parameters) == count
    ]
    likeliest = min(fitting, key=lambda symbol: symbol.id in called, default=None)
    return [symbol.id for symbol in fitting if likeliest and symbol.name == likeliest.name]


def _check_functions(model: Model, live: set[str]) -> None:
    for name, symbol in model.functions().items():
        token = symbol.definition.name if symbol.definition else None
        if token and name not in live:
            model.report(
                "unreachable-function", token, f"no chain of calls leads from `main` to `{name}`", name
            )


def _check_heap(model: Model, live: set[str]) -> None:
    if {"initialize", "Heapset"} & {*model.tree.maybe_used, *model.misspelt.values()}:
        return
    initializers = [body for body in model.bodies if body.initializes]
    if any((body.name or "") in live for body in initializers) or 0 in model.tree.unnamed_calls:
        return
    users = [body for body in model.bodies if not initializers or body.name in live]
    uses = [(node, word, body) for body in users for node, word in body.heap_uses]
    if uses:
        # Nothing can be deleted before something is allocated.
        node, word, body = min(uses, key=lambda use: use[1] == "delete")
        message = f"`{word}` is used, but the program never calls `initialize()`"
        model.report(
            "missing-initialize", node, message, body.name, "call `initialize();` at the start of `main`"
        )
