"""One pass over what has grown old. It works in short transactions, and workers may sweep at once."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta

import sqlalchemy as sa
from dbos import DBOS

from app.creation.tables import IdempotencyKey
from app.database import now, reading, writing
from app.jobs.tables import Job
from app.retention.settings import RetentionSettings
from app.shutdown import stopping

SWEEP_SECONDS = 3600
BATCH = 500
WORKFLOWS_KEPT = timedelta(days=7)
"""The queue's own record of work that is done. What users see of that work is in our tables."""

logger = logging.getLogger(__name__)


def sweep() -> None:
    settings = RetentionSettings.current()
    _forget_idempotency_keys(now() - timedelta(days=settings.idempotency_key_days))
    _forget_workflows(now() - WORKFLOWS_KEPT)
    if settings.retention_days is not None:
        _delete_jobs(now() - timedelta(days=settings.retention_days))


def _forget_idempotency_keys(before: datetime) -> None:
    old = sa.select(IdempotencyKey.key_digest).where(IdempotencyKey.created_at < before).limit(BATCH)
    while not stopping.is_set():
        with reading() as session:
            digests = session.scalars(old).all()
        if not digests:
            return
        with writing() as session:
            session.execute(sa.delete(IdempotencyKey).where(IdempotencyKey.key_digest.in_(digests)))


def _forget_workflows(before: datetime) -> None:
    while not stopping.is_set():
        done = DBOS.list_workflows(
            status="SUCCESS",
            completed_before=before.isoformat(),
            limit=BATCH,
            load_input=False,
            load_output=False,
        )
        if not done:
            return
        DBOS.delete_workflows([workflow.workflow_id for workflow in done])


def _delete_jobs(ended_before: datetime) -> None:
    with reading() as session:
        old = session.scalars(sa.select(Job.id).where(Job.finished_at < ended_before)).all()
    deleted = 0
    for job_id in old:
        if stopping.is_set():
            break
        # One at a time, so that a job which another resource still needs holds up no other.
        with suppress(sa.exc.IntegrityError):
            with writing() as session:
                session.execute(sa.delete(Job).where(Job.id == job_id))
            deleted += 1
    if deleted:
        logger.info("Deleted %d jobs that ended before %s", deleted, ended_before.isoformat())
