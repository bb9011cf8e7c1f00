"""Finds infinite recursion: cycles of calls that no path exits."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ddllint.plugin import Related, find_cycles

from ..facts import Problem
from .control_flow import Action, Block, Event
from .model import Model

Flows = Mapping[str, list[Block]]
# A function, a block and the index of an event in it.
_Walk = tuple[str, Block, int]


def reachable(starts: Iterable[str], edges: Mapping[str, Iterable[str]]) -> set[str]:
    """The nodes reachable from `starts`. It avoids networkx, which a clean run should not import."""
    found = set(starts)
    pending = list(found)
    while pending:
        new = set(edges.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def check_recursion(model: Model, flows: Flows) -> None:
    blocked = _ExitSearch(flows).blocked_calls()
    if not blocked:
        return
    import networkx as nx

    graph: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    graph.add_nodes_from(flows)
    for caller, call in sorted(blocked, key=lambda pair: pair[1].token.start):
        # No override can return either, so the method that the call names represents them all.
        graph.add_edge(caller, call.callees[0], kind="calls", span=model.span(call.token))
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
    exits = []
    callers: dict[str, list[str]] = defaultdict(list)
    for name, blocks in flows.items():
        events = [event for block in blocks for event in block.events]
        for event in events:
            if event.action is Action.EXIT:
                exits.append(name)
            for callee in event.callees:
                callers[callee].append(name)
    return reachable(exits, callers)


class _ExitSearch:
    """Walks all functions at once. A walk waits at a call until one of its callees is found to return."""

    def __init__(self, flows: Flows) -> None:
        self.flows = flows
        self.exiting = _may_exit(flows)
        # The functions that have not yet been found to return, exit or loop.
        self.non_returning = set(flows)
        self.seen: set[Block] = set()
        self.walks: list[_Walk] = [(name, blocks[0], 0) for name, blocks in flows.items()]
        self.blocked: dict[_Walk, Event] = {}
        self.waiting: dict[str, list[_Walk]] = defaultdict(list)

    def blocked_calls(self) -> list[tuple[str, Event]]:
        """The calls at which the functions that never return are blocked."""
        while self.walks:
            self._walk(*self.walks.pop())
        return [(name, call) for (name, _, _), call in self.blocked.items() if name in self.non_returning]

    def _walk(self, name: str, block: Block, start: int) -> None:
        for index in range(start, len(block.events)):
            event = block.events[index]
            ends_recursion = event.action in (Action.RETURN, Action.EXIT, Action.REPEAT)
            if ends_recursion or not self.exiting.isdisjoint(event.callees):
                self.non_returning.discard(name)
                for walk in self.waiting.pop(name, []):
                    if self.blocked.pop(walk, None):
                        self.walks.append(walk)
                return
            if event.callees and self.non_returning.issuperset(event.callees):
                walk = (name, block, index)
                self.blocked[walk] = event
                for callee in event.callees:
                    self.waiting[callee].append(walk)
                return
        for successor in block.successors:
            if successor not in self.seen:
                self.seen.add(successor)
                self.walks.append((name, successor, 0))
