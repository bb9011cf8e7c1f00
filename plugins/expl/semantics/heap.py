"""Warns of an allocation that comes before the heap is set up, within one function."""

from collections import defaultdict

from ..syntax.lexer import Token
from .control_flow import Action, Block
from .model import Model
from .recursion import Flows, reachable


def check_heap_order(model: Model, flows: Flows) -> None:
    initializers = {body.name for body in model.bodies if body.initializes and body.name}
    for name in sorted(initializers & flows.keys()):
        if name != "main" and len(initializers) > 1:
            continue  # The heap may have been set up before this function is called.
        events = [event for block in flows[name] for event in block.events]
        setup = next((event.token for event in events if event.action is Action.INITIALIZE), None)
        early = setup and _early_allocation(flows[name][0], _callers(model, initializers - {name}))
        if setup and early:
            word = "initialize()" if setup.kind == "initialize" else "Heapset"
            message = f"`{early.text}` is used before `{word}` has set up the heap"
            advice = f"call `{word}` first; it resets the heap, so nothing allocated earlier is kept"
            model.report("late-initialize", early, message, name, advice, (setup, "the heap is set up"))


def _callers(model: Model, functions: set[str]) -> set[str]:
    """These functions, and all that can reach one of them."""
    if not functions:
        return set()
    callers: dict[str, list[str]] = defaultdict(list)
    for body in model.bodies:
        called = [name for kind, name in body.dependencies if kind == "calls"]
        called += (name for dispatch in body.dispatches for name in model.hierarchy.overrides(*dispatch))
        for name in called:
            callers[name].append(body.name or "")
    return reachable(functions, callers)


def _early_allocation(start: Block, initializers: set[str]) -> Token | None:
    """The first allocation on a path from `start`, if no path on which it is first has set up the heap."""
    pending, seen = [(start, False)], {(start, False)}
    was_set_up: dict[Token, bool] = {}
    while pending:
        block, is_set_up = pending.pop()
        for event in block.events:
            if event.action is Action.ALLOCATE:
                was_set_up[event.token] = is_set_up or was_set_up.get(event.token, False)
                break
            if event.action is Action.INITIALIZE or not initializers.isdisjoint(event.callees):
                is_set_up = True
        else:
            new = {(successor, is_set_up) for successor in block.successors} - seen
            seen |= new
            pending += new
    early = [token for token, is_set_up in was_set_up.items() if not is_set_up]
    return min(early, key=lambda token: token.start, default=None)
