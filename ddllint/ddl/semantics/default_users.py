"""Attributes a mistake that a `?` default makes, because of what its names bind to, to each of its users."""

from collections.abc import Iterator
from dataclasses import replace

from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.bindings import Tracer
from ddllint.ddl.semantics.definitions import CONSTANT, DEFAULT, Field, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.schedule import tasks_of
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.syntax.nodes import Access, Node, children

# The facts about an expression's value or type. The others, like a misspelt `.field =`, are about its text.
_ABOUT_VALUES = (
    facts.BadPointerArithmetic,
    facts.IndexTooLarge,
    facts.JoinedNumbers,
    facts.LostFields,
    facts.Mismatch,
    facts.MixedEnumerations,
    facts.NullUse,
    facts.OutOfBounds,
    facts.UnknownField,
    facts.Wrapped,
    facts.ZeroDivisor,
)


def attribute_to_users(model: Model) -> None:
    """Replace each such fact with one for each definition that uses the default."""
    defaults = {fact: task for fact in model.facts if (task := _default_that_depends_on_binding(fact))}
    if not defaults:
        return
    uses = _uses(model, set(defaults.values()))
    attributed: list[facts.Fact] = []
    for fact in model.facts:
        if fact in defaults and defaults[fact] in uses:
            attributed += [replace(fact, use=use) for use in uses[defaults[fact]]]
        else:
            attributed.append(fact)
    model.facts = attributed


def _default_that_depends_on_binding(fact: facts.Fact) -> Task | None:
    """In `10 / ?D + 1 / 0`, the first zero divisor depends on the binding, and the second does not."""
    task, node = fact._site.task, fact._site.node
    if task is None or not task.late or task.node is None or not isinstance(fact, _ABOUT_VALUES):
        return None
    if isinstance(fact, facts.Mismatch) and _is_wrong_form(fact):
        return None
    if isinstance(fact, facts.UnknownField):
        node = next(_accesses_with(task.node, node.last)).base
    return task if any(node.first <= name.first <= node.last for name in task.bound) else None


def _is_wrong_form(fact: facts.Mismatch) -> bool:
    """A list or an address never fits an `int`, whatever is in it."""
    return isinstance(fact.found, str) and fact.found not in ("integer", "pointer")


def _accesses_with(node: Node, field_token: int) -> Iterator[Access]:
    if isinstance(node, Access) and any(step.last == field_token for step in node.steps):
        yield node
    for child in children(node):
        yield from _accesses_with(child, field_token)


def _uses(model: Model, defaults: set[Task]) -> dict[Task, list[facts.DefaultUse]]:
    """For each of these defaults, the first use in each definition that answers for it."""
    tracer = Tracer(model)
    sites: dict[Task, dict[Task, Site]] = {}
    passed_on: list[tuple[Task, Field]] = []
    for user in tasks_of(model):
        for used, node in user.reads.items():
            if used.kind != DEFAULT:
                continue
            for default, fixed_by in tracer.late_defaults(used).items():
                if default not in defaults:
                    continue
                if fixed_by is not None:
                    if user.kind != CONSTANT or not _is_bound_outside(default, fixed_by):
                        continue
                    passed_on.append((default, fixed_by))
                sites.setdefault(default, {}).setdefault(user, Site(user.owner.unit, node, user))
    for default, field in passed_on:
        sites[default].pop(field.task, None)
    return {default: [_use(default, site) for site in own.values()] for default, own in sites.items()}


def _is_bound_outside(default: Task, field: Field) -> bool:
    """Whether a field that takes a `?` default gets the constants for it from another file.

    With `struct T { S s; };` in a schema, `T.s` uses the defaults of `S`. But if the data defines their `?`
    names, the schema is not at fault, and the constants that take the default of `T.s` answer for it.
    """
    return any(found and found.unit.tree is not field.unit.tree for found in default.bound.values())


def _use(default: Task, site: Site) -> facts.DefaultUse:
    assert isinstance(default.owner, Field)
    return facts.DefaultUse(site, default.owner)
