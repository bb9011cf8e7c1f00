"""Finds the fields of one enumeration that are given a constant of another.

DDL has no enumerations. An alias with several constants of its type stands for one.
"""

from collections.abc import Iterator, Mapping

from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Definition, Field, Member, Task
from ddllint.ddl.semantics.initializers import descent, nearest_expression
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.syntax.nodes import ArrayOf, Name

_MIN_CONSTANTS = 2


def check_enumerations(model: Model) -> None:
    enumerations = _enumerations(model)
    if len(enumerations) < 2:
        return
    aliases = {constant: alias for alias, constants in enumerations.items() for constant in constants}
    words = {constant.short_name for constant in aliases}
    for member in model.members:
        if not isinstance(member, Constant | Field):
            continue
        for name in member.written.names:
            if name.text in words or "#" in name.text:
                for task, constant in _meanings(member, name):
                    if constant in aliases:
                        _check_use(model, task, name, constant, aliases[constant], enumerations)


def _enumerations(model: Model) -> dict[Member, list[Constant]]:
    found: dict[Member, list[Constant]] = {}
    for constant in model.constants:
        if isinstance(constant.written.type, Name) and (alias := _alias_of(constant)):
            found.setdefault(alias, []).append(constant)
    return {alias: constants for alias, constants in found.items() if len(constants) >= _MIN_CONSTANTS}


def _alias_of(member: Member) -> Member | None:
    """The alias that is the written type of a definition, or of its elements."""
    node = member.written.type
    while isinstance(node, ArrayOf):
        node = node.element
    if not isinstance(node, Name) or not member.type_uses:
        return None
    named = member.type_uses[0][0]
    return named if isinstance(named, Member) else None


def _meanings(member: Constant | Field, name: Name) -> Iterator[tuple[Task, Constant | None]]:
    """A `?` name has a meaning for each scope that uses its default."""
    if not name.late:
        yield member.task, names.find_constant(member.scope, name.text)
    elif isinstance(member, Field):
        yield from ((task, task.bound.get(name)) for task in member.late_tasks.values())


def _check_use(
    model: Model,
    task: Task,
    name: Name,
    constant: Constant,
    given: Member,
    enumerations: Mapping[Member, list[Constant]],
) -> None:
    owner = task.owner
    if task.node is None or owner.written.damaged:
        return
    steps, field, _ = descent(task.node, owner.type, name.first, name.last)
    if field is None and isinstance(owner, Field):
        field = owner
    wanted = _wanted_alias(field, constant) if field else None
    if wanted is None or wanted is given or wanted not in enumerations:
        return
    # In arithmetic, an index or a cast, the constant is a number like any other.
    is_whole_item = nearest_expression(task.node, owner.type, steps) is name
    if is_whole_item and not _is_kind_of(given, wanted) and not _is_kind_of(wanted, given):
        assert field is not None
        site = Site(owner.unit, name, task)
        model.facts.append(
            facts.MixedEnumerations(site, field, wanted, enumerations[wanted], constant, given)
        )


def _wanted_alias(field: Field, constant: Constant) -> Member | None:
    """After `type Row = Color[];`, an element of a `Row` field is a `Color`."""
    alias = _alias_of(field)
    if isinstance(constant.type, ArrayType):
        return alias
    while alias is not None and isinstance(alias.type, ArrayType):
        alias = _alias_of(alias)
    return alias


def _is_kind_of(alias: Member, other: Definition) -> bool:
    """True after `type Width = Coord;`, and for one alias whose file is included in two scopes."""
    seen: set[Member] = set()
    current: Member | None = alias
    while current is not None and current not in seen:
        if current.node is other.node:
            return True
        seen.add(current)
        current = _alias_of(current)
    return False
