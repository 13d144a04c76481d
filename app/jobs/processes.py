"""Warm solver processes. Native code cannot be interrupted, but its process can be killed."""

import json
import logging
import mmap
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import cache
from pathlib import Path

from app.jobs.outcomes import Failed, Outcome, Succeeded
from app.settings import Settings
from app.shutdown import stopping

logger = logging.getLogger(__name__)

# Linux ends a child when the thread that started it ends, so one lasting thread starts them all.
_starter = ThreadPoolExecutor(max_workers=1, thread_name_prefix="solver-starter")


class SolverProcess:
    """The parent's end of `app.jobs.child`."""

    def __init__(self) -> None:
        # -P keeps a folder named `app` or `solver` in the working directory from shadowing ours.
        command = [sys.executable, "-P", "-m", "app.jobs.child"]
        self._process = _starter.submit(
            lambda: subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        ).result()
        self._outcome: Future[Outcome] | None = None
        self.progress: tuple[float, str] | None = None
        """The latest share and stage of the current job."""

    def begin(self, kind: str, packed_input: str) -> Future[Outcome]:
        self.progress = None
        outcome = self._outcome = Future()
        threading.Thread(
            target=copy_context().run,  # Its log lines carry the job's id.
            args=[lambda: outcome.set_result(self._converse(kind, packed_input))],
            daemon=True,
        ).start()
        return outcome

    def is_idle(self) -> bool:
        return self._process.poll() is None and (self._outcome is None or self._outcome.done())

    def megabytes(self) -> float:
        """Resident memory, or 0 where there is no /proc. Unlike address space, this is memory in use."""
        try:
            pages = int(Path(f"/proc/{self._process.pid}/statm").read_text().split()[1])
        except OSError:
            return 0
        return pages * mmap.PAGESIZE / 2**20

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _converse(self, kind: str, packed_input: str) -> Outcome:
        requests, messages = self._process.stdin, self._process.stdout
        assert requests
        assert messages
        with suppress(OSError, ValueError):  # A process that dies breaks the pipe, or leaves half a line.
            requests.write(json.dumps([kind, packed_input]).encode() + b"\n")
            requests.flush()
            for line in messages:
                match json.loads(line):
                    case ["progress", share, stage]:
                        self.progress = share, stage
                    case ["traceback", text]:
                        logger.error("The solver failed: %s", text)
                    case ["succeeded", packed_result]:
                        return Succeeded(packed_result)
                    case ["failed", code, detail]:
                        return Failed(code, detail)
        self.kill()
        return _crash(self._process.returncode)


def _crash(exit_status: int) -> Failed:
    cause = f"exit status {exit_status}"
    if exit_status < 0:
        cause = f"signal {-exit_status}, {signal.strsignal(-exit_status)}"
    return Failed(
        "solver_crashed",
        f"The solver process ended without an answer ({cause}). It may have run out of memory. "
        "Submit the job again, with fewer scenarios or shifts if this repeats.",
    )


class SolverPool:
    def __init__(self, size: int) -> None:
        self._size = size
        self._free: queue.SimpleQueue[SolverProcess] = queue.SimpleQueue()
        for _ in range(size):
            self._free.put(SolverProcess())

    @contextmanager
    def borrow(self) -> Iterator[SolverProcess]:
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


def _idle_or_replaced(process: SolverProcess) -> SolverProcess:
    # Memory that a large job left behind must not count against the next one.
    is_bloated = process.megabytes() > Settings.current().solver_memory_mb / 2
    if (process.is_idle() and not is_bloated) or stopping.is_set():
        return process
    process.kill()
    return SolverProcess()


@cache
def solver_pool() -> SolverPool:
    return SolverPool(Settings.current().concurrent_jobs)
