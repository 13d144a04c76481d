"""Durable queues on DBOS, whose tables share our database and so our transactions."""

from dataclasses import dataclass
from functools import cache

from dbos import DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions
from sqlalchemy.orm import Session

from app.storage.database import engine

APPLICATION_NAME = "shiftcast"
# DBOS gives work only to workers of the version that queued it. So this never follows the release, and
# neither do the names of workflows or the order of their steps.
APPLICATION_VERSION = "1"


@cache
def client() -> DBOSClient:
    return DBOSClient(
        system_database_engine=engine(),
        serializer=DBOSPortableJSONSerializer(),
        application_name=APPLICATION_NAME,
        lazy=True,
    )


@dataclass(frozen=True)
class Queue:
    name: str
    worker_concurrency: int | None = None
    """The most workflows from this queue that one worker runs at once."""
    poll_seconds: float = 0.5

    def enqueue(
        self, session: Session, workflow: str, workflow_id: str, *arguments: object, delay_seconds: float = 0
    ) -> None:
        """Start the named workflow if `session` commits; once per `workflow_id`. Arguments are JSON."""
        options: EnqueueOptions = {
            "queue_name": self.name,
            "workflow_name": workflow,
            "workflow_id": workflow_id,
            "app_version": APPLICATION_VERSION,
        }
        if delay_seconds > 0:
            options["delay_seconds"] = delay_seconds
        client().enqueue_in_transaction(session, options, *arguments)
