"""Records the scopes that the look-up of each `?` name went through without finding it."""

from collections.abc import Mapping

from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.definitions import Constant, Field, Scope
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site


def record_lookups(model: Model) -> None:
    # By name, the first field whose default asks for it.
    askers: dict[str, Field] = {}
    for field in model.members:
        if not isinstance(field, Field) or not field.late:
            continue
        for name in field.written.names:
            if name.late:
                passed: dict[Scope, Constant] = {}
                for scope, task in field.late_tasks.items():
                    passed |= _passed(scope, name.text, task.bound.get(name))
                word = names.last_part(name.text)
                askers.setdefault(word, field)
                model.facts.append(facts.QNameLookup(Site(field.unit, name), word, field, passed))
    if askers:
        _record_plain_lookups(model, askers)


def _record_plain_lookups(model: Model, askers: Mapping[str, Field]) -> None:
    """Generated data spells its defaults out: it writes `DefaultInner` for a field with `?DefaultInner`."""
    seen: set[tuple[Scope, str]] = set()
    for user in model.constants:
        scope = user.scope
        for name in user.written.names:
            word = name.text
            if word not in askers or name.late or (scope, word) in seen:
                continue
            seen.add((scope, word))
            if passed := _passed(scope, word, names.find_constant(scope, word)):
                site = Site(user.unit, name)
                model.facts.append(facts.QNameLookup(site, word, askers[word], passed, is_plain=True))


def _passed(start: Scope, text: str, found: Constant | None) -> dict[Scope, Constant]:
    if found is None:
        return {}
    passed: dict[Scope, Constant] = {}
    for home in names.homes(start, text):
        if home is found.scope:
            break
        passed[home] = found
    return passed
