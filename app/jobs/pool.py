"""A worker's warm solver processes."""

import queue
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from app.jobs.processes import ChildProcess
from app.jobs.shutdown import stopping
from app.settings import Settings


class SolverPool:
    def __init__(self, size: int) -> None:
        self._size = size
        self._free: queue.SimpleQueue[ChildProcess] = queue.SimpleQueue()
        for _ in range(size):
            self._free.put(_warm_process())

    @contextmanager
    def borrow(self) -> Iterator[ChildProcess]:
        """An idle process. If it comes back busy or dead, it is killed and a new one warms up."""
        process = self._free.get()
        try:
            process = _idle_or_replaced(process)
            yield process
        finally:
            try:
                process = _idle_or_replaced(process)
            finally:
                self._free.put(process)

    def close(self) -> None:
        """Wait for the borrowers, who watch `stopping`, and end the processes."""
        processes = [self._free.get() for _ in range(self._size)]
        for process in processes:
            process.kill()
            self._free.put(process)  # A late borrower must not block; it will see `stopping`.


def _warm_process() -> ChildProcess:
    return ChildProcess(preload=["solver"])


def _idle_or_replaced(process: ChildProcess) -> ChildProcess:
    # Memory that a large job left behind must not count against the next one.
    is_bloated = process.megabytes() > Settings.current().solver_memory_mb / 2
    if (process.is_idle() and not is_bloated) or stopping.is_set():
        return process
    process.kill()
    return _warm_process()


@cache
def solver_pool() -> SolverPool:
    return SolverPool(Settings.current().concurrent_jobs)
