"""Migrates a workspace's data in memory: settles the questions, rewrites the lists, and verifies them."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ddllint.base import limits
from ddllint.base.source import Span
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.editing.edited_files import EditedFile, may_edit, with_edited_files
from ddllint.checking.editing.migration_groups import Migrator, Round, applied
from ddllint.checking.revisions.comparison import Comparison
from ddllint.checking.revisions.previous_roots import with_previous_choices
from ddllint.checking.revisions.recorded_states import Visit
from ddllint.checking.run.plan import Plan, make_plan
from ddllint.lint.comparison import PlanStep, Question
from ddllint.lint.finding import Edit, Finding
from ddllint.workspace.paths import is_within
from ddllint.workspace.roots import Root

# Gives the edits that state the answers to some of the questions.
Answers = Callable[[Sequence[Question]], Sequence[Edit]]
# Each but the last renames types or gets answers, which may uncover more.
_MAX_ROUNDS = 10


@dataclass
class Migrating:
    """What a migration would do. If there is a `refusal`, there are no `edited_files`."""

    before: Comparison
    # The comparison with the edited files laid over its files.
    after: Comparison
    edited_files: dict[str, EditedFile] = field(default_factory=dict)
    # For each step, how often it has each effect, like `list padded`.
    plan: dict[PlanStep, Counter[str]] = field(default_factory=dict)
    # The first difference that verification found, and otherwise how many values it compared.
    refusal: str | None = None
    compared: int = 0
    # The findings that have no edited, and what they ask.
    left: Sequence[Finding] = ()
    questions: Sequence[Question] = ()
    # The roots in which the edits leave no shift at all, not even a suppressed one.
    finished: set[str] = field(default_factory=set)
    # See `Migration`.
    unexamined: Sequence[tuple[Span, str]] = ()
    unpaired: set[Span] = field(default_factory=set)
    failures: Sequence[str] = ()
    # The schemas that may not be changed, for which the answers were followed and not written.
    unwritten: Sequence[str] = ()
    visits: Sequence[Visit] = ()

    def record(self) -> str | None:
        """Store the migrated files as a known state, and return the reason if that fails.

        Call it before the files are saved, so that an interrupted run cannot migrate one of them twice.
        """
        recorded = self.before.recorded
        if recorded is None or self.refusal or self.failures:
            return None
        try:
            recorded.record(self.visits, self.before.session.files, self.after.session.files)
        except OSError as error:
            return f"git's folder cannot be written ({error.strerror}), so commit before the next edit"
        return None


def accept_guesses(questions: Sequence[Question]) -> list[Edit]:
    return [question.answer(question.proposed) for question in questions if question.proposed]


def migrate(
    comparison: Comparison,
    answers: Answers = lambda _: (),
    only: str | None = None,
    baselines: Baselines | None = None,
) -> Migrating:
    """`only` is the real path of the one file that may change. What `baselines` accept is left as it is."""
    migrating, asked = Migrating(comparison, comparison), set[tuple[str, str]]()
    # The files with the edits of the rounds so far, and those in which a type was renamed.
    prepared, renamed = dict[str, EditedFile](), set[str]()
    with limits.room_to_work():
        for number in range(1, _MAX_ROUNDS + 1):
            view = with_edited_files(comparison, prepared) if prepared else comparison
            found = Migrator(view, only, baselines, renamed).run(_changed_roots(view))
            if found.failures or number == _MAX_ROUNDS:
                break
            if edits := set(found.preparations):
                renamed |= {edit.span.source.path for edit in edits}
                for step in found.preparations.values():
                    migrating.plan.setdefault(step, Counter())["use renamed"] += 1
            else:
                fresh = [one for one in found.questions.values() if _key(one) not in asked]
                asked.update(map(_key, fresh))
                edits = set(answers(fresh)) if fresh else set()
            if not edits:
                break
            prepared = _combined(prepared, applied(edits, Counter(edit.span.source for edit in edits)))
    _conclude(migrating, found, _combined(prepared, found.edited_files), only)
    return migrating


def _key(question: Question) -> tuple[str, str]:
    return question.span.source.path, question.subject


def _combined(first: Mapping[str, EditedFile], second: Mapping[str, EditedFile]) -> dict[str, EditedFile]:
    combined = {**first, **second}
    for path in first.keys() & second.keys():
        combined[path] = EditedFile(
            first[path].original, second[path].data, first[path].fixes + second[path].fixes
        )
    return combined


def _conclude(
    migrating: Migrating, found: Round, edited_files: dict[str, EditedFile], only: str | None
) -> None:
    for step, effects in found.plan.items():
        migrating.plan.setdefault(step, Counter()).update(effects)
    migrating.left, migrating.questions = list(found.left.values()), list(found.questions.values())
    migrating.unexamined, migrating.unpaired = list(found.unexamined), found.unpaired
    migrating.failures, migrating.refusal = list(found.failures), found.refusal
    if found.refusal or found.failures:
        return
    before = migrating.before
    migrating.edited_files = {
        path: edited
        for path, edited in edited_files.items()
        if only in (None, path) and may_edit(before.session, path)
    }
    migrating.unwritten = sorted(edited_files.keys() - migrating.edited_files.keys())
    migrating.compared, migrating.finished = sum(found.compared.values()), found.finished
    migrating.visits = list(found.visits.values())
    # A single large table need not be evaluated once more.
    if found.verified and len(found.visits) == 1 and not migrating.unwritten:
        migrating.after, loading = found.verified
        migrating.after.session.kept[loading.root.path] = loading
    elif migrating.edited_files:
        migrating.after = with_edited_files(before, migrating.edited_files)


def _changed_roots(comparison: Comparison) -> list[Root]:
    """The roots of the named files that have changed."""
    session, plan = comparison.session, _with_users_of_excluded(comparison, comparison.plan())
    changed = []
    for root in plan.roots:
        if not plan.wanted.isdisjoint(root.files) and session.language_of(root.path).comparison_support():
            root = with_previous_choices(session, comparison.base, root)
            if comparison.has_changed(root):
                changed.append(root)
    return changed


def _with_users_of_excluded(comparison: Comparison, plan: Plan) -> Plan:
    """Add the users of each changed schema that is named, although the config excludes it."""
    session, space = comparison.session, comparison.session.workspace
    known = {root.path for root in plan.roots}

    def is_named(path: str) -> bool:
        return any(is_within(path, named) for named in session.paths)

    changed = filter(session.files.disk.exists, filter(is_named, comparison.base.changed))
    users = make_plan(session, list(filter(space.is_skipped, changed)))
    roots = [root for root in users.roots if root.path not in known and not space.is_skipped(root.path)]
    return Plan(plan.wanted | users.wanted, [*plan.roots, *roots])
