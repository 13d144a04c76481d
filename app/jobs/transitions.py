"""Every change of a job's status. Each is a compare-and-set, so that a repeat or a race is harmless."""

import logging
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import Session

from app.jobs.kind import JobKind
from app.jobs.outcomes import Cancelled, Failed, Outcome, Succeeded
from app.jobs.store import document
from app.jobs.tables import UNFINISHED, Job, JobDocument
from app.storage.database import now, writing

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Attempt:
    number: int
    kind: str
    packed_input: str


def _change_unfinished(session: Session, job_id: str, **values: object) -> Job | None:
    change = sa.update(Job).where(Job.id == job_id, Job.status.in_(UNFINISHED)).values(**values)
    return session.scalar(change.returning(Job))


def start(job_id: str) -> Attempt | None:
    """Begin an attempt, unless the job has ended or is gone."""
    with writing() as session:
        job = _change_unfinished(
            session,
            job_id,
            status="running",
            attempts=Job.attempts + 1,
            started_at=now(),
            progress_share=0,
            progress_stage="starting",
        )
        return Attempt(job.attempts, job.kind, document(session, job, "input")) if job else None


def record_progress(job_id: str, share: float, stage: str) -> None:
    with writing() as session:
        _change_unfinished(session, job_id, progress_share=share, progress_stage=stage)


def hand_back(job_id: str) -> None:
    """Undo `start` for a worker that is stopping in good order."""
    with writing() as session:
        _change_unfinished(
            session,
            job_id,
            status="queued",
            attempts=Job.attempts - 1,
            started_at=None,
            progress_share=0,
            progress_stage="queued",
        )


def finish(kind: JobKind[Any, Any], job_id: str, outcome: Outcome) -> None:
    """End a job. Only the first call for a job changes anything."""
    values: dict[str, object]
    match outcome:
        case Succeeded():
            values = {"status": "succeeded", "progress_share": 1, "progress_stage": "done"}
        case Failed(code, detail):
            values = {"status": "failed", "error_code": code, "error_detail": detail}
        case Cancelled():
            values = {"status": "cancelled"}
    with writing() as session:
        job = _change_unfinished(session, job_id, finished_at=now(), **values)
        if job is None:
            return
        # What is written from here on commits with the job's end, exactly once.
        if isinstance(outcome, Succeeded):
            session.add(JobDocument(job_id=job.id, role="result", document=outcome.value))
        if kind.at_end:
            kind.at_end(session, job)
    logger.info("%s %s", job.id, job.status)
