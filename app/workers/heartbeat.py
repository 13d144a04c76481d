"""DBOS does not notice a dead worker, so each worker renews a lease and watches the others'."""

import logging
from datetime import timedelta

import sqlalchemy as sa
from dbos import DBOS

from app.database import now, reading, writing
from app.settings import Settings
from app.shutdown import stopping
from app.workers.tables import Worker

BEATS_PER_LEASE = 5

logger = logging.getLogger(__name__)


def renew_lease(worker_id: str, seconds: float) -> None:
    with writing() as session:
        # A merge, because a worker that was paused finds its row removed.
        session.merge(Worker(id=worker_id, alive_until=now() + timedelta(seconds=seconds)))


def count_live_workers() -> int:
    with reading() as session:
        return session.scalar(sa.select(sa.func.count()).where(Worker.alive_until > now())) or 0


def keep_beating(worker_id: str) -> None:
    lease_seconds = Settings.current().worker_timeout_seconds
    while not stopping.is_set():
        try:
            renew_lease(worker_id, lease_seconds)
            _take_over_from_silent_workers(worker_id)
        except Exception:
            logger.exception("The heartbeat failed, and will be tried again")
        stopping.wait(lease_seconds / BEATS_PER_LEASE)


def _take_over_from_silent_workers(own_id: str) -> None:
    is_silent = sa.and_(Worker.alive_until <= now(), Worker.id != own_id)
    with reading() as session:
        silent = list(session.scalars(sa.select(Worker.id).where(is_silent)))
    for worker_id in silent:
        if recovered := DBOS.recover_workflows([worker_id]):
            # The row stays until a pass finds nothing left, since DBOS only logs a failed recovery.
            logger.warning("Queued %d workflows of the stopped %s again", len(recovered), worker_id)
        elif not DBOS.list_workflows(executor_id=worker_id, status="PENDING", limit=1):
            with writing() as session:
                session.execute(sa.delete(Worker).where(Worker.id == worker_id, is_silent))
