"""A worker's solver processes: warm ones for jobs, and others for short work that cannot wait."""

import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from functools import cache

from app.jobs.outcomes import Failed, Succeeded, ValueT
from app.jobs.processes import ChildProcess
from app.jobs.shutdown import stopping
from app.jobs.steps import WorkerStopping
from app.settings import Settings

URGENT_PROCESSES = 2
URGENT_SECONDS = 60
LINGER_SECONDS = 5
WATCH_SECONDS = 0.25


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


class UrgentPool:
    """Such work comes in bursts, on the hour. So a process is started when needed, and lingers a little."""

    def __init__(self, size: int) -> None:
        self._places = threading.Semaphore(size)
        self._idle: dict[object, ChildProcess] = {}
        self._lock = threading.Lock()

    def call(self, function: Callable[..., ValueT], *arguments: object) -> Succeeded[ValueT] | Failed:
        """As `ChildProcess.begin`. A process that dies gets one successor."""
        with self._places:
            outcome = self._attempt(function, arguments)
            if isinstance(outcome, Failed) and outcome.code == "solver_crashed":
                outcome = self._attempt(function, arguments)
        if isinstance(outcome, Failed) and outcome.code == "solver_crashed":
            return Failed(
                outcome.code, "The solver process ended twice without an answer. It may lack memory."
            )
        return outcome

    def _attempt(
        self, function: Callable[..., ValueT], arguments: tuple[object, ...]
    ) -> Succeeded[ValueT] | Failed:
        with self._lock:
            process = self._idle.popitem()[1] if self._idle else _warm_process()
        try:
            outcome, most_megabytes = process.begin(function, *arguments), Settings.current().solver_memory_mb
            for _ in range(round(URGENT_SECONDS / WATCH_SECONDS)):
                if stopping.is_set():
                    raise WorkerStopping
                if wait([outcome], timeout=WATCH_SECONDS).done:
                    return outcome.result()
                if process.megabytes() > most_megabytes:
                    return Failed("out_of_memory", f"The solver needed more than {most_megabytes} MB.")
            return Failed("time_limit", f"The solver gave no answer within {URGENT_SECONDS} seconds.")
        finally:
            self._let_linger(process)

    def _let_linger(self, process: ChildProcess) -> None:
        if not process.is_idle():
            process.kill()
            return
        turn = object()

        def end_if_unused() -> None:
            with self._lock:
                unused = self._idle.pop(turn, None)
            if unused:
                unused.kill()

        with self._lock:
            self._idle[turn] = process
        timer = threading.Timer(LINGER_SECONDS, end_if_unused)
        timer.daemon = True
        timer.start()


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


urgent_pool = UrgentPool(URGENT_PROCESSES)
