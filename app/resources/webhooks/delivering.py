"""Makes a delivery's next attempt, logs it, and sets the timer for the one after."""

import logging
import random
import time
from datetime import datetime

from app.resources.webhooks.guard import system_resolver
from app.resources.webhooks.outbox import schedule_attempt
from app.resources.webhooks.sending import Message, Reply, send
from app.resources.webhooks.settings import WebhookSettings
from app.resources.webhooks.signing_secrets import signing
from app.resources.webhooks.tables import AttemptRecord, DeliveryRecord, WebhookRecord
from app.storage.database import now, reading, writing
from app.storage.records import new_id

JITTER = 0.1
"""Up to this share is added to a pause, so that a receiver is not met by all its retries at once."""

logger = logging.getLogger(__name__)


def attempt(delivery_id: str, turn: int) -> None:
    message = _message(delivery_id, turn)
    if message is None:
        return
    started_at, started = now(), time.monotonic()
    try:
        reply = send(message, WebhookSettings.current(), system_resolver)
    except Exception:
        logger.exception("The event could not be sent")
        reply = Reply(None, "internal_error", "Shiftcast failed to send it. The worker's log has the cause.")
    if reply is None:
        return  # The next worker makes this attempt again.
    _record(delivery_id, turn, reply, started_at, time.monotonic() - started)
    logger.info("Delivery attempt: %s", reply.error_code or "accepted")


def _has_the_turn(delivery: DeliveryRecord, turn: int) -> bool:
    return delivery.status == "pending" and delivery.turn == turn


def _message(delivery_id: str, turn: int) -> Message | None:
    with reading() as session:
        delivery = session.get(DeliveryRecord, delivery_id)
        if delivery is None or not _has_the_turn(delivery, turn):
            return None
        webhook = session.get(WebhookRecord, delivery.webhook_id)
        if webhook is None:
            return None
        secrets = [each.secret for each in signing(webhook)]
        return Message(webhook.url, delivery.event_id, delivery.body, secrets)


def _record(delivery_id: str, turn: int, reply: Reply, started_at: datetime, seconds: float) -> None:
    pauses = WebhookSettings.current().webhook_retry_seconds
    with writing() as session:
        delivery = session.get(DeliveryRecord, delivery_id, with_for_update=True)
        if delivery is None:
            return
        delivery.attempts.append(
            AttemptRecord(
                id=new_id("attempt"), created_at=started_at, duration_seconds=seconds, **vars(reply)
            )
        )
        if not _has_the_turn(delivery, turn):
            return  # Sent again by hand or cancelled meanwhile, or settled by a worker that took over.
        if reply.error_code and delivery.failures < len(pauses):
            schedule_attempt(session, delivery, pauses[delivery.failures] * random.uniform(1, 1 + JITTER))
            delivery.failures += 1
        else:
            delivery.status = "failed" if reply.error_code else "succeeded"
            delivery.next_attempt_at, delivery.finished_at = None, now()
