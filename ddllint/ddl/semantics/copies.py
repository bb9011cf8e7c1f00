"""Follows a part of a value back to the part that it was copied from."""

from collections.abc import Sequence

from ddllint.ddl.semantics.aggregates import Evaluator
from ddllint.ddl.semantics.attempt import Failed
from ddllint.ddl.semantics.definitions import ArrayType, Pointer, StructType, Task
from ddllint.ddl.semantics.initializers import written_part
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part, pointed_to
from ddllint.ddl.semantics.places import is_place
from ddllint.ddl.syntax.nodes import List, NamedList, Node


def copied_from(model: Model, part: Part) -> Part | None:
    task = part.constant.task
    node, steps = task.node, part.descent()
    for depth, step in enumerate(steps):
        assert step.parent is not None
        holder = step.parent.type
        written = written_part(node, holder, step.step) if node else None
        if written is not None:
            node = written[0]
            continue
        while isinstance(node, NamedList):
            node = node.base
        if node is not None and not isinstance(node, List):
            return _descend(_place(model, task, node), steps[depth:])
        node = None
        if isinstance(holder, StructType):
            field = holder.struct.fields[step.index]
            task = field.late_tasks.get(task.binding, field.task)
            node = task.node
    return _place(model, task, node) if node else None


def _place(model: Model, task: Task, node: Node) -> Part | None:
    """What an expression reads, if that is all it does. The task is done, so it is asked through a double."""
    if not is_place(node):
        return None
    double = Task(task.kind, task.owner, None, task.binding)
    double.late = task.late
    try:
        place: Pointer = Evaluator(model, double).address(node)
    except Failed:
        return None
    return pointed_to(place)


def _descend(part: Part | None, steps: Sequence[Part]) -> Part | None:
    """The same steps in another value. Structs convert by the names of their fields."""
    for step in steps:
        if part is None:
            break
        name = step.step[1:]
        if isinstance(part.type, StructType):
            part = part[name] if name in part.type.struct.positions else None
        else:
            part = part[step.index] if isinstance(part.type, ArrayType) and step.index < part.length else None
    return part
