"""A whole check: plans the roots, checks each one or takes its result from the cache, and merges."""

from collections.abc import Callable
from contextlib import nullcontext

from ddllint.checking.run.cached import caching, results_for
from ddllint.checking.run.hook_needs import note_untracked_needs
from ddllint.checking.run.merging import Outcome, conclude
from ddllint.checking.run.subject import Subject

# Called with the number of roots that are done, and the number of all.
Progress = Callable[[int, int], None]


def check(
    subject: Subject, jobs: int | None = 1, cached: bool = False, progress: Progress | None = None
) -> Outcome:
    session = subject.session
    wanted, results = session.workspace.wanted, []
    # The cache validates only today's files, so it cannot hold the results of a comparison.
    cached = cached and not session.options.comparing
    with caching(session) if cached and wanted.files else nullcontext() as cache:
        plan = subject.plan()
        for result in results_for(subject, plan.roots, jobs, cache):
            results.append(result)
            if progress is not None:
                progress(len(results), len(plan.roots))
    results += subject.further_results()
    if session.options.hook:
        note_untracked_needs(session, results)
    return conclude(session, plan.wanted, results, wanted.closed)
