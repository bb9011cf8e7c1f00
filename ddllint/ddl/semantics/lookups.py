"""Records the scopes that the look-up of each `?` name went through without finding it."""

from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.definitions import Constant, Field, Scope
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.syntax.nodes import Name


def record_lookups(model: Model) -> None:
    for field in model.members:
        if isinstance(field, Field) and field.late:
            for name in field.written.names:
                if name.late:
                    site, passed = Site(field.unit, name), _passed(field, name)
                    model.facts.append(facts.QNameLookup(site, names.last_part(name.text), field, passed))


def _passed(field: Field, name: Name) -> dict[Scope, Constant]:
    passed: dict[Scope, Constant] = {}
    for scope, task in field.late_tasks.items():
        found = task.bound.get(name)
        if found is None:
            continue
        for home in names.homes(scope, name.text):
            if home is found.scope:
                break
            passed[home] = found
    return passed
