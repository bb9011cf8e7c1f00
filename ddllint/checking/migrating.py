"""Migrates a workspace's data in memory: plans, applies the edits once, and verifies the result."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ddllint.base import limits
from ddllint.base.source import Source, Span, display_path
from ddllint.checking.baselines import Baselines
from ddllint.checking.check import planned_roots
from ddllint.checking.comparison import Comparison
from ddllint.checking.merging import Outcome, conclude
from ddllint.checking.plan import Plan, make_plan
from ddllint.checking.previous_roots import with_previous_choices
from ddllint.checking.repairs import Repair, may_edit, with_repairs
from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.lint.comparison import ComparisonSupport, Migration, PlanStep
from ddllint.lint.finding import Edit, Finding, Severity
from ddllint.lint.fixes import edited_data
from ddllint.lint.language import BaseProgram, UnreadableFile
from ddllint.lint.runner import Runner
from ddllint.workspace.paths import is_within
from ddllint.workspace.roots import Root


@dataclass
class Migrating:
    """What a migration would do. If there is a `refusal`, there are no `repairs`."""

    # The comparison with the repairs laid over its files.
    after: Comparison
    repairs: dict[str, Repair] = field(default_factory=dict)
    plan: dict[PlanStep, dict[str, set[Span]]] = field(default_factory=dict)
    # The first difference that verification found, and otherwise how many values it compared.
    refusal: str | None = None
    compared: int = 0
    # The findings that have no repair.
    left: list[Finding] = field(default_factory=list)
    # The roots in which the repairs leave no shift at all, not even a suppressed one.
    finished: set[str] = field(default_factory=set)
    # See `Migration`.
    unexamined: list[tuple[Span, str]] = field(default_factory=list)
    unpaired: set[Span] = field(default_factory=set)
    failures: list[str] = field(default_factory=list)


class _Examined(NamedTuple):
    program: BaseProgram
    support: ComparisonSupport[Any]
    result: RootResult


def migration_rules(session: Session) -> set[str]:
    supports = (language.comparison_support() for language in session.registry.languages.values())
    return {support.migration_rule for support in supports if support}


def migrate(
    comparison: Comparison,
    is_wanted: Callable[[Finding], bool] = lambda _: True,
    baselines: Baselines | None = None,
) -> Migrating:
    """Findings that are suppressed, accepted by a baseline, or not `is_wanted` are left as they are."""
    with limits.room_to_work():
        migrating = Migrating(comparison)
        migrations = _plan(comparison, is_wanted, baselines, migrating)
        if migrating.repairs:
            migrating.after = with_repairs(comparison, migrating.repairs)
            _verify(comparison, migrations, migrating)
    return migrating


def _plan(
    comparison: Comparison,
    is_wanted: Callable[[Finding], bool],
    baselines: Baselines | None,
    migrating: Migrating,
) -> list[tuple[_Examined, Migration[Any]]]:
    """Fill in all that does not depend on verification."""
    session, rules = comparison.current, migration_rules(comparison.current)
    roots, others, outcome = _examine_all(comparison)
    found = outcome.findings = [one for one in outcome.findings if one.rule in rules]
    found = [one for one, _ in baselines.match([outcome]).new] if baselines else found
    editable = {source for source in {one.span.source for one in found} if may_edit(session, source.path)}
    fixed = [one for one in found if one.fix and one.span.source in editable and is_wanted(one)]
    wanted = {edit for one in fixed if one.fix for edit in one.fix.edits}
    migrations = [one.support.migration(one.program, wanted) for one in roots]
    _summarize(migrations, migrating)
    migrating.repairs, migrating.failures = _applied(migrations, fixed), outcome.failures
    resolved = {one.identity for one in fixed}
    migrating.left = [one for one in found if one.identity not in resolved]
    for _, _, result in roots:
        if (
            result.path not in others
            and not outcome.failures
            and resolved.issuperset(f.identity for f in result.findings)
        ):
            migrating.finished.add(result.path)
        result.findings = []  # A large table needs their memory for its verification.
    return list(zip(roots, migrations, strict=True))


def _examine_all(comparison: Comparison) -> tuple[list[_Examined], set[str], Outcome]:
    """The changed roots of the named files, and every other root that has a file in need of edits.

    The second result has the paths of those others, whose own files are not migrated.
    """
    session, plan = comparison.current, _with_users_of_excluded(comparison, planned_roots(comparison))
    changed = (
        with_previous_choices(session, comparison.base, root)
        for root in plan.roots
        if not plan.wanted.isdisjoint(root.files)
    )
    roots = list(_examine(comparison, [root for root in changed if comparison.has_changed(root)]))
    own = {path for one in roots for path in one.result.files}
    edited = sorted({found.span.source.path for one in roots for found in one.result.findings if found.fix})
    known = {one.result.path for one in roots}
    sharing = [root for root in make_plan(session, edited).roots if root.path not in known]
    for other in _examine(
        comparison, [with_previous_choices(session, comparison.base, root) for root in sharing]
    ):
        other.result.findings = [one for one in other.result.findings if one.span.source.path in own]
        roots.append(other)
    return roots, {root.path for root in sharing}, conclude(session, set(), [one.result for one in roots])


def _with_users_of_excluded(comparison: Comparison, plan: Plan) -> Plan:
    """An excluded schema is not the user's to change, but whoever names it means the data that uses it."""
    session, space = comparison.current, comparison.current.workspace
    known = {root.path for root in plan.roots}
    excluded = [
        path
        for path in comparison.base.changed
        if any(is_within(path, named) for named in session.paths)
        and session.files.disk.exists(path)
        and space.is_skipped(path)
    ]
    users = make_plan(session, excluded)
    roots = [root for root in users.roots if root.path not in known and not space.is_skipped(root.path)]
    return Plan(plan.wanted | users.wanted, [*plan.roots, *roots])


def _examine(comparison: Comparison, roots: Sequence[Root]) -> Iterable[_Examined]:
    session = comparison.current
    for root in roots:
        language = session.language_of(root.path)
        if (support := language.comparison_support()) is None:
            continue
        program = session.load(root).program
        result = RootResult(
            root, files=[source.path for source in program.sources], is_whole=program.is_whole
        )
        if unread := next(program.facts(UnreadableFile), None):
            result.failures[""] = f"cannot read {display_path(root.path)}: {unread.detail}"
        elif support.migration_rule in session.settings_of(root.path).active:
            comparison.attach_earlier(root, program)
            runner = Runner(
                session.registry, [support.migration_rule], session.settings_of(root.path).runner.severities
            )
            result.findings, result.failures = runner.run(program, language.name)
        yield _Examined(program, support, result)


def _summarize(migrations: Sequence[Migration[Any]], summary: Migrating) -> None:
    for migration in migrations:
        for step, effects in migration.plan.items():
            known = summary.plan.setdefault(step, {})
            for effect, places in effects.items():
                known.setdefault(effect, set()).update(places)
        summary.unpaired.update(migration.unpaired)
    summary.unexamined = list(dict.fromkeys(one for migration in migrations for one in migration.unexamined))


def _applied(migrations: Sequence[Migration[Any]], fixed: Sequence[Finding]) -> dict[str, Repair]:
    """Of edits that overlap only the first is made, and verification shows whether that is enough."""
    by_source: dict[Source, set[Edit]] = {}
    for edit in (edit for migration in migrations for edit in migration.edits):
        by_source.setdefault(edit.span.source, set()).add(edit)
    counts, repairs = Counter(one.span.source for one in fixed), {}
    for source, edits in by_source.items():
        chosen: list[Edit] = []
        for edit in sorted(edits, key=lambda edit: (edit.span.start, -edit.span.end, edit.text)):
            chosen += [] if chosen and edit.span.start < chosen[-1].span.end else [edit]
        repairs[source.path] = Repair(source, edited_data(source, chosen), counts[source])
    return repairs


def _verify(
    comparison: Comparison, migrations: Sequence[tuple[_Examined, Migration[Any]]], migrating: Migrating
) -> None:
    after, compared = migrating.after.current, dict[Hashable, int]()
    for examined, migration in migrations:
        if migrating.repairs.keys().isdisjoint(examined.result.files):
            continue
        loading = after.kept[examined.result.path] = after.load(examined.result.root)
        program = loading.program
        difference, counts = migration.verify(program)
        compared.update(counts)
        if difference := difference or _new_error(comparison.current, examined.program, program):
            migrating.refusal = f"in {display_path(examined.result.path)}, {difference}"
            migrating.repairs, migrating.after, migrating.finished = {}, comparison, set()
            return
    migrating.compared = sum(compared.values())


def _new_error(session: Session, before: BaseProgram, after: BaseProgram) -> str | None:
    """An error that neither the earlier revision nor the unmigrated program has."""
    path, rules = before.source.path, session.registry.rules
    own = session.settings_of(path).runner
    names = {rule.name for rule in own.rules if rule.severity is Severity.ERROR} | set(
        session.registry.fatal_rules
    )
    runner = Runner(session.registry, [name for name in names if not rules[name].compares], None, own.options)

    def errors(program: BaseProgram | None) -> list[Finding]:
        return runner.run(program, session.language_of(path).name)[0] if program else []

    def key(error: Finding) -> Hashable:
        return error.rule, error.definition and error.definition.rpartition("#")[2]

    found = errors(after)
    known = (
        Counter(map(key, errors(before))) | Counter(map(key, errors(before.earlier))) if found else Counter()
    )
    for error in found:
        known[key(error)] -= 1
        if known[key(error)] < 0:
            return f"there would be a new error: {error.message}"
    return None
