"""Evaluates the programs as they would be after a rename, and compares them with what they are."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span
from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.ide.program_index import ProgramIndex
from ddllint.ddl.ide.rename.sites import RenameSites, programs_with, uses_in
from ddllint.ddl.semantics.facts import LostFields
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.verification import EditMapping, verify
from ddllint.lint.editor.document import Snapshot
from ddllint.lint.finding import Edit, Finding, Fix, Severity
from ddllint.lint.fixes import apply_fixes
from ddllint.workspace.roots import Alternative


class RenameCheck:
    def __init__(self, document: DdlDocument, sites: RenameSites, new: str) -> None:
        self._sites, self._new = sites, new
        self._starts: dict[Source, list[int]] = {}
        for span in sorted(sites.spans, key=lambda span: span.start):
            self._starts.setdefault(span.source, []).append(span.start)
        self._before = document.snapshot
        self._after = document.snapshot.with_contents(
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

    def new_ambiguities(self) -> dict[str, Alternative]:
        """The roots for which two schemas are equivalent now, and would differ after the rename."""
        roots = self._after.roots_for(source.path for source in self._starts)
        after = {root: _ambiguities(self._after, root) for root in roots}
        return {
            root: found[0] for root, found in after.items() if found and not _ambiguities(self._before, root)
        }

    def _programs(self) -> Iterator[tuple[str, ProgramIndex, ProgramIndex]]:
        before = self._sites.programs
        after = programs_with(self._after, map(self._source_after, self._starts))
        for root in [*sorted(after.keys() - before.keys()), *before]:
            if _files(before.get(root)) != _files(after.get(root)):
                raise UsageError(f"{self._sites.relative(root)} would be read with other files than now")
            yield root, before[root], after[root]

    def _edited(self, source: Source) -> bytes:
        length = len(self._sites.name)
        edits = tuple(Edit(source.span(at, at + length), self._new) for at in self._starts[source])
        return apply_fixes(source, [Fix("", edits)])[0]

    def _source_after(self, source: Source) -> Source:
        after = self._after.files.read(source.path)
        if not isinstance(after, Source):
            raise UsageError(f"{self._sites.relative(source.path)} could not be read: {after.detail}")
        return after

    def _moved(self, span: Span) -> tuple[str, int]:
        """Where a span will start after the rename."""
        edits_before = bisect_left(self._starts.get(span.source, ()), span.start)
        return span.source.path, span.start + edits_before * (len(self._new) - len(self._sites.name))

    def _same_bindings(self, root: str, before: ProgramIndex, after: ProgramIndex) -> None:
        """Only occurrences of the old or the new name can come to resolve differently."""
        sites, names = self._sites, [self._sites.name, self._new]
        resolved: dict[tuple[str, int], list[frozenset[Span]]] = {}
        for use in uses_in(root, after, names):
            resolved.setdefault(_start(use.occurrence.span), []).append(use.declarations)
        for use in uses_in(root, before, names):
            span = use.occurrence.span
            declarations = (resolved.get(self._moved(span)) or [frozenset()]).pop(0)
            if set(map(self._moved, use.declarations)) != set(map(_start, declarations)):
                raise UsageError(
                    f"`{span.text}` at {sites.where(span)} would refer to {sites.definitions(declarations)}, "
                    f"instead of {sites.definitions(use.declarations)}"
                )

    def _same_copies(self, before: Model, after: Model) -> None:
        """A copy between two kinds of struct pairs their fields by name."""
        old = [fact for fact in before.facts if isinstance(fact, LostFields)]
        new = [fact for fact in after.facts if isinstance(fact, LostFields)]
        losses = Counter((self._moved(fact.span), len(fact.fields)) for fact in old)
        losses.subtract((_start(fact.span), len(fact.fields)) for fact in new)
        changed = [fact for fact in old if losses[self._moved(fact.span), len(fact.fields)]]
        changed += [fact for fact in new if losses[_start(fact.span), len(fact.fields)]]
        for fact in changed:
            raise UsageError(
                f"{self._sites.where(fact.span)} copies a `{fact.source}` to a `{fact.target}` by the names "
                "of their fields, which would then pair differently"
            )

    def _same_values(self, before: Model, after: Model) -> None:
        if mismatch := verify(before, after, EditMapping.by_order(before, after)).mismatch:
            owner = mismatch.owner
            raise UsageError(f"the value of `{owner}` at {self._sites.where(owner.span)} would change")

    def _no_new_errors(self, root: str) -> None:
        """Refuse a rename that adds an error, as from a plugin that requires a constant of the old name."""
        old, new = (_errors(view.project(root).findings(root)) for view in (self._before, self._after))
        known = {(self._moved(finding.span), finding.rule) for finding in old}
        for finding in new:
            if (_start(finding.span), finding.rule) not in known:
                raise UsageError(f"{self._sites.where(finding.span)} would have an error: {finding.message}")


def _ambiguities(snapshot: Snapshot, root: str) -> list[Alternative]:
    project = snapshot.project(root)
    return project.ambiguities(root) if project.root(root).alternatives else []


def _files(program: ProgramIndex | None) -> list[str]:
    return [source.path for source in program.inclusions] if program else []


def _start(span: Span) -> tuple[str, int]:
    return span.source.path, span.start


def _errors(findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]
