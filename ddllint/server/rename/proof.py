"""Evaluates the programs as they would be after a rename, and compares them with what they are."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span
from ddllint.ddl.ide.scope_index import ScopeIndex
from ddllint.ddl.semantics.definitions import Constant, Field, Pointer, Task
from ddllint.ddl.semantics.facts import LostFields
from ddllint.ddl.semantics.model import Model
from ddllint.lint.finding import Edit, Finding, Fix, Severity
from ddllint.lint.fixes import apply_fixes
from ddllint.server.document import Document
from ddllint.server.rename.reach import Reach, programs_with, uses_in
from ddllint.server.snapshot import Snapshot
from ddllint.workspace.roots import Alternative


class Proof:
    def __init__(self, document: Document, reach: Reach, new: str) -> None:
        self._reach, self._new = reach, new
        self._starts: dict[Source, list[int]] = {}
        for span in sorted(reach.places, key=lambda span: span.start):
            self._starts.setdefault(span.source, []).append(span.start)
        self._before = document.snapshot
        self._after = document.snapshot.changed(
            {source.path: self._edited(source) for source in self._starts}
        )

    def check(self) -> None:
        for root, before, after in self._programs():
            self._same_bindings(root, before, after)
            self._same_copies(before.model, after.model)
            self._same_values(before.model, after.model)
            self._no_new_errors(root)

    def check_copies(self) -> None:
        for _, before, after in self._programs():
            self._same_copies(before.model, after.model)

    def new_doubts(self) -> dict[str, Alternative]:
        """The roots that two schemas suit alike only until one of them changes."""
        roots = self._after.roots_for(source.path for source in self._starts)
        after = {root: _doubts(self._after, root) for root in roots}
        return {
            root: doubts[0] for root, doubts in after.items() if doubts and not _doubts(self._before, root)
        }

    def _programs(self) -> Iterator[tuple[str, ScopeIndex, ScopeIndex]]:
        before = self._reach.programs
        after = programs_with(self._after, map(self._source_after, self._starts))
        for root in [*sorted(after.keys() - before.keys()), *before]:
            if _files(before.get(root)) != _files(after.get(root)):
                raise UsageError(f"{self._reach.shown(root)} would be read with other files than now")
            yield root, before[root], after[root]

    def _edited(self, source: Source) -> bytes:
        length = len(self._reach.name)
        edits = tuple(Edit(source.span(at, at + length), self._new) for at in self._starts[source])
        return apply_fixes(source, [Fix("", edits)])[0]

    def _source_after(self, source: Source) -> Source:
        after = self._after.files.read(source.path)
        if not isinstance(after, Source):
            raise UsageError(f"{self._reach.shown(source.path)} could not be read: {after.detail}")
        return after

    def _moved(self, span: Span) -> tuple[str, int]:
        """Where a place of today will start."""
        edits_before = bisect_left(self._starts.get(span.source, ()), span.start)
        return span.source.path, span.start + edits_before * (len(self._new) - len(self._reach.name))

    def _same_bindings(self, root: str, before: ScopeIndex, after: ScopeIndex) -> None:
        """Only words that are spelt as one of the two names can come to mean something else."""
        reach, names = self._reach, [self._reach.name, self._new]
        meanings: dict[tuple[str, int], list[frozenset[Span]]] = {}
        for use in uses_in(root, after, names):
            meanings.setdefault(_start(use.occurrence.span), []).append(use.meaning)
        for use in uses_in(root, before, names):
            span = use.occurrence.span
            meaning = (meanings.get(self._moved(span)) or [frozenset()]).pop(0)
            if set(map(self._moved, use.meaning)) != set(map(_start, meaning)):
                raise UsageError(
                    f"`{span.text}` at {reach.where(span)} would stand for {reach.definitions(meaning)}, "
                    f"instead of {reach.definitions(use.meaning)}"
                )

    def _same_copies(self, before: Model, after: Model) -> None:
        """A copy between two kinds of struct pairs their fields by name."""
        old, new = (
            [fact for fact in model.facts if isinstance(fact, LostFields)] for model in (before, after)
        )
        losses = Counter((self._moved(fact.span), len(fact.fields)) for fact in old)
        losses.subtract((_start(fact.span), len(fact.fields)) for fact in new)
        changed = [fact for fact in old if losses[self._moved(fact.span), len(fact.fields)]]
        changed += [fact for fact in new if losses[_start(fact.span), len(fact.fields)]]
        for fact in changed:
            raise UsageError(
                f"{self._reach.where(fact.span)} copies a `{fact.source}` to a `{fact.target}` by the names "
                "of their fields, which would then pair differently"
            )

    def _same_values(self, before: Model, after: Model) -> None:
        comparer = _Comparer(before, after)
        for old, new in zip(_tasks(before), _tasks(after), strict=True):
            if old.state != new.state or not comparer.same(old.value, new.value):
                raise UsageError(
                    f"the value of `{old.owner}` at {self._reach.where(old.owner.span)} would change"
                )

    def _no_new_errors(self, root: str) -> None:
        """A plugin may know that a reader looks a name up."""
        old, new = (_errors(view.project(root).result(root).findings) for view in (self._before, self._after))
        known = {(self._moved(finding.span), finding.rule) for finding in old}
        for finding in new:
            if (_start(finding.span), finding.rule) not in known:
                raise UsageError(f"{self._reach.where(finding.span)} would have an error: {finding.message}")


class _Comparer:
    """Compares values without their names: fields go by position, and constants by their order."""

    def __init__(self, before: Model, after: Model) -> None:
        self._twins: dict[Constant | None, Constant] = dict(
            zip(before.constants, after.constants, strict=True)
        )
        # Values share their parts, which may be very many.
        self._equal: set[tuple[int, int]] = set()

    def same(self, old: object, new: object) -> bool:
        if isinstance(old, Pointer) and isinstance(new, Pointer):
            return self._twins.get(old.constant) is new.constant and old.path == new.path
        if not (isinstance(old, list) and isinstance(new, list)):
            return old == new
        if (id(old), id(new)) not in self._equal:
            if len(old) != len(new) or not all(map(self.same, old, new)):
                return False
            self._equal.add((id(old), id(new)))
        return True


def _doubts(snapshot: Snapshot, root: str) -> list[Alternative]:
    project = snapshot.project(root)
    return project.result(root).ambiguities if project.session.map_of(root).root(root).alternatives else []


def _tasks(model: Model) -> Iterator[Task]:
    yield from (member.task for member in model.members if isinstance(member, Constant | Field))
    yield from model.lengths


def _files(layout: ScopeIndex | None) -> list[str]:
    return [source.path for source in layout.inclusions] if layout else []


def _start(span: Span) -> tuple[str, int]:
    return span.source.path, span.start


def _errors(findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]
