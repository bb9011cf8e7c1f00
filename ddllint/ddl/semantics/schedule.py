"""Runs every task of a program, each after those that it turns out to need."""

from contextlib import suppress

from ddllint.base import limits
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.aggregates import Evaluator
from ddllint.ddl.semantics.attempt import Failed, Walk
from ddllint.ddl.semantics.definitions import (
    ACTIVE,
    CONSTANT,
    DEFAULT,
    DONE,
    FAILED,
    LENGTH,
    NEW,
    Field,
    Task,
)
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.places import out_of_bounds
from ddllint.ddl.semantics.site import Site, token
from ddllint.ddl.semantics.types import IntType
from ddllint.ddl.semantics.values import HOLE, overrun, value_depth
from ddllint.ddl.syntax.nodes import List


def tasks_of(model: Model) -> list[Task]:
    """Lengths and defaults come first, which spares most constants a second attempt."""
    defaults = [member.task for member in model.members if isinstance(member, Field) and not member.late]
    return [*model.lengths, *defaults, *(constant.task for constant in model.constants)]


def run_tasks(model: Model) -> list[Task]:
    tasks = tasks_of(model)
    if tasks:
        scheduler = Scheduler(model, tasks[0])
        for task in tasks:
            scheduler.run(task)
    return tasks


def check_pointers(model: Model, tasks: list[Task]) -> None:
    """Record the pointers that are out of bounds, in constants and in the defaults that they use."""
    pending = [task for task in tasks if task.kind == CONSTANT]
    used: set[Task] = set()
    while pending:
        task = pending.pop()
        for pointer in task.pointers:
            if pointer.path and pointer.node and overrun(pointer):
                fact = out_of_bounds(Site(task.owner.unit, pointer.node, task), pointer, False)
                if fact is not None:
                    model.facts.append(fact)
        for other in task.reads:
            if other.kind == DEFAULT and other not in used:
                used.add(other)
                pending.append(other)


class Scheduler:
    def __init__(self, model: Model, first: Task) -> None:
        self.model = model
        self.evaluator = Evaluator(model, first)
        self.limit_reported = False

    def run(self, first: Task) -> None:
        # The ACTIVE tasks on this stack are those that wait, directly or not, for the top one.
        stack: list[Task | Walk] = [first]
        evaluator = self.evaluator
        while stack:
            top = stack.pop()
            if isinstance(top, Walk):
                self._resume(top)
            elif top.state == NEW or top.state == ACTIVE:
                self._try(top)
                if evaluator.waiting:
                    stack.append(top)
            else:
                continue
            if evaluator.waiting:
                stack += reversed(evaluator.walks)
                stack += reversed(evaluator.waiting)

    def _resume(self, walk: Walk) -> None:
        """Find a suspended chain's next dependencies. Its result and facts come from the next attempt."""
        self.evaluator.begin(walk.task)
        with suppress(Failed):
            self.evaluator.follow(walk.node, walk.step, walk.place)

    def _try(self, task: Task) -> None:
        evaluator = self.evaluator
        evaluator.begin(task)
        task.state = ACTIVE
        try:
            value = self._evaluate(task)
        except Failed:
            value = HOLE
        if not evaluator.waiting:
            self._commit(task, value)

    def _evaluate(self, task: Task) -> object:
        evaluator, owner = self.evaluator, task.owner
        if owner.written.damaged:
            raise Failed
        if task.kind == LENGTH:
            ulen = self.model.base_types["ulen"]
            assert task.node is not None and isinstance(ulen, IntType)
            return evaluator.integer(task.node, ulen, True)
        at = owner.node.at
        if value_depth(owner.type) > limits.NESTING:
            if task.kind == CONSTANT:
                evaluator.fail(facts.LimitPassed(evaluator.site(token(at)), "type", limits.NESTING))
            raise Failed
        return evaluator.value(task.node or List(at, at, []), owner.type)

    def _commit(self, task: Task, value: object) -> None:
        evaluator = self.evaluator
        task.value, task.cells = value, evaluator.cells
        task.state = FAILED if value is HOLE or evaluator.has_holes else DONE
        found = evaluator.facts
        if evaluator.too_large and not evaluator.has_oversized_array:
            # It is the sum of all values that is too large. That is reported once, not for each.
            if self.limit_reported:
                found = [fact for fact in found if not isinstance(fact, facts.LimitPassed)]
            self.limit_reported = True
        # A default's cells are counted where it is used. Only the padding that it allocated counts here.
        counts_whole = task.kind == CONSTANT and task.state == DONE
        evaluator.cells_before += evaluator.cells if counts_whole else evaluator.padding
        self.model.facts += found
