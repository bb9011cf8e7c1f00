"""Finds the unknown names that keep a constant from having a value."""

from ddllint.ddl.semantics.definitions import DONE, Constant, Definition, Struct, Task
from ddllint.ddl.semantics.model import Model


def unknown_names(model: Model, constants: list[Constant]) -> list[str]:
    """The names that found nothing in these constants, in their types, and in the failed values they read."""
    found: set[str] = set()
    pending: list[Definition | Task] = [constant.task for constant in constants]
    reached = set(pending)
    while pending:
        item = pending.pop()
        needed: list[Definition | Task]
        if isinstance(item, Task):
            found.update(name.text for name, constant in item.bound.items() if constant is None)
            needed = [item.owner, *(read for read in item.reads if read.state != DONE)]
        elif isinstance(item, Struct):
            needed = list(item.fields)
        else:
            needed = [used for used, _, _ in item.type_uses]
        pending += set(needed) - reached
        reached.update(needed)
    found.update(name.text for member, name, _ in model.unresolved if member in reached)
    return sorted(found)
