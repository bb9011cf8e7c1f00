"""Checks roots, in several processes where that pays."""

import gc
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from ddllint.checking.results import RootResult, pack, unpack
from ddllint.checking.running import check_root
from ddllint.checking.session import Options, Session
from ddllint.source import Source
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Root

# Windows cannot fork, and on macOS the system's libraries may crash after it.
_START_METHOD = "spawn" if sys.platform in ("win32", "darwin") else "fork"
# Starting a worker costs about as much as checking this much source.
_WORTH_A_WORKER = {"fork": 200_000, "spawn": 600_000}
# Windows can wait for no more.
_MOST_WORKERS = 61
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

    def check(self, root: Root) -> RootResult:
        session = self.session
        if self.since_collection > _COLLECT_EVERY:
            self.since_collection = 0
            gc.collect(0)
        result = check_root(session, root)
        session.language_of(root.path).release_root(session.workspace, root)
        self.since_collection += sum(_size(session, path) for path in result.files)
        return result


def check_roots(session: Session, roots: Sequence[Root], jobs: int | None) -> Iterator[RootResult]:
    """Results come in any order. `jobs` is None to choose."""
    checker, left = _Checker(session), {root.path: root for root in roots}
    if jobs is None:
        sizes = sorted(_size(session, path) for path in left)
        jobs = min(_processors(), 1 + sum(sizes[:-1]) // _WORTH_A_WORKER[_START_METHOD])
    if (jobs := min(jobs, len(roots), _MOST_WORKERS)) > 1:
        # The smallest goes first and here, so that forked workers find the engine imported.
        yield checker.check(left.pop(min(left, key=lambda path: _size(session, path))))
        for result in _in_pool(session, list(left.values()), jobs):
            del left[result.path]
            yield result
    yield from map(checker.check, left.values())


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _size(session: Session, path: str) -> int:
    source = session.files.read(path)
    return _COST_OF_A_FILE + (len(source.data) if isinstance(source, Source) else 0)


def _batches(session: Session, roots: Sequence[Root]) -> Iterator[list[Root]]:
    """Large files first, so that no worker is left with one at the end."""
    batch, size = [], 0
    for root in sorted(roots, key=lambda root: -_size(session, root.path)):
        batch.append(root)
        size += _size(session, root.path)
        if size >= _BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _in_pool(session: Session, roots: Sequence[Root], jobs: int) -> Iterator[RootResult]:
    """If the pool cannot run, the caller does what is left."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
    from multiprocessing import get_context

    # A spawned Python would import from the working folder, which is the repository being checked.
    os.environ["PYTHONSAFEPATH"] = "1"
    _worker[:] = [_Checker(session)]
    recipe = session.options, session.paths, session.files.overlays, session.workspace.root
    try:
        pool = ProcessPoolExecutor(jobs, get_context(_START_METHOD), _start_worker, recipe)
    except (OSError, NotImplementedError):
        return
    try:
        batches = {pool.submit(_check_batch, batch): batch for batch in _batches(session, roots)}
        for future in as_completed(batches):
            for root, data in zip(batches[future], future.result(), strict=True):
                yield unpack(data, root, session.files)
    except (BrokenExecutor, OSError):
        return
    finally:
        pool.shutdown(cancel_futures=True)
        _worker.clear()


_worker: list[_Checker] = []


def _start_worker(options: Options, paths: list[str], overlays: dict[str, bytes], root: str) -> None:
    """A forked worker has inherited the session. A spawned one opens its own, and needs no map."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # On Ctrl-C, end without a traceback.
    gc.disable()
    if not _worker:
        _worker.append(_Checker(Session(options, paths, Files(overlays), root=root)))


def _check_batch(roots: list[Root]) -> list[dict[str, Any]]:
    return [pack(_worker[0].check(root)) for root in roots]
