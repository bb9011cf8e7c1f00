"""Checks what a session was asked about: plan, run or recall each root, and merge."""

from collections.abc import Callable
from contextlib import nullcontext

from ddllint.checking.cached import caching, results_for
from ddllint.checking.merging import Outcome, conclude
from ddllint.checking.plan import make_plan
from ddllint.checking.previous_roots import former_users
from ddllint.checking.session import Session

Progress = Callable[[int, int], None]


def check(
    session: Session, jobs: int | None = 1, cached: bool = False, progress: Progress | None = None
) -> Outcome:
    wanted, results = session.workspace.wanted, []
    # The cache's questions are about today's files, so it cannot vouch for a comparison.
    cached = cached and session.options.against is None
    with caching(session) if cached and wanted.files else nullcontext() as cache:
        plan = make_plan(session, wanted.files)
        if session.history:
            plan.roots.extend(former_users(session, session.history, plan))
        for result in results_for(session, plan.roots, jobs, cache):
            results.append(result)
            if progress is not None:
                progress(len(results), len(plan.roots))
    if session.history:
        results += session.history.check_deleted(session)
    return conclude(session, plan.wanted, results, wanted.closed)
