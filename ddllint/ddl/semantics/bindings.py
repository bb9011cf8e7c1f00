"""Traces what each `?` name bound to, from the definitions that use the default in which it stands."""

from collections.abc import Iterator

from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.definitions import CONSTANT, DEFAULT, Field, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.schedule import tasks_of
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.syntax.nodes import Node


class Tracer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.reached: dict[Task, dict[Task, Field | None]] = {}

    def late_defaults(self, default: Task) -> dict[Task, Field | None]:
        """The `?` defaults that a default uses, itself included.

        Each maps to the innermost field on the way whose default has no `?` name, if there is one. That
        field's scope is where the `?` names bind.
        """
        if default not in self.reached:
            found: dict[Task, Field | None] = {default: None} if default.late else {}
            self.reached[default] = found
            assert isinstance(default.owner, Field)
            fixed_by = None if default.late else default.owner
            for inner in default.reads:
                if inner.kind == DEFAULT:
                    for late, inner_fixed_by in self.late_defaults(inner).items():
                        found.setdefault(late, inner_fixed_by or fixed_by)
        return self.reached[default]

    def bindings(self, every_use: bool) -> Iterator[facts.Binding]:
        """Without `every_use`, a definition that uses a default many times gives only the first."""
        if not any(isinstance(member, Field) and member.late_tasks for member in self.model.members):
            return
        for user in tasks_of(self.model):
            uses = [(task, node) for task, node in user.reads.items() if task.kind == DEFAULT]
            if every_use:
                uses = list(dict.fromkeys([*uses, *user.late_uses]))
            for default, node in uses:
                yield from self._of_use(user, default, node)

    def _of_use(self, user: Task, default: Task, node: Node) -> Iterator[facts.Binding]:
        site = Site(user.owner.unit, node, user)
        for late, fixed_by in self.late_defaults(default).items():
            field = late.owner
            assert isinstance(field, Field)
            for name, constant in late.bound.items():
                written = Site(field.unit, name)
                yield facts.Binding(
                    site, name.text, field, written, user.owner, late.binding, constant, fixed_by
                )


def check_bindings(model: Model) -> None:
    """Record the `?` names that are unbound, and those that bypassed a constant in the user's scope."""
    seen = set()
    for binding in Tracer(model).bindings(False):
        site, user = binding._site, binding.user
        if binding.fixed_by is None and binding.constant is not None:
            continue  # It was found from the user's own scope.
        if (user, binding.name, binding.constant) in seen:
            continue
        seen.add((user, binding.name, binding.constant))
        if binding.fixed_by is None:
            if not names.may_be_lost(binding.scope, binding.name, model.uncertain_names):
                model.facts.append(facts.UnboundQName(site, binding))
            elif absent := names.absent_definers(binding.scope, binding.name, model.uncertain_names):
                model.facts.append(facts.UncheckedName(site, facts.UnboundQName(site, binding), absent))
        elif binding.constant and site.task and site.task.kind == CONSTANT:
            own = names.find_constant(user.scope, binding.name)
            if own is not None and own is not binding.constant and own is not user:
                model.facts.append(facts.CapturedQName(site, binding, own))
