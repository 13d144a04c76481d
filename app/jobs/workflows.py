"""The workflow behind every job. It returns only when the job has ended; until then DBOS keeps it."""

import logging
from concurrent.futures import wait

from dbos import DBOS

from app.jobs import store, transitions
from app.jobs.outcomes import Failed
from app.jobs.processes import SolverProcess, solver_pool
from app.shutdown import stopping

QUEUES = [store.QUEUE]
MAX_ATTEMPTS = 3
WATCH_SECONDS = 0.25
"""How often a running job's progress is written, and a cancel looked for."""

logger = logging.getLogger(__name__)


class WorkerStopping(BaseException):
    """Not an `Exception`, so DBOS records nothing and the next worker recovers the workflow."""


# Attempts are counted in the job's row, where giving up can be reported, so DBOS needs no limit.
@DBOS.workflow(name=store.WORKFLOW, max_recovery_attempts=None)
def work_on_job(job_id: str) -> None:
    attempt_job(job_id)


@DBOS.step(name="attempt_job")
def attempt_job(job_id: str) -> None:
    """Outlasts a database that is away: an error recorded by DBOS would leave the job unfinished for good."""
    while not stopping.is_set():
        try:
            with solver_pool().borrow() as process:
                _attempt(job_id, process)
        except Exception:
            logger.exception("%s was interrupted, and will be tried again", job_id)
            stopping.wait(2)
        else:
            return
    raise WorkerStopping


def _attempt(job_id: str, process: SolverProcess) -> None:
    if stopping.is_set():
        raise WorkerStopping
    attempt = transitions.start(job_id)
    if attempt is None:
        return
    if attempt.number > MAX_ATTEMPTS:
        detail = f"The work was cut off {MAX_ATTEMPTS} times. Check the workers' logs, then submit it again."
        transitions.finish(job_id, Failed("worker_lost", detail))
        return
    outcome = process.begin(attempt.kind, attempt.packed_input)
    recorded = None
    while not wait([outcome], timeout=WATCH_SECONDS).done:
        if stopping.is_set():
            transitions.hand_back(job_id)
            raise WorkerStopping
        if not store.is_unfinished(job_id):
            return  # Cancelled, deleted, or finished by a worker that took over.
        if (progress := process.progress) and progress != recorded:
            transitions.record_progress(job_id, *progress)
            recorded = progress
    transitions.finish(job_id, outcome.result())
