"""One workflow for each attempt at a delivery. Between attempts there is only a row with a timer."""

import threading
from weakref import WeakValueDictionary

from dbos import DBOS

from app.jobs.steps import until_done
from app.log_context import log_context
from app.resources.webhooks import delivering, outbox

QUEUES = [outbox.QUEUE]
CONNECTIONS_PER_WEBHOOK = 8
"""A receiver that hangs holds this many of a worker's sockets, and makes only its own events wait."""

_connections: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()
_connections_lock = threading.Lock()


@DBOS.workflow(name=outbox.WORKFLOW, max_recovery_attempts=None)
def deliver_event(webhook_id: str, delivery_id: str, turn: int) -> None:
    attempt_delivery(webhook_id, delivery_id, turn)


@DBOS.step(name="attempt_delivery")
def attempt_delivery(webhook_id: str, delivery_id: str, turn: int) -> None:
    with _connections_lock:
        connections = _connections.setdefault(webhook_id, threading.Semaphore(CONNECTIONS_PER_WEBHOOK))
    with connections, log_context(webhook_id=webhook_id, delivery_id=delivery_id):
        until_done(lambda: delivering.attempt(delivery_id, turn))
