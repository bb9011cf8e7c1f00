"""The state of one attempt to evaluate a task.

Evaluation never recurses from one task into another. An attempt that meets a task with no value yet
notes it and carries on with the other parts, so that one pass finds all its dependencies. The
scheduler runs those and tries again. So a chain of any length takes linear time and no stack.
"""

from typing import NoReturn

from ddllint.base import limits
from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.definitions import ACTIVE, CONSTANT, DONE, NEW, ArrayType, Constant, Pointer, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.semantics.types import BAD, PointerType, Type
from ddllint.ddl.syntax.nodes import Access, Name, Node


class Failed(Exception):
    """This part has no value. Its cause is recorded already, here or elsewhere."""


class Walk:
    """A chain of `->` or `[]` that is suspended at a step, with the place reached before it.

    A step's dependencies are known only once the one before it is taken. So the scheduler resumes the
    chain alone until all are evaluated, instead of retrying the whole task for each step.
    """

    def __init__(self, task: Task, node: Access, step: int, place: Pointer | None) -> None:
        self.task = task
        self.node = node
        self.step = step
        self.place = place


class Attempt:
    def __init__(self, model: Model, task: Task) -> None:
        self.model = model
        self.task = task
        self.facts: list[facts.Fact] = []
        self.waiting: list[Task] = []
        self.walks: list[Walk] = []
        # Whether some part of an array or struct failed.
        self.has_holes = False
        # The size of the value so far, and how much of it is newly allocated padding.
        self.cells = 0
        self.padding = 0
        self.cells_before = 0
        self.too_large = False
        # Whether one array's length is beyond the limit all by itself.
        self.has_oversized_array = False
        self.equal_types: set[tuple[Type, Type]] = set()

    def begin(self, task: Task) -> None:
        self.task = task
        self.facts, self.waiting, self.walks = [], [], []
        self.has_holes = self.too_large = self.has_oversized_array = False
        self.cells = self.padding = 0
        if task.state == ACTIVE:
            task.reads, task.addressed, task.bound = {}, {}, {}
            task.pointers, task.late_uses = [], []

    def site(self, node: Node) -> Site:
        return Site(self.task.owner.unit, node, self.task)

    def written(self, index: int) -> str:
        return self.task.owner.unit.tree.tokens.words[index]

    def fail(self, fact: facts.Fact) -> NoReturn:
        self.facts.append(fact)
        raise Failed

    def mismatch(self, node: Node, found: Type | str, wanted: Type | str) -> NoReturn:
        if found is BAD or wanted is BAD:
            raise Failed
        self.fail(facts.Mismatch(self.site(node), found, wanted))

    def need(self, task: Task, node: Node) -> object:
        """The value of another task. If it has none yet, note the dependency and raise Failed."""
        reads = self.task.reads
        if task not in reads:
            reads[task] = node
            if task.state == NEW:
                self.waiting.append(task)
            elif task.state == ACTIVE:
                self.facts.append(
                    facts.CycleMet(self.site(node), "constant", task is self.task and task.kind == CONSTANT)
                )
        if task.state != DONE:
            raise Failed
        return task.value

    def length(self, task: Task, node: Node) -> int:
        value = self.need(task, node)
        assert isinstance(value, int)
        return value

    def grow(self, cells: int, node: Node) -> None:
        """Count more cells against the size limit, before they are allocated."""
        if self.cells_before + self.cells + cells <= limits.CELLS:
            self.cells += cells
            return
        if not self.too_large:
            self.too_large = True
            self.facts.append(facts.LimitPassed(self.site(node), "value", limits.CELLS))
        raise Failed

    def constant(self, name: Name) -> Constant:
        task = self.task
        if not name.late:
            found = names.find_constant(task.owner.scope, name.text)
        elif task.late:
            found = task.bound[name] = names.find_constant(task.binding, name.text)
        else:
            found = None
        if found is None or found.ambiguous or found.type is BAD:
            raise Failed
        scope = task.binding if name.late else task.owner.scope
        if self.model.has_gaps and names.may_be_hidden(scope, name.text, found):
            raise Failed
        return found

    def same_type(self, one: Type, other: Type, node: Node) -> bool:
        """Lengths compare by value, and the members of `{…} *` as a set."""
        if one is other or (one, other) in self.equal_types:
            return True
        if one is BAD or other is BAD:
            raise Failed
        if isinstance(one, ArrayType) and isinstance(other, ArrayType):
            return self.same_type(one.element, other.element, node) and self._same_length(one, other, node)
        if not (isinstance(one, PointerType) and isinstance(other, PointerType)):
            return False
        same = (
            one.polymorphic == other.polymorphic
            and all(self.is_among(member, other.members, node) for member in one.members)
            and all(self.is_among(member, one.members, node) for member in other.members)
        )
        if same:
            self.equal_types.update([(one, other), (other, one)])
        return same

    def is_among(self, type: Type, members: list[Type], node: Node) -> bool:
        return type in members or any(self.same_type(type, member, node) for member in members)

    def _same_length(self, one: ArrayType, other: ArrayType, node: Node) -> bool:
        if one.length is None or other.length is None:
            return one.length is other.length
        return self.length(one.length, node) == self.length(other.length, node)
