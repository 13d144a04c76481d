"""DBOS starts at most one job per poll and solver process. Quick jobs need quick polls; idling does not."""

from datetime import timedelta

import sqlalchemy as sa
from dbos import DBOS

from app.jobs.store import job_queue
from app.jobs.tables import Job
from app.storage.database import now, reading

REVIEW_SECONDS = 1
BRISK_POLL_SECONDS = 0.01
BRISK_FROM_JOBS = 6
WINDOW = timedelta(seconds=2)


class Pace:
    """The interval is stored with the queue, so every worker sets it by the same count: all jobs ended."""

    def __init__(self) -> None:
        self._queue = job_queue()
        self._poll_seconds = self._queue.poll_seconds

    def review(self) -> None:
        with reading() as session:
            ended = session.execute(sa.select(sa.func.count()).where(Job.finished_at > now() - WINDOW))
            is_busy = ended.scalar_one() >= BRISK_FROM_JOBS
        wanted = BRISK_POLL_SECONDS if is_busy else self._queue.poll_seconds
        if wanted != self._poll_seconds and (queue := DBOS.retrieve_queue(self._queue.name)):
            queue.set_polling_interval_sec(wanted)
            self._poll_seconds = wanted
