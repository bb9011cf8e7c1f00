"""The value diff of one root, as plain data."""

from collections.abc import Iterator
from typing import NamedTuple

from ddllint.base import limits
from ddllint.ddl.changes.causes import Causes
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.schema import is_in_prelude, may_be_unread
from ddllint.ddl.changes.value_changes import Differ, Difference, has_failed
from ddllint.ddl.printing import spell
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import Constant, Definition
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.types import TEXT, Type
from ddllint.ddl.semantics.values import HOLE, export
from ddllint.lint.value_diff import Cause, Change, Diff, Event


class DdlValue(NamedTuple):
    """One side of a change. Few are ever shown, so it is exported or printed only on demand."""

    raw: object
    type: Type

    @property
    def text(self) -> str | None:
        return self.raw if self.type is TEXT and isinstance(self.raw, str) else None

    def exported(self) -> object:
        return export(self.raw, self.type)

    def shown(self, skipped: int = 0) -> str:
        return spell(
            f"…{self.text[skipped:]}" if self.text and skipped else self.raw, self.type, one_line=True
        )


def diff_programs(root: str, old: Program | None, new: Program | None) -> Diff:
    """`root` is the name to show. A root that only one revision has is all added, or all removed."""
    with limits.room_to_work():
        if old and new:
            return _Comparison(root, old, new).run()
        only = old or new
        return _all_of(root, only, only is old) if only else Diff()


class _Comparison:
    def __init__(self, root: str, old: Program, new: Program) -> None:
        self.root, self.old, self.new = root, old, new
        lineage = Lineage(old, new)
        self.differ, self.diff = Differ(lineage, by_target=True), Diff()
        # A value that is read through a pointer has changed because of the array, and not of the pointer.
        self.causes = Causes(Differ(lineage, self.differ.aligner))
        self._described: dict[Definition, Cause] = {}

    def run(self) -> Diff:
        root, differ, diff = self.root, self.differ, self.diff
        for old, new in self._pairs():
            if old and new:
                self._compare(old, new)
            elif only := old or new:
                self._one_sided(only, only is old)
        diff.unevaluated += [(root, part.path) for part in differ.unevaluated]
        if differ.old.has_gaps and differ.new.has_gaps:
            diff.unevaluated.append((root, None))
        if differ.old.target != differ.new.target:
            diff.notes.append((root, "`int` or `ulen` has another width than it had"))
        return diff

    def _pairs(self) -> Iterator[tuple[Part | None, Part | None]]:
        """Each constant with what it was, in today's order, and then those that are gone."""
        olds, news = _constants(self.old), _constants(self.new)
        aligner = self.differ.aligner
        aligner.follow_renames(_evaluated(olds), _evaluated(news))
        earlier = {aligner.name_of(part.constant): part for part in olds.values()}
        yield from ((earlier.get(name), part) for name, part in news.items())
        yield from ((part, None) for part in olds.values() if aligner.name_of(part.constant) not in news)

    def _compare(self, old: Part, new: Part) -> None:
        if old.owner.name != new.owner.name:
            cause = _describe(new.owner, "renamed")
            self.diff.changes.append(
                Change(self.root, new.path, _value(old), _value(new), cause, old_path=old.path)
            )
        for difference in self.differ.differences(old, new):
            self._add(difference)

    def _add(self, difference: Difference) -> None:
        old, new, _, times, targets = difference
        shown = new or old
        assert shown is not None
        if not (old and new) and has_failed(shown):
            self.diff.unevaluated.append((self.root, shown.path))
            return
        if targets and targets[0].parent and targets[1].parent:
            # The pointer is as it was. What has changed its array is the cause.
            difference = Difference(None, targets[1], (targets[0].parent, targets[1].parent))
        definition = self.causes.of(difference)
        if definition not in self._described:
            self._described[definition] = _describe(definition, self._event(definition))
        change = Change(self.root, shown.path, _value(old), _value(new), self._described[definition], times)
        if targets:
            change = change._replace(old_target=_value(targets[0]), new_target=_value(targets[1]))
        self.diff.changes.append(change)

    def _one_sided(self, part: Part, is_old: bool) -> None:
        """A constant that is absent only because of a new error has failed, and is not removed."""
        own, other = (self.differ.old, self.differ.new) if is_old else (self.differ.new, self.differ.old)
        name = part.owner.name
        if has_failed(part):
            self.diff.unevaluated.append((self.root, name))
            if not may_be_unread(other, name):
                self.diff.changes.append(_whole(self.root, part, is_old))
        elif may_be_unread(other, name) and not may_be_unread(own, name):
            known, failed = _value(part), DdlValue(HOLE, part.type)
            old, new = (known, failed) if is_old else (failed, known)
            self.diff.changes.append(Change(self.root, name, old, new, _describe(part.owner, "changed")))
        else:
            self.diff.changes.append(_whole(self.root, part, is_old))

    def _event(self, definition: Definition) -> Event:
        if definition.name not in self.new.definitions:
            return "removed"
        return "changed" if self.causes.earlier(definition) else "added"


def _constants(program: Program) -> dict[str, Part]:
    """Values that run away pass through sizes that are allowed but take minutes, and count as failed."""
    ran_away = any(fact.what == "value" for fact in program.facts(facts.LimitPassed))
    return {
        name: Part(one, None, 0, one.type, HOLE)
        if ran_away and one.task.cells > limits.CELLS_BESIDE_A_RUNAWAY
        else Part.of(one)
        for name, one in program.definitions.items()
        if isinstance(one, Constant)
    }


def _evaluated(parts: dict[str, Part]) -> list[Constant]:
    return [part.constant for part in parts.values() if not has_failed(part)]


def _all_of(root: str, program: Program, is_removed: bool) -> Diff:
    """A prelude's constants did not come or go with the root, and are left out."""
    parts = [part for part in _constants(program).values() if not is_in_prelude(part.owner, program._model)]
    diff = Diff([_whole(root, part, is_removed) for part in parts if not has_failed(part)])
    diff.unevaluated += [(root, part.path) for part in parts if has_failed(part)]
    if program._model.has_gaps:
        diff.unevaluated.append((root, None))
    return diff


def _whole(root: str, part: Part, is_removed: bool) -> Change:
    old, new = (_value(part), None) if is_removed else (None, _value(part))
    return Change(root, part.path, old, new, _describe(part.owner, "removed" if is_removed else "added"))


def _describe(definition: Definition, event: Event) -> Cause:
    span = definition.span
    return Cause(definition.name, definition.kind, span.path, span.line, event)


def _value(part: Part | None) -> DdlValue | None:
    return None if part is None else DdlValue(part.raw, part.type)
