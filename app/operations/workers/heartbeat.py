"""DBOS does not notice a dead worker, so each worker renews a lease and watches the others'."""

import logging
import math
import time
from datetime import datetime, timedelta

import sqlalchemy as sa
from dbos import DBOS
from sqlalchemy.orm import Session

from app.operations.workers.tables import Worker
from app.storage.database import Instant, engine, now, reading, writing

BEATS_PER_LEASE = 5
LEASES_PER_SEARCH = 10
"""How seldom work is searched for that has no lease at all. On SQLite a search reads every workflow."""

logger = logging.getLogger(__name__)


def _shared_clock(session: Session) -> datetime:
    """Machines' clocks differ, so leases go by the database's. SQLite has only the one machine."""
    if engine().name == "sqlite":
        return now()
    return session.execute(sa.select(sa.func.clock_timestamp(type_=Instant))).scalar_one()


def live_workers(session: Session) -> set[str]:
    return set(session.scalars(sa.select(Worker.id).where(Worker.alive_until > _shared_clock(session))))


def _any_lease_has_run_out() -> bool:
    with reading() as session:
        return bool(session.scalar(sa.select(Worker.id).where(Worker.alive_until <= _shared_clock(session))))


class Heartbeat:
    def __init__(self, worker_id: str, lease_seconds: float) -> None:
        self._worker_id = worker_id
        self._lease_seconds = lease_seconds
        self._last_beat = time.monotonic()
        self._may_judge_from = -math.inf
        self._next_search = -math.inf
        self.pause_seconds = lease_seconds / BEATS_PER_LEASE

    def renew(self) -> None:
        self._set_lease(self._lease_seconds)

    def resign(self) -> None:
        self._set_lease(0)

    def beat(self) -> None:
        self.renew()
        previous, self._last_beat = self._last_beat, time.monotonic()
        if self._last_beat - previous > self._lease_seconds - self.pause_seconds:
            # What held this worker up, such as a database restart, may have held up the others too.
            self._may_judge_from = self._last_beat + self._lease_seconds
        if self._last_beat < self._may_judge_from:
            return
        if self._last_beat >= self._next_search or _any_lease_has_run_out():
            self._take_over_from_silent_workers()
            self._next_search = self._last_beat + LEASES_PER_SEARCH * self._lease_seconds

    def _set_lease(self, seconds: float) -> None:
        with writing() as session:
            # A merge, because a worker that was paused finds its row removed.
            until = _shared_clock(session) + timedelta(seconds=seconds)
            session.merge(Worker(id=self._worker_id, alive_until=until))

    def _take_over_from_silent_workers(self) -> None:
        # The work is read before the leases: a worker has its lease before it takes any work.
        begun = DBOS.list_workflows(status="PENDING", load_input=False, load_output=False)
        with reading() as session:
            known = set(session.scalars(sa.select(Worker.id)))
            live = live_workers(session) | {self._worker_id}
        for worker_id in {workflow.executor_id for workflow in begun} - live:
            if worker_id and (recovered := DBOS.recover_workflows([worker_id])):
                logger.warning("Queued %d workflows of the stopped %s again", len(recovered), worker_id)
        if silent := known - live:
            with writing() as session:
                has_run_out = Worker.alive_until <= _shared_clock(session)
                session.execute(sa.delete(Worker).where(Worker.id.in_(silent), has_run_out))
