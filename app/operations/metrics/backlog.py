"""Gauges of the work that is waiting, and of who is there to do it."""

from collections.abc import Iterator, Sequence

import sqlalchemy as sa
from prometheus_client.core import GaugeMetricFamily
from sqlalchemy.orm import Session

from app.jobs.tables import Job, Status
from app.operations.workers.heartbeat import live_workers
from app.storage.database import now


def backlog_gauges(session: Session, kinds: Sequence[str]) -> Iterator[GaugeMetricFamily]:
    yield _jobs(session, kinds, "queued", "shiftcast_queue_depth", "Jobs that wait for a worker.")
    yield _jobs(session, kinds, "running", "shiftcast_jobs_running", "Jobs that a worker has taken up.")
    oldest = session.scalar(sa.select(sa.func.min(Job.created_at)).where(Job.status == "queued"))
    waited = max((now() - oldest).total_seconds(), 0) if oldest else 0
    yield GaugeMetricFamily("shiftcast_queue_wait_seconds", "The age of the oldest queued job.", waited)
    yield GaugeMetricFamily("shiftcast_workers", "Live workers.", len(live_workers(session)))


def _jobs(
    session: Session, kinds: Sequence[str], status: Status, name: str, meaning: str
) -> GaugeMetricFamily:
    query = sa.select(Job.kind, sa.func.count()).where(Job.status == status).group_by(Job.kind)
    counts = dict(session.execute(query).all())
    family = GaugeMetricFamily(name, meaning, labels=["kind"])
    for kind in kinds:
        family.add_metric([kind], counts.get(kind, 0))
    return family
