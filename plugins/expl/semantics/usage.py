"""Warnings about the program as a whole: what it never uses, and what it never calls."""

from ..syntax.nodes import Call
from .model import Model
from .recursion import reachable
from .symbols import UNKNOWN, Symbol, Type

# Each guess at a lost call reads the whole call graph.
_GUESSES = 100


def check_usage(model: Model) -> None:
    for body in model.bodies:
        parameters = set(body.parameters)
        for symbol in body.scope.values():
            if symbol not in parameters and not body.function.broken:
                _check_used(model, symbol, "local", body.name)
    if model.tree.cut_short:
        return
    for symbol in model.globals.values():
        if not symbol.is_function:
            _check_used(model, symbol, "global", symbol.name)
    running = _running(model)
    if running is not None:
        _check_functions(model, running)
        _check_heap(model, running)


def _check_used(model: Model, symbol: Symbol, what: str, owner: str | None) -> None:
    if not (symbol.used or symbol.doubtful or symbol.type is UNKNOWN or symbol.name in model.tree.skipped):
        model.report("unused-variable", symbol.token, f"the {what} `{symbol.name}` is never used", owner)


def _running(model: Model) -> set[str] | None:
    """The functions that `main` can reach, or might if errors were mended. None if that is unknown."""
    calls: dict[str, list[str]] = {}
    for body in model.bodies:
        called = calls.setdefault(body.name or "", [])
        called += (name for kind, name in body.needs if kind == "calls")
        for holder, name in body.dispatches:
            called += model.hierarchy.overrides(holder, name)
    if "main" not in calls:
        return None
    functions = model.functions()
    for name, symbol in functions.items():
        # An override that is only declared may have been meant to be inherited.
        parent = symbol.holder.parent if symbol.holder and not symbol.definition else None
        if parent and (inherited := parent.find_method(symbol.name)):
            calls.setdefault(name, []).append(inherited.id)
    for body, holder, call in model.unsure_calls[:_GUESSES]:
        calls[body.name or ""] += _possible_methods(model, holder, call)
    if len(model.unsure_calls) > _GUESSES:
        return None
    unmatched = (name for name in calls if name not in functions)
    unsure = {symbol.name for symbol in functions.values() if symbol.doubtful} | model.tree.skipped
    doubtful = (
        name
        for name, symbol in functions.items()
        if symbol.name in unsure or (symbol.holder and symbol.holder.is_open)
    )
    running = reachable([*unmatched, *doubtful], calls)
    for count in model.tree.nameless_calls[:_GUESSES]:
        running |= reachable(_lost_callee(functions, count, running, calls), calls)
    return running


def _possible_methods(model: Model, holder: Type, call: Call) -> list[str]:
    """What a call of an unknown method may have meant: those of its name, or else any that fit it."""
    methods = [method for each in model.classes for method in each.methods.values()]
    named = [method for method in methods if method.name == call.name.text]
    family = {*holder.lineage(), *model.hierarchy.descendants(holder)}
    fitting = [
        method
        for method in methods
        if method.holder in family and len(method.parameters or ()) == len(call.arguments)
    ]
    return [method.id for method in named + fitting]


def _lost_callee(
    functions: dict[str, Symbol], count: int, running: set[str], calls: dict[str, list[str]]
) -> list[str]:
    """What a call with `count` arguments and no name was most likely meant for, with its overrides."""
    called = {callee for caller, callees in calls.items() for callee in callees if callee != caller}
    fitting = [
        symbol
        for name, symbol in functions.items()
        if name not in running and symbol.parameters is not None and len(symbol.parameters) == count
    ]
    likeliest = min(fitting, key=lambda symbol: symbol.id in called, default=None)
    return [symbol.id for symbol in fitting if likeliest and symbol.name == likeliest.name]


def _check_functions(model: Model, running: set[str]) -> None:
    for name, symbol in model.functions().items():
        token = symbol.definition.name if symbol.definition else None
        if token and name not in running:
            model.report(
                "unreachable-function", token, f"no chain of calls leads from `main` to `{name}`", name
            )


def _check_heap(model: Model, running: set[str]) -> None:
    if {"initialize", "Heapset"} & {*model.tree.skipped, *model.misspelt.values()}:
        return
    starters = [body for body in model.bodies if body.initializes]
    if any((body.name or "") in running for body in starters) or 0 in model.tree.nameless_calls:
        return
    users = [body for body in model.bodies if not starters or body.name in running]
    uses = [(node, word, body) for body in users for node, word in body.heap_uses]
    if uses:
        # Nothing can be deleted before something is made.
        node, word, body = min(uses, key=lambda use: use[1] == "delete")
        message = f"`{word}` is used, but the program never calls `initialize()`"
        model.report(
            "missing-initialize", node, message, body.name, "call `initialize();` at the start of `main`"
        )
