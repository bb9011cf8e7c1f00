"""Migrates the roots that share data files together, and verifies them. No program outlives its group."""

import gc
from collections import Counter
from collections.abc import Container, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ddllint.base.source import Source, Span, display_path
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.editing.edited_files import EditedFile, may_edit, with_edited_files
from ddllint.checking.revisions.comparison import Comparison
from ddllint.checking.revisions.previous_roots import with_previous_choices
from ddllint.checking.revisions.recorded_states import Visit
from ddllint.checking.run.merging import conclude
from ddllint.checking.run.plan import make_plan
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.session import Loading, Session
from ddllint.lint.comparison import ComparisonSupport, Migration, PlanStep, Question
from ddllint.lint.finding import Edit, Finding, Severity
from ddllint.lint.fixes import edited_data
from ddllint.lint.language import BaseProgram, UnreadableFile
from ddllint.lint.runner import Runner
from ddllint.workspace.roots import Root


@dataclass
class Round:
    """What one pass over all roots has found. Its `preparations` and the answers call for another pass."""

    edited_files: dict[str, EditedFile] = field(default_factory=dict)
    plan: dict[PlanStep, Counter[str]] = field(default_factory=dict)
    preparations: dict[Edit, PlanStep] = field(default_factory=dict)
    questions: dict[tuple[Span, str], Question] = field(default_factory=dict)
    # The first difference that verification found, and how many values it compared in each file.
    refusal: str | None = None
    compared: dict[str, int] = field(default_factory=dict)
    # By identity, the findings that are not fixed.
    left: dict[Hashable, Finding] = field(default_factory=dict)
    # The roots in which the edits leave no shift at all, not even a suppressed one.
    finished: set[str] = field(default_factory=set)
    visits: dict[str, Visit] = field(default_factory=dict)
    # See `Migration`.
    unexamined: dict[tuple[Span, str], None] = field(default_factory=dict)
    unpaired: set[Span] = field(default_factory=set)
    failures: dict[str, None] = field(default_factory=dict)
    # The last root that was verified, for a check of the result to take.
    verified: tuple[Comparison, Loading] | None = None


class _Examined(NamedTuple):
    root: Root
    program: BaseProgram
    support: ComparisonSupport[Any]


def migration_rules(session: Session) -> set[str]:
    supports = (language.comparison_support() for language in session.registry.languages.values())
    return {support.migration_rule for support in supports if support}


class Migrator:
    """Makes one pass over the roots.

    `only` is the one file that may change. In the `prepared` files, an earlier pass has renamed a type.
    """

    def __init__(
        self, comparison: Comparison, only: str | None, baselines: Baselines | None, prepared: Container[str]
    ) -> None:
        self.round = Round()
        self._comparison, self._session = comparison, comparison.session
        self._only, self._baselines, self._prepared = only, baselines, prepared
        self._rules = migration_rules(self._session)
        self._last: _Examined | None = None
        self._migration: Migration[Any] | None = None

    def run(self, roots: Sequence[Root]) -> Round:
        pending = {root.path: root for root in roots}
        while pending:
            self._migrate(self._next_group(pending))
        return self.round

    def _next_group(self, pending: dict[str, Root]) -> list[RootResult]:
        """The first pending root, and every other that has a file which the group would edit.

        A root that is not pending must agree to the edits of a shared file. Its other files stay as they are.
        """
        first = pending.pop(next(iter(pending)))
        group, edited = {first.path: self._check(first)}, set[str]()
        members, bystanders = [group[first.path]], []
        for result in members:
            files = {one.span.source.path for one in result.findings if one.fix} - edited
            edited |= files
            for root in make_plan(self._session, sorted(files)).roots:
                if root.path in group:
                    continue
                if root.path in pending:
                    members.append(self._check(pending.pop(root.path)))
                    group[root.path] = members[-1]
                else:
                    bystanders.append(
                        self._check(with_previous_choices(self._session, self._comparison.base, root))
                    )
                    group[root.path] = bystanders[-1]
        for result in bystanders:
            result.findings = [one for one in result.findings if one.span.source.path in edited]
        return list(group.values())

    def _check(self, root: Root) -> RootResult:
        session, program = self._session, self._examine(root).program
        files = [source.path for source in program.sources]
        result = RootResult(root, files=files, is_whole=program.is_whole)
        if unread := next(program.facts(UnreadableFile), None):
            result.failures[""] = f"cannot read {display_path(root.path)}: {unread.detail}"
        else:
            settings = session.settings_of(root.path)
            runner = Runner(session.registry, self._rules & settings.active, settings.runner.severities)
            result.findings, result.failures = runner.run(program, session.language_of(root.path).name)
        return result

    def _examine(self, root: Root) -> _Examined:
        """Load a root and its known states. Only the last root stays in memory."""
        session = self._session
        if self._last and self._last.root is root:
            return self._last
        if self._last:
            self._release(self._last.root)
        language, program = session.language_of(root.path), session.load(root).program
        support = language.comparison_support()
        assert support is not None
        if support.migration_rule in session.settings_of(root.path).active:
            self._comparison.attach_earlier(root, program)
        self._last = _Examined(root, program, support)
        return self._last

    def _release(self, root: Root) -> None:
        self._session.language_of(root.path).release_root(self._session.workspace, root)
        self._last = self._migration = self.round.verified = None
        self._comparison.release_programs()
        gc.collect(0)  # A program's objects refer to each other, so nothing else frees them.

    def _migration_of(self, root: Root, wanted: set[Edit]) -> Migration[Any]:
        _, program, support = self._examine(root)
        if self._migration is None:
            self._migration = support.migration(program, wanted)
        return self._migration

    def _migrate(self, group: list[RootResult]) -> None:
        wanted, counts, asked = self._choose(group)
        self._migration = None
        edits, effects = set[Edit](), dict[PlanStep, dict[str, set[Span]]]()
        for result in reversed(group):
            edits.update(self._summarize(result, wanted, asked, effects))
        for step, own in effects.items():
            self.round.plan.setdefault(step, Counter()).update({name: len(own[name]) for name in own})
        if self.round.preparations or self.round.failures:
            return
        edited_files = applied(edits, counts)
        self.round.edited_files |= edited_files
        changed = [
            one for one in group if any(path in edited_files or path in self._prepared for path in one.files)
        ]
        for result in changed:
            self.round.refusal = self.round.refusal or self._verify(result.root, wanted, edited_files)

    def _choose(self, group: list[RootResult]) -> tuple[set[Edit], Counter[Source], set[Span]]:
        """The edits to make, how many findings they fix in each file, and the places of those that are left.

        Findings that are suppressed or accepted by a baseline are neither fixed nor left.
        """
        outcome = conclude(self._session, set(), group)
        self.round.failures |= dict.fromkeys(outcome.failures)
        found = outcome.findings = [one for one in outcome.findings if one.rule in self._rules]
        if found and self._baselines:
            found = [one for one, _ in self._baselines.match([outcome]).new]
        editable = set(filter(self._may_edit, {one.span.source for one in found}))
        fixed = {one.identity: one for one in found if one.fix and one.span.source in editable}
        left = [one for one in found if one.identity not in fixed]
        self.round.left |= {one.identity: one for one in left}
        for result in group:
            if all(one.identity in fixed for one in result.findings):
                self.round.finished.add(result.path)
            result.findings = []  # A large table needs their memory for its verification.
        wanted = {edit for one in fixed.values() if one.fix for edit in one.fix.edits}
        return wanted, Counter(one.span.source for one in fixed.values()), {one.span for one in left}

    def _may_edit(self, source: Source) -> bool:
        comparison, path = self._comparison, source.path
        if comparison.base.disk.is_unversioned(path) and not comparison.is_named(path):
            return False
        return self._only in (None, path) and may_edit(self._session, path)

    def _summarize(
        self,
        result: RootResult,
        wanted: set[Edit],
        asked: set[Span],
        plan: dict[PlanStep, dict[str, set[Span]]],
    ) -> Sequence[Edit]:
        """Add what a root's migration says to the round and to its group's `plan`, and give its edits."""
        root, summary = result.root, self.round
        migration = self._migration_of(root, wanted)
        for step, effects in migration.plan.items():
            known = plan.setdefault(step, {})
            for effect, places in effects.items():
                known.setdefault(effect, set()).update(places)
        summary.preparations.update(migration.preparations)
        summary.questions |= {
            (one.span, one.subject): one for one in migration.questions if one.span in asked
        }
        summary.unpaired.update(migration.unpaired)
        summary.unexamined |= dict.fromkeys(migration.unexamined)
        if migration.stale_files:
            summary.finished.discard(root.path)
        _, program, support = self._examine(root)
        if support.migration_rule in self._session.settings_of(root.path).active:
            stale = result.files if migration.unexamined else migration.stale_files
            presumed = self._comparison.presumed_files(root, program, support.schema_files(program))
            summary.visits.setdefault(root.path, Visit(root, result.files, stale, presumed))
        return migration.edits

    def _verify(self, root: Root, wanted: set[Edit], edited_files: Mapping[str, EditedFile]) -> str | None:
        """The first difference, if there is one."""
        migration, before = self._migration_of(root, wanted), self._examine(root).program
        after = with_edited_files(self._comparison, edited_files)
        loading = after.session.load(root)
        self.round.verified = after, loading
        difference, counts = migration.verify(loading.program)
        self.round.compared.update(counts)
        difference = difference or _new_error(
            self._session, before, loading.program, migration.stale_definitions
        )
        return difference and f"in {display_path(root.path)}, {difference}"


def applied(edits: set[Edit], counts: Mapping[Source, int]) -> dict[str, EditedFile]:
    """The edited files. Of two edits that overlap, only the first is made."""
    by_source: dict[Source, list[Edit]] = {}
    for edit in sorted(edits, key=lambda edit: (edit.span.start, -edit.span.end, edit.text)):
        chosen = by_source.setdefault(edit.span.source, [])
        if not chosen or chosen[-1].span.end <= edit.span.start:
            chosen.append(edit)
    return {
        source.path: EditedFile(source, edited_data(source, chosen), counts[source])
        for source, chosen in by_source.items()
    }


def _new_error(
    session: Session, before: BaseProgram, after: BaseProgram, stale: Container[str]
) -> str | None:
    """An error that neither the earlier revision nor the unmigrated program has.

    Those in the `stale` definitions do not count: rewriting a list may uncover the errors of one left in it.
    """
    path = before.source.path
    language = session.language_of(path).name
    rules = session.registry.rules.of(language)
    own = session.settings_of(path).runner
    names = {rule.name for rule in own.rules_of(language) if rule.severity is Severity.ERROR}
    names.update(name for name, rule in rules.items() if rule.fatal)
    runner = Runner(session.registry, [name for name in names if not rules[name].compares], None, own.options)

    def errors(program: BaseProgram | None) -> list[Finding]:
        return runner.run(program, language)[0] if program else []

    def key(error: Finding) -> Hashable:
        return error.rule, error.definition and error.definition.rpartition("#")[2]

    found = [error for error in errors(after) if error.definition not in stale]
    known = (
        Counter(map(key, errors(before))) | Counter(map(key, errors(before.earlier))) if found else Counter()
    )
    for error in found:
        known[key(error)] -= 1
        if known[key(error)] < 0:
            return f"there would be a new error: {error.message}"
    return None
