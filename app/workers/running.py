"""Starts and stops the worker in this process."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from dbos import DBOS, DBOSPortableJSONSerializer

from app.database import database_url
from app.discovery import modules_named
from app.jobs.processes import solver_pool
from app.queues import APPLICATION_NAME, APPLICATION_VERSION
from app.records import new_id
from app.settings import Settings
from app.shutdown import stopping
from app.workers.heartbeat import keep_beating, renew_lease


@contextmanager
def running_worker() -> Iterator[None]:
    """Serve every queue until the block ends. Unfinished work then goes to the next worker."""
    worker_id = new_id("worker")
    pool = solver_pool()
    # The lease comes first: work taken by a worker without one would never be recovered.
    renew_lease(worker_id, Settings.current().worker_timeout_seconds)
    _launch_dbos(worker_id)
    heartbeat = threading.Thread(target=keep_beating, args=[worker_id], name="heartbeat", daemon=True)
    heartbeat.start()
    try:
        yield
    finally:
        stopping.set()
        heartbeat.join()
        pool.close()
        DBOS.destroy()
        renew_lease(worker_id, seconds=0)


def _launch_dbos(worker_id: str) -> None:
    queues = [queue for module in modules_named("workflows") for queue in module.QUEUES]
    DBOS(
        config={
            "name": APPLICATION_NAME,
            "application_version": APPLICATION_VERSION,
            "system_database_url": database_url(),
            "executor_id": worker_id,
            "serializer": DBOSPortableJSONSerializer(),
            "run_migrations": False,
            "log_level": "WARNING",
        }
    )
    DBOS.launch()
    for queue in queues:
        DBOS.register_queue(
            queue.name,
            worker_concurrency=queue.worker_concurrency,
            polling_interval_sec=queue.poll_seconds,
            on_conflict="always_update",
        )
