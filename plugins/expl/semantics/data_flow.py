"""Data-flow analysis: tracks what each local may hold, and warns where it is invalid on every path.

A state is one integer with a few bits for each local. Where paths meet, states are or-ed.
"""

import heapq

from .control_flow import Action, Block, Event
from .model import Body, Model
from .symbols import INT, STR, Symbol

# After a misuse, a local is _REPORTED on that path and causes nothing more, so one mistake is one warning.
_UNSET, _NULL, _FREED, _SET, _REPORTED = 1, 2, 4, 8, 16
_WIDTH, _ALL = 5, 31
_EMPTY = _NULL | _FREED
# A loop that copies a value along a chain of locals takes a pass for each. These limits keep the time linear.
_PASSES, _SPARE_STEPS = 20, 100_000
_NOT_ON_LOCALS = (Action.CALL, Action.ALLOCATE, Action.INITIALIZE)
_PHRASES = {_NULL: "is `NULL`", _FREED: "has been freed", _EMPTY: "is `NULL` or has been freed"}


def check_locals(model: Model, body: Body, blocks: list[Block]) -> None:
    flow = _Flow(model, body)
    for block, state in sorted(flow.solve(blocks).items(), key=lambda item: item[0].order):
        flow.run(block, state, report=True)


class _Flow:
    def __init__(self, model: Model, body: Body) -> None:
        self.model = model
        self.body = body
        tracked = [
            symbol
            for symbol in body.scope.values()
            if not (symbol.has_error or symbol.type.is_tuple)
            and (symbol.type.is_record or symbol.type in (INT, STR))
        ]
        self.slots = {symbol.name: (symbol, _WIDTH * index) for index, symbol in enumerate(tracked)}
        self.unassigned: set[Symbol] = set()

    def solve(self, blocks: list[Block]) -> dict[Block, int]:
        """The state at the start of each reachable block.

        Empty if no fixed point is reached within the budget.
        """
        budget = _SPARE_STEPS + _PASSES * sum(len(block.events) + 1 for block in blocks)
        parameters = set(self.body.parameters)
        start = 0
        for symbol, shift in self.slots.values():
            if symbol in parameters:
                start |= _SET << shift
            elif symbol.type.is_record:  # The specification starts it as NULL.
                start |= _NULL << shift
            else:
                start |= _UNSET << shift
        states, queue, queued = {blocks[0]: start}, [0], {0}
        while queue:
            block = blocks[heapq.heappop(queue)]
            queued.remove(block.order)
            budget -= len(block.events) + 1
            if budget < 0:
                return {}
            state = self.run(block, states[block])
            if state is None:
                continue
            for successor in block.successors:
                old = states.get(successor)
                states[successor] = state | (old or 0)
                if states[successor] != old and successor.order not in queued:
                    queued.add(successor.order)
                    heapq.heappush(queue, successor.order)
        return states

    def run(self, block: Block, state: int, report: bool = False) -> int | None:
        """The state after a block, or None if no path gets through it."""
        for event in block.events:
            if event.action in _NOT_ON_LOCALS or event.token.text not in self.slots:
                continue
            symbol, shift = self.slots[event.token.text]
            old = state >> shift & _ALL
            if report:
                self._check_event(event, symbol, old)
            new = self._reference(event, old, state) if symbol.type.is_record else _scalar(event, old)
            if not new:
                return None
            if new != old:
                state ^= (old ^ new) << shift
        return state

    def _reference(self, event: Event, old: int, state: int) -> int:
        if event.action is Action.COPY and event.origin in self.slots:
            return state >> self.slots[event.origin][1] & _ALL
        return {
            Action.ASSIGN: _SET,
            Action.COPY: _SET,
            Action.ASSIGN_NULL: _NULL,
            Action.FREE: _FREED,
            Action.USE_FIELD: old & ~_EMPTY | (_REPORTED if old & _EMPTY else 0),
            # `free` may or may not leave NULL in its argument, so a freed local takes both branches.
            Action.IS_NULL: old & ~_SET | (_NULL if old & _SET else 0),
            Action.IS_NOT_NULL: old & ~_NULL,
        }.get(event.action, old)

    def _check_event(self, event: Event, symbol: Symbol, held: int) -> None:
        if held & _SET:
            return
        name, owner = symbol.name, self.body.name
        if event.action is Action.USE_FIELD and held & _EMPTY:
            message = (
                f"a field of `{name}` is used, but `{name}` {_PHRASES[held & _EMPTY]} on every path to here"
            )
            advice = None if held & _FREED else f"give it a value first, as with `{name} = alloc();`"
            self.model.report("null-dereference", event.token, message, owner, advice)
        elif event.action is Action.READ and held & _UNSET and symbol not in self.unassigned:
            self.unassigned.add(symbol)
            message = f"`{name}` is read before anything is assigned to it"
            declared = symbol.token, f"`{name}` is declared"
            self.model.report("unassigned-variable", event.token, message, owner, see=declared)


def _scalar(event: Event, old: int) -> int:
    """The new state of a scalar.

    An assignment that only follows a read of the unassigned variable, as in `sum = sum + 1` in a loop, does
    not suppress the warning.
    """
    if event.action is Action.READ:
        return old & ~_UNSET | (_REPORTED if old & _UNSET else 0)
    return old & _REPORTED | (_SET if old & ~_REPORTED else 0)
