"""Durable timers. One that fires only has its day looked at, so a spare one does no harm."""

from datetime import datetime

from sqlalchemy.orm import Session

from app.jobs.queues import Queue
from app.storage.database import now
from app.storage.records import new_id

WORKFLOW = "wake_day"
# A queue of its own, with no limit, so that no solve and no other day holds up an update.
QUEUE = Queue("days", poll_seconds=0.25)


def wake_at(session: Session, day_id: str, moment: datetime) -> None:
    seconds = (moment - now()).total_seconds()
    QUEUE.enqueue(session, WORKFLOW, new_id("timer"), day_id, moment.isoformat(), delay_seconds=seconds)
