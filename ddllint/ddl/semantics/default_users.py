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
    """For each of these defaults, its first use in each definition that is to get a finding."""
    sites: dict[Task, dict[Task, Site]] = {}
    # The fields that are spared a finding, because the constants that take their default get it.
    excused: list[tuple[Task, Field]] = []
    for site, user, default, fixed_by in _all_uses(model):
        if default not in defaults:
            continue
        if fixed_by is not None:
            if user.kind != CONSTANT or not _is_bound_outside(default, fixed_by):
                continue
            excused.append((default, fixed_by))
        sites.setdefault(default, {}).setdefault(user, site)
    for default, field in excused:
        sites[default].pop(field.task, None)
    uses = {}
    for default, by_user in sites.items():
        assert isinstance(default.owner, Field)
        uses[default] = [facts.DefaultUse(site, default.owner) for site in by_user.values()]
    return uses


def _all_uses(model: Model) -> Iterator[tuple[Site, Task, Task, Field | None]]:
    """Each use of a `?` default: its place, its user, the default, and the plain default between the two."""
    tracer = Tracer(model)
    for user in tasks_of(model):
        for used, node in user.reads.items():
            if used.kind == DEFAULT:
                for default, fixed_by in tracer.late_defaults(used).items():
                    yield Site(user.owner.unit, node, user), user, default, fixed_by


def _is_bound_outside(default: Task, field: Field) -> bool:
    """Whether a field that takes a `?` default gets the constants for it from another file.

    With `struct T { S s; };` in a schema, `T.s` uses the defaults of `S`. But if the data defines their `?`
    names, the schema is not at fault, and the finding goes to the constants that take `T.s`'s default.
    """
    return any(found and found.unit.tree is not field.unit.tree for found in default.bound.values())
