"""Finds recursion that no path leaves."""

from collections.abc import Iterable, Mapping

from ddllint.plugin import Related, find_cycles

from ..facts import Problem
from ..syntax.lexer import Token
from .control_flow import Action, Block
from .model import Model

Flows = Mapping[str, list[Block]]


def reachable(starts: Iterable[str], edges: Mapping[str, Iterable[str]]) -> set[str]:
    """Spares a clean program the time that it takes to import networkx."""
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(edges.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def check_recursion(model: Model, flows: Flows) -> None:
    blocked = _Search(flows).blocked_calls()
    if not blocked:
        return
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.add_nodes_from(flows)
    for caller, call in sorted(blocked, key=lambda pair: pair[1].start):
        graph.add_edge(caller, call.text, kind="calls", span=model.span(call))
    for cycle in find_cycles(graph, lambda *_: True):
        name, target = cycle[0].source, cycle[0].target
        through = "" if target == name else f" through `{target}`"
        steps = tuple(Related(step.span, f"`{step.source}` calls `{step.target}`") for step in cycle)
        model.problems.append(
            Problem(
                "infinite-recursion",
                cycle[0].span,
                f"`{name}` calls itself{through}, and no path leads out of the recursion",
                owner=name,
                help="put the call under a condition that ends the recursion",
                flow=steps if through else (),
            )
        )


def _may_exit(flows: Flows) -> set[str]:
    """The functions that can end the program, themselves or through a call."""
    callers: dict[str, list[str]] = {}
    exits = []
    for name, blocks in flows.items():
        for event in (event for block in blocks for event in block.events):
            if event.action is Action.CALL:
                callers.setdefault(event.token.text, []).append(name)
            elif event.action is Action.EXIT:
                exits.append(name)
    return reachable(exits, callers)


class _Search:
    """Walks all functions at once. A walk waits at a call until the callee is seen to have a way out."""

    def __init__(self, flows: Flows) -> None:
        self.flows = flows
        self.exiting = _may_exit(flows)
        self.left: set[str] = set()
        self.seen: set[Block] = set()
        # A walk is a function, a block and the index of an event in it.
        self.walks = [(name, blocks[0], 0) for name, blocks in flows.items()]
        self.waiting: dict[str, list[tuple[str, Block, int]]] = {}

    def blocked_calls(self) -> list[tuple[str, Token]]:
        """The calls at which the functions without a way out are stuck."""
        while self.walks:
            self._walk(*self.walks.pop())
        return [
            (name, block.events[index].token)
            for walks in self.waiting.values()
            for name, block, index in walks
            if name not in self.left
        ]

    def _walk(self, name: str, block: Block, start: int) -> None:
        for index in range(start, len(block.events)):
            action, token, _ = block.events[index]
            callee = token.text if action is Action.CALL else None
            if action in (Action.RETURN, Action.EXIT, Action.REPEAT) or callee in self.exiting:
                self.left.add(name)
                self.walks += self.waiting.pop(name, [])
                return
            if callee and callee in self.flows and callee not in self.left:
                self.waiting.setdefault(callee, []).append((name, block, index))
                return
        for successor in block.successors:
            if successor not in self.seen:
                self.seen.add(successor)
                self.walks.append((name, successor, 0))
