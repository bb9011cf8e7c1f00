"""A whole check: plans the roots, checks each one or takes its result from the cache, and merges."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext

from ddllint.checking.cached import caching, results_for
from ddllint.checking.comparison import Comparison, Subject, current_session
from ddllint.checking.merging import Outcome, conclude
from ddllint.checking.plan import Plan, make_plan
from ddllint.checking.previous_roots import previous_users, users_of_deleted, users_of_unnamed
from ddllint.checking.results import RootResult
from ddllint.checking.running import check_root
from ddllint.checking.untracked import note_untracked_needs
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within

# Called with the number of roots that are done, and the number of all.
Progress = Callable[[int, int], None]


def check(
    subject: Subject, jobs: int | None = 1, cached: bool = False, progress: Progress | None = None
) -> Outcome:
    session = current_session(subject)
    wanted, results = session.workspace.wanted, []
    # The cache validates only today's files, so it cannot hold the results of a comparison.
    cached = cached and not session.options.comparing
    with caching(session) if cached and wanted.files else nullcontext() as cache:
        plan = planned_roots(subject)
        for result in results_for(subject, plan.roots, jobs, cache):
            results.append(result)
            if progress is not None:
                progress(len(results), len(plan.roots))
    if isinstance(subject, Comparison):
        results += _check_deleted(subject)
    if session.options.hook:
        note_untracked_needs(session, results)
    return conclude(session, plan.wanted, results, wanted.closed)


def planned_roots(subject: Subject) -> Plan:
    """The roots that the named files affect, or affected in the earlier revision."""
    session = current_session(subject)
    plan = make_plan(session, session.workspace.wanted.files)
    if isinstance(subject, Comparison):
        plan.roots.extend(previous_users(session, subject.base, plan))
        if session.options.hook:
            planned = {root.path for root in plan.roots}
            others = {root.path: root for root in users_of_unnamed(session, subject.base)}
            plan.roots.extend(
                root for path, root in others.items() if path not in planned and subject.has_changed(root)
            )
    elif session.options.hook:
        plan.roots.extend(users_of_deleted(session, plan))
    return plan


def _check_deleted(comparison: Comparison) -> Iterator[RootResult]:
    """A deleted file that no remaining root used is checked as an empty one, by the rules that compare."""
    session, base = comparison.current, comparison.base

    def remains(path: str) -> bool:
        return session.files.disk.exists(path) or base.current_path(path) != path

    for path in base.changed:
        is_named = any(is_within(path, named) for named in session.paths)
        if (
            not is_named
            or remains(path)
            or any(remains(old.path) for old in make_plan(base.session, [path]).roots)
        ):
            continue
        # A file that went with its config is judged by that config.
        emptied = comparison.with_files(Files({**base.deleted_configs, path: b""}, session.files), [path])
        if not emptied.current.workspace.is_skipped(path):
            result = check_root(emptied, emptied.current.map_of(path).root(path))
            result.findings = [one for one in result.findings if session.registry.rules[one.rule].compares]
            ignored = emptied.current.settings_of(path).ignored_in(path)
            result.findings = [one for one in result.findings if one.rule not in ignored]
            if result.findings or result.failures:
                yield result
