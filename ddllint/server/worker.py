"""The one thread that analyses, so that the event loop stays free to read edits."""

import asyncio
import gc
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ddllint.base import limits
from ddllint.checking.run.session import Options
from ddllint.lint.registry import Registry, describe
from ddllint.server.buffers import State
from ddllint.server.snapshot import Snapshot

T = TypeVar("T")
# Threads get a small stack on some systems, and compiled code nests on it.
_STACK_BYTES = 64 * 1024 * 1024
_SNAPSHOTS_BETWEEN_COLLECTIONS = 4


class Worker:
    def __init__(self, options: Options, registry: Registry) -> None:
        self._options, self._registry = options, registry
        self._snapshot: Snapshot | None = None
        self._uncollected = 0
        self._pool = ThreadPoolExecutor(1, "analysis")
        usual = threading.stack_size(_STACK_BYTES)
        self._pool.submit(gc.freeze).result()  # Starts the thread. What is loaded by now is never collected.
        threading.stack_size(usual)

    async def run(self, job: Callable[[], T]) -> T:
        """Jobs run in order. Cancelling one that has not started drops it."""
        return await asyncio.get_running_loop().run_in_executor(self._pool, _guarded, job)

    def snapshot(self, state: State) -> Snapshot:
        """The snapshot of a state. Call it only from a job, on the analysis thread."""
        if self._snapshot is None or self._snapshot.state is not state:
            self._snapshot = Snapshot(self._options, self._registry, state, self._snapshot)
            self._uncollected += 1
            if self._uncollected > _SNAPSHOTS_BETWEEN_COLLECTIONS:
                self.collect()
        return self._snapshot

    def collect(self) -> None:
        """Free old programs. They have cycles, and the collector is paused while most of the work is done."""
        self._uncollected = 0
        gc.collect()

    def stop(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)


def _guarded(job: Callable[[], T]) -> T:
    try:
        with limits.room_to_work():
            return job()
    except (SystemExit, KeyboardInterrupt) as error:  # From a plugin. It would end the event loop.
        raise RuntimeError(describe(error)) from error
