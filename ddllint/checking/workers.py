"""Checks roots, in several processes where that pays."""

import gc
import os
import signal
from collections.abc import Iterator, Sequence
from typing import Any

from ddllint.checking.results import RootResult, pack, unpack
from ddllint.checking.session import Session
from ddllint.source import Source

# Starting workers costs about as much as checking this much source.
_WORTH_A_POOL = 200_000
_COST_OF_A_FILE = 2_000
_BATCH = 60_000
# A program's objects refer to each other, so only the collector frees them. It is cheapest while
# they are young and still in the processor's cache.
_COLLECT_EVERY = 30_000


class _Checker:
    """Checks root after root, and lets go of each one's memory."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.since_collection = 0

    def check(self, root: str) -> RootResult:
        if self.since_collection > _COLLECT_EVERY:
            self.since_collection = 0
            gc.collect(0)
        files = self.session.files
        was_shared = files.real(root) in files.trees
        result = self.session.check_root(root)
        # A file that defines types is likely to be wanted again, as a prelude.
        if not was_shared and not files.keeps_roots and not self.session.workspace.outline(root).types:
            files.trees.pop(files.real(root), None)
        self.since_collection += sum(_size(self.session, path) for path in result.files)
        return result


def check_roots(session: Session, roots: Sequence[str], jobs: int | None) -> Iterator[RootResult]:
    """Results come in any order. `jobs` is None to choose."""
    left = list(roots)
    if jobs is None:
        sizes = sorted(_size(session, root) for root in roots)
        jobs = min(_processors(), 1 + sum(sizes[:-1]) // _WORTH_A_POOL)
    if min(jobs, len(roots)) > 1 and hasattr(os, "fork"):
        done = set()
        for result in _in_pool(session, roots, min(jobs, len(roots))):
            done.add(result.path)
            yield result
        left = [root for root in roots if root not in done]
    yield from map(_Checker(session).check, left)


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _size(session: Session, path: str) -> int:
    source = session.files.read(path)
    return _COST_OF_A_FILE + (len(source.data) if isinstance(source, Source) else 0)


def _batches(session: Session, roots: Sequence[str]) -> Iterator[list[str]]:
    """Large files first, so that no worker is left with one at the end."""
    batch, size = [], 0
    for root in sorted(roots, key=lambda root: -_size(session, root)):
        batch.append(root)
        size += _size(session, root)
        if size >= _BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _in_pool(session: Session, roots: Sequence[str], jobs: int) -> Iterator[RootResult]:
    """Forked workers inherit the session. If the pool cannot run, the caller does what is left."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
    from multiprocessing import get_context

    import ddllint.checking.programs  # noqa: F401 - imported once here rather than in each worker

    try:
        pool = ProcessPoolExecutor(jobs, get_context("fork"), _start_worker, (_Checker(session),))
    except (OSError, NotImplementedError):
        return
    try:
        for future in as_completed([pool.submit(_check_batch, batch) for batch in _batches(session, roots)]):
            yield from (unpack(data, session.files) for data in future.result())
    except (BrokenExecutor, OSError):
        return
    finally:
        pool.shutdown(cancel_futures=True)


_worker: list[_Checker] = []


def _start_worker(checker: _Checker) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # On Ctrl-C, end without a traceback.
    _worker.append(checker)


def _check_batch(roots: list[str]) -> list[dict[str, Any]]:
    return [pack(_worker[0].check(root)) for root in roots]
