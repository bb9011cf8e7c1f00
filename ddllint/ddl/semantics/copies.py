"""Follows a part of a value back to the part that it was copied from."""

from ddllint.ddl.semantics.aggregates import Evaluator
from ddllint.ddl.semantics.attempt import Failed
from ddllint.ddl.semantics.definitions import Pointer, StructType, Task
from ddllint.ddl.semantics.initializers import item_for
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
        written = item_for(node, holder, step.key) if node else None
        if written is not None:
            node = written[0]
            continue
        while isinstance(node, NamedList):
            node = node.base
        if node is not None and not isinstance(node, List):
            source = _place(model, task, node)
            # One struct converts to another by the names of their fields.
            return source and source.get([inner.key for inner in steps[depth:]])
        node = None
        if isinstance(holder, StructType):
            field = holder.struct.fields[step.index]
            task = field.late_tasks.get(task.binding, field.task)
            node = task.node
    return _place(model, task, node) if node else None


def _place(model: Model, task: Task, node: Node) -> Part | None:
    """What an expression reads, if that is all it does. A scratch task keeps the finished one unchanged."""
    if not is_place(node):
        return None
    scratch = Task(task.kind, task.owner, None, task.binding)
    scratch.late = task.late
    try:
        place: Pointer = Evaluator(model, scratch).address(node)
    except Failed:
        return None
    return pointed_to(place)
