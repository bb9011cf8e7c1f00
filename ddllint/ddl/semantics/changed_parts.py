"""The parts of values that an edit of one definition changes directly."""

from collections.abc import Iterator, Sequence

from ddllint.base.data_path import Step
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import Constant, Definition, Field, Member
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part, values_of


def changed_parts(model: Model, definition: Definition, steps: Sequence[Step]) -> Iterator[Part]:
    """The part at `steps` in a constant's value or a field's default. For a type, all parts that have it."""
    if not isinstance(definition, Constant | Field):
        yield from _parts_of_type(model, definition)
        return
    for value in values_of(definition):
        if part := value.get(steps):
            yield part


def _parts_of_type(model: Model, type: Definition) -> Iterator[Part]:
    typed = _declared_with(model, type)
    has_fields = any(isinstance(member, Field) for member in typed)
    for member in model.members:
        if not isinstance(member, Constant | Field):
            continue
        casts = {names.find_type(member.scope, name.text) for name in member.written.casts}
        for value in values_of(member):
            if member in typed or not typed.isdisjoint(casts):
                yield value
            elif has_fields:
                parts = value.walk(lambda holder: holder.field not in typed)
                yield from (part for part in parts if part.field in typed)


def _declared_with(model: Model, type: Definition) -> set[Definition]:
    """A type, and the definitions whose written types name it or its aliases, other than behind a pointer."""
    users: dict[Definition, list[Member]] = {}
    for member in model.members:
        for used, _, by_pointer in member.type_uses:
            if not by_pointer:
                users.setdefault(used, []).append(member)
    found, pending = {type}, [type]
    while pending:
        fresh = set(users.get(pending.pop(), ())) - found
        found |= fresh
        pending += fresh
    return found
