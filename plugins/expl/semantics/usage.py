"""Warnings about the program as a whole: what it never uses, and what it never calls."""

from .model import UNKNOWN, Model, Symbol
from .recursion import reachable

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
        calls.setdefault(body.name or "", []).extend(name for kind, name in body.needs if kind == "calls")
    if "main" not in calls:
        return None
    doubtful = (symbol.name for symbol in model.globals.values() if symbol.doubtful)
    unmatched = (name for name in calls if name not in model.globals)
    running = reachable([*unmatched, *doubtful, *model.tree.skipped], calls)
    for count in model.tree.nameless_calls[:_GUESSES]:
        running |= reachable(_lost_callee(model, count, running, calls), calls)
    return running


def _lost_callee(model: Model, count: int, running: set[str], calls: dict[str, list[str]]) -> list[str]:
    """The function, if any, that a call with `count` arguments and no name was most likely meant for."""
    called = {callee for caller, callees in calls.items() for callee in callees if callee != caller}
    fitting = [
        name
        for name, symbol in model.globals.items()
        if name not in running and symbol.parameters is not None and len(symbol.parameters) == count
    ]
    return sorted(fitting, key=lambda name: name in called)[:1]


def _check_functions(model: Model, running: set[str]) -> None:
    for name, symbol in model.globals.items():
        token = symbol.definition.name if symbol.definition else None
        if token and name not in running:
            model.report(
                "unreachable-function", token, f"no chain of calls leads from `main` to `{name}`", name
            )


def _check_heap(model: Model, running: set[str]) -> None:
    if {"initialize", "Heapset"} & {
        *model.tree.skipped,
        *model.misspelt.values(),
    } or 0 in model.tree.nameless_calls:
        return
    starters = [body for body in model.bodies if body.initializes]
    if any((body.name or "") in running for body in starters):
        return
    users = [body for body in model.bodies if body.allocations and (not starters or body.name in running)]
    if users:
        model.report(
            "missing-initialize",
            users[0].allocations[0],
            "`alloc()` is used, but the program never calls `initialize()`",
            users[0].name,
            "call `initialize();` at the start of `main`",
        )
