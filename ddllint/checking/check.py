"""Checks what a session was asked about: plan, run or recall each root, and merge."""

from collections.abc import Callable

from ddllint.checking.cached import results_for
from ddllint.checking.merging import Outcome, conclude
from ddllint.checking.plan import Plan, make_plan
from ddllint.checking.results import RootResult
from ddllint.checking.session import Session

Progress = Callable[[int, int], None]


def check(
    session: Session, jobs: int | None = 1, cached: bool = False, progress: Progress | None = None
) -> Outcome:
    plan = make_plan(session, session.paths)
    roots, results = [*plan.roots, *plan.tentative], []
    for result in results_for(session, roots, jobs, cached):
        results.append(result)
        if progress is not None:
            progress(len(results), len(roots))
    if (plan.strangers or plan.tentative) and _has_lone_schema(plan, results):
        # A change may have left a schema with no type in common with its users.
        results += results_for(session, plan.strangers, jobs, cached)
        stranded = {result.path for result in results if result.lacks_prelude}
        plan.tentative = [root for root in (*plan.tentative, *plan.strangers) if root not in stranded]
    return conclude(session, plan, results)


def _has_lone_schema(plan: Plan, results: list[RootResult]) -> bool:
    used = {path for result in results for path in result.files[1:]}
    return any(result.is_schema and result.files[0] in plan.wanted - used for result in results)
