"""The value diff of one root, as plain data."""

from collections import Counter

from ddllint.base import limits
from ddllint.base.terminal import counted
from ddllint.ddl.changes.causes import Causes
from ddllint.ddl.changes.schema import is_in_prelude, may_be_unread
from ddllint.ddl.changes.value_changes import Differ, Difference
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import Constant, Definition
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.values import HOLE, export, place_name
from ddllint.lint.comparison import ABSENT, Cause, Change, Diff, Event


def diff_programs(root: str, old: Program | None, new: Program | None) -> Diff:
    """`root` is the name to show. A root that only one revision has is all added, or all removed."""
    with limits.room_to_work():
        if old and new:
            return _compare(root, old, new)
        only = old or new
        return Diff(list(_all_of(root, only, only is old))) if only else Diff()


def _compare(root: str, old: Program, new: Program) -> Diff:
    differ = Differ(old._model, new._model)
    causes, described, diff = Causes(differ), {}, Diff()
    for difference in _differences(differ, _constants(old), _constants(new)):
        definition, shown = causes.of(difference), difference.new or difference.old
        if definition not in described:
            described[definition] = _describe(definition, _event(definition.name, old, new))
        assert shown is not None
        values = _exported(difference.old), _exported(difference.new)
        diff.changes.append(Change(root, shown.path, *values, described[definition]))
    diff.notes += [(root, note) for note in _stale_pointers(differ)]
    if old._model.target != new._model.target:
        diff.notes.append((root, "`int` or `ulen` has another width than it had"))
    return diff


def _stale_pointers(differ: Differ) -> list[str]:
    """Such a pointer is the value that it was, and so no change, but hardly what its author wants."""
    places = (place_name(p.constant, p.path) for p in differ.stale_pointers if p.constant)
    return [
        f"elements of `{name}` have moved, and left behind {counted(count, 'pointer')} to their old places"
        for name, count in sorted(Counter(place.rpartition("[")[0][1:] for place in places).items())
    ]


def _differences(differ: Differ, old: dict[str, Constant], new: dict[str, Constant]) -> list[Difference]:
    found: list[Difference] = []
    for name in new | old:
        if name in old and name in new:
            found += differ.differences(Part.of(old[name]), Part.of(new[name]))
        elif name in new and not _may_have(differ.old, name):
            found.append(Difference(None, Part.of(new[name])))
        elif name in old and not _may_have(differ.new, name):
            found.append(Difference(Part.of(old[name]), None))
    return [one for one in found if all(not part.failed for part in (one.old, one.new) if part)]


def _may_have(model: Model, name: str) -> bool:
    return isinstance(model.definitions.get(name), Constant) or may_be_unread(model, name)


def _constants(program: Program) -> dict[str, Constant]:
    # Values that run away pass through sizes that are allowed, but take minutes to write out.
    ran_away = any(fact.what == "value" for fact in program.facts(facts.LimitPassed))
    return {
        name: constant
        for name, constant in program.definitions.items()
        if isinstance(constant, Constant)
        and not (ran_away and constant.task.cells > limits.CELLS_BESIDE_A_RUNAWAY)
    }


def _all_of(root: str, program: Program, removed: bool) -> list[Change]:
    """A prelude's constants did not come or go with the root, and are left out."""
    changes = []
    for name, constant in _constants(program).items():
        if constant.task.value is not HOLE and not is_in_prelude(constant, program._model):
            value = _exported(Part.of(constant))
            old, new = (value, ABSENT) if removed else (ABSENT, value)
            cause = _describe(constant, "removed" if removed else "added")
            changes.append(Change(root, name, old, new, cause))
    return changes


def _event(name: str, old: Program, new: Program) -> Event:
    return "removed" if name not in new.definitions else "changed" if name in old.definitions else "added"


def _describe(definition: Definition, event: Event) -> Cause:
    span = definition.span
    return Cause(definition.name, definition.kind, f"{span.path}:{span.line}", event)


def _exported(part: Part | None) -> object:
    return ABSENT if part is None else export(part.raw, part.type)
