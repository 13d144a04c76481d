"""The run as a kind of job."""

from sqlalchemy.orm import Session

import solver
from app.jobs.kind import JobKind
from app.jobs.tables import Job
from app.resources.webhooks.events import EndedRun, RunFailedEvent, RunSucceededEvent
from app.resources.webhooks.outbox import publish
from solver.problem import Problem, Result


def announce_end(session: Session, job: Job) -> None:
    """A run that was cancelled has no event."""
    if job.status in ("succeeded", "failed"):
        run = EndedRun.of(job, run_id=job.id)
        event = RunSucceededEvent(data=run) if job.status == "succeeded" else RunFailedEvent(data=run)
        publish(session, event, job.id)


KIND = JobKind(
    name="run",
    path="/v1/runs",
    input_model=Problem,
    result_model=Result,
    work=solver.solve,
    at_end=announce_end,
)
