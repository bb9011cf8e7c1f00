"""Checks roots, in several processes where that pays."""

import contextlib
import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.checking.run.results import RootResult, pack, unpack
from ddllint.checking.run.running import check_root
from ddllint.checking.run.session import Options, Session, open_session
from ddllint.checking.run.subject import Subject
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Root

# Windows cannot fork, and on macOS the system's libraries may crash after it.
_START_METHOD = "spawn" if sys.platform in ("win32", "darwin") else "fork"
# Starting a worker costs about as much as checking this much source.
_WORTH_A_WORKER = {"fork": 200_000, "spawn": 600_000}
_COST_OF_A_FILE = 2_000
_REPORT_SECONDS = 0.25
# A program's objects refer to each other, so only the collector frees them. It is cheapest while
# they are young and still in the processor's cache.
_COLLECT_EVERY = 30_000
# Collecting takes a sixth of the time, so it is put off until this much source has left its garbage: 150 MB.
_COLLECT_AFTER = 4_000_000


class _Checker:
    """Checks root after root, and lets go of each one's memory."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.session = subject, subject.session
        # A comparison loads each root several times, and leaves that much more.
        self.since_collection = 0 if self.session.options.comparing else -_COLLECT_AFTER

    def check(self, root: Root) -> RootResult:
        session = self.session
        if self.since_collection > _COLLECT_EVERY:
            self.since_collection = 0
            self.subject.release_programs()
            gc.collect(0)
        result = check_root(self.subject, root)
        session.language_of(root.path).release_root(session.workspace, root)
        self.since_collection += self.cost(root)
        return result

    def cost(self, root: Root) -> int:
        sources = [self.session.files.read(path) for path in root.files or [root.path]]
        size = sum(_COST_OF_A_FILE + len(source.data) for source in sources if isinstance(source, Source))
        return size * (2 + len({alternative.content for alternative in root.alternatives})) // 2

    def __reduce__(self) -> tuple[object, ...]:
        """A forked worker inherits the session. A spawned one opens its own, and needs no map."""
        session, root = self.session, self.session.workspace.root
        return _reopen, (session.options, session.paths, session.files.overlays, root, self.subject.maker())


def check_roots(subject: Subject, roots: Sequence[Root], jobs: int | None) -> Iterator[RootResult]:
    """Results come in any order. `jobs` is None to choose. What no worker delivers is done here."""
    checker, left = _Checker(subject), {root.path: root for root in roots}
    roots = sorted(roots, key=checker.cost, reverse=True)
    if jobs is None:
        jobs = min(_processors(), 1 + sum(map(checker.cost, roots[1:])) // _WORTH_A_WORKER[_START_METHOD])
    if min(jobs, len(roots)) > 1:
        for result in _in_parallel(checker, roots, min(jobs, len(roots))):
            del left[result.path]
            yield result
    yield from map(checker.check, left.values())


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_parallel(checker: _Checker, roots: list[Root], jobs: int) -> Iterator[RootResult]:
    """`roots` has the costliest first. This process takes a share, like each worker.

    The standard library's pools would give it no work, and hang under Wine.
    """
    # The smallest goes ahead, so that forked workers find the engine imported.
    yield checker.check(roots[-1])
    shares, loads = [list[Root]() for _ in range(jobs)], [0] * jobs
    for root in roots[:-1]:
        lightest = loads.index(min(loads))
        shares[lightest].append(root)
        loads[lightest] += checker.cost(root)
    workers: list[_Worker] = []
    try:
        with contextlib.suppress(OSError):
            workers.extend(_Worker(checker, share) for share in shares[1:] if share)
        for root in shares[0]:
            yield checker.check(root)
            yield from (result for worker in workers for result in worker.results(wait=False))
        yield from (result for worker in workers for result in worker.results(wait=True))
    finally:
        for worker in workers:
            worker.process.terminate()


class _Worker:
    def __init__(self, checker: _Checker, roots: list[Root]) -> None:
        import multiprocessing

        # A spawned Python would import from the working folder, which is the repository being checked.
        os.environ["PYTHONSAFEPATH"] = "1"
        context: Any = multiprocessing.get_context(_START_METHOD)
        self.files, self.roots, self.received = checker.session.files, roots, 0
        self.pipe, other_end = context.Pipe(duplex=False)
        self.process = context.Process(target=_work, args=(checker, roots, other_end), daemon=True)
        self.process.start()
        other_end.close()

    def results(self, wait: bool) -> Iterator[RootResult]:
        with contextlib.suppress(EOFError, OSError):  # It has failed.
            while self.received < len(self.roots) and (wait or self.pipe.poll()):
                for data in self.pipe.recv():
                    yield unpack(data, self.roots[self.received], self.files)
                    self.received += 1


def _work(checker: _Checker, roots: list[Root], pipe: Any) -> None:
    """On an error it just ends: the main process meets the same one, and reports it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # On Ctrl-C, end without a traceback.
    gc.disable()
    done, due = [], time.monotonic() + _REPORT_SECONDS
    with contextlib.suppress(UsageError, OSError):
        for root in roots:
            done.append(pack(checker.check(root)))
            if root is roots[-1] or time.monotonic() > due:
                pipe.send(done)
                done, due = [], time.monotonic() + _REPORT_SECONDS


def _reopen(
    options: Options,
    paths: list[str],
    overlays: dict[str, bytes],
    root: str,
    make: Callable[[Session], Subject],
) -> _Checker:
    return _Checker(make(open_session(options, paths, Files(overlays), None, root)))
