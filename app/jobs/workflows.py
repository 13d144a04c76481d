"""The workflow behind every job. It returns only when the job has ended; until then DBOS keeps it."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import Any

from dbos import DBOS

from app.jobs import store, transitions
from app.jobs.kind import JobKind
from app.jobs.outcomes import Failed, Outcome, Succeeded
from app.jobs.pool import solver_pool
from app.jobs.processes import ChildProcess
from app.jobs.shutdown import stopping
from app.jobs.steps import WorkerStopping, until_done
from app.jobs.work import work_on
from app.log_context import log_context
from app.settings import Settings
from app.storage.database import is_outage

MAX_ATTEMPTS = 3
WATCH_SECONDS = 0.25
"""How often a running job's progress is written, and a cancel or a broken limit looked for."""
RETRY_SECONDS = 1

logger = logging.getLogger(__name__)

SolveRecorder = Callable[[str, str, float], None]
"""Takes a job's kind, `succeeded` or its error code, and the seconds that it took."""


def register_workflow(kinds: Sequence[JobKind[Any, Any]], record_solve: SolveRecorder) -> None:
    """Let this process work on these kinds of job. Call it once, before DBOS is launched."""
    by_name = {kind.name: kind for kind in kinds}

    @DBOS.step(name="attempt_job")
    def attempt_job(job_id: str) -> None:
        def attempt() -> None:
            with solver_pool().borrow() as process:
                _attempt(job_id, process, by_name, record_solve)

        with log_context(job_id=job_id):
            until_done(attempt)

    # Attempts are counted in the job's row, where giving up can be reported, so DBOS needs no limit.
    @DBOS.workflow(name=store.WORKFLOW, max_recovery_attempts=None)
    def work_on_job(job_id: str) -> None:
        attempt_job(job_id)


def _attempt(
    job_id: str, process: ChildProcess, kinds: Mapping[str, JobKind[Any, Any]], record_solve: SolveRecorder
) -> None:
    if stopping.is_set():
        raise WorkerStopping
    attempt = transitions.start(job_id)
    if attempt is None:
        return
    kind = kinds[attempt.kind]
    if attempt.number > MAX_ATTEMPTS:
        detail = f"The work was cut off {MAX_ATTEMPTS} times. Check the workers' logs, then submit it again."
        transitions.finish(kind, job_id, Failed("worker_lost", detail))
        return
    logger.info("Attempt %d has started", attempt.number)
    began = time.monotonic()
    outcome = _watch(
        job_id, process, process.begin(work_on, kind.work, kind.input_model, attempt.packed_input)
    )
    if outcome is None:
        return
    seconds = time.monotonic() - began
    _deliver(kind, job_id, outcome)
    with _despite_outage():
        record_solve(attempt.kind, outcome.code if isinstance(outcome, Failed) else "succeeded", seconds)


def _watch(job_id: str, process: ChildProcess, outcome: Future[Succeeded[str] | Failed]) -> Outcome | None:
    """The solver's outcome, or None if the job was cancelled, deleted or finished by another worker."""
    recorded = None
    watches = 0  # Counted, not timed, so that a machine's sleep is not held against the job.
    while not wait([outcome], timeout=WATCH_SECONDS).done:
        watches += 1
        if stopping.is_set():
            transitions.hand_back(job_id)
            raise WorkerStopping
        if failure := _broken_limit(process, watches * WATCH_SECONDS):
            process.kill()
            return failure
        with _despite_outage():
            if not store.is_unfinished(job_id):
                return None
            if (progress := process.progress) and progress != recorded:
                transitions.record_progress(job_id, progress.share, progress.stage)
                recorded = progress
    return outcome.result()


def _broken_limit(process: ChildProcess, seconds: float) -> Failed | None:
    settings = Settings.current()
    if process.megabytes() > settings.solver_memory_mb:
        return Failed(
            "out_of_memory",
            f"The solver needed more than {settings.solver_memory_mb} MB. "
            "Use fewer scenarios or shifts, or raise SHIFTCAST_SOLVER_MEMORY_MB.",
        )
    if seconds > settings.max_job_seconds:
        return Failed(
            "time_limit",
            f"The job was stopped after {settings.max_job_seconds:g} seconds. "
            "Ask for less in one job, or raise SHIFTCAST_MAX_JOB_SECONDS.",
        )
    return None


def _deliver(kind: JobKind[Any, Any], job_id: str, outcome: Outcome) -> None:
    """Hold on to the outcome until the database takes it."""
    while True:
        with _despite_outage():
            transitions.finish(kind, job_id, outcome)
            return
        if stopping.is_set():
            raise WorkerStopping


@contextmanager
def _despite_outage() -> Iterator[None]:
    """The solver does not need the database, so losing it for a while should cost no work."""
    try:
        yield
    except Exception as error:
        if not is_outage(error):
            raise
        logger.warning("The database did not answer: %s", error)
        stopping.wait(RETRY_SECONDS)
