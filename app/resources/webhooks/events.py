"""The bodies that receivers get."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field

from app.jobs.schemas import JobSummary
from app.storage.database import now
from solver.problem import Decision, Frozen

EventType = Literal["run.succeeded", "run.failed", "day.update", "day.actuals_missing"]


class EndedRun(JobSummary):
    """A run that has ended, without its result."""

    run_id: str
    """The same as `id`. The result is at `/v1/runs/{run_id}`."""


class CheckpointNotice(Frozen):
    """Which day and checkpoint an event is about."""

    day_id: str
    """The day, as in `/v1/days/{id}`."""
    run_id: str
    """The run whose plan the day follows."""
    date: date
    """The day's date: that of the forecast's first interval."""
    timezone: str
    """The IANA time zone of the centre's clock."""
    checkpoint_id: str
    """The day's update, or one of its further checkpoints."""
    at: str
    """When it was due, HH:MM on the centre's clock."""
    due_at: datetime
    """When it was due (RFC 3339, UTC)."""
    late: bool
    """Whether it went out later than it should have, as after downtime."""


class DayUpdate(Decision, CheckpointNotice):
    """A decision, and when it can be acted on."""

    sequence: int
    """1 for the day's first decision, 2 for the next, and so on. Each builds on those before it."""
    actionable_from: datetime
    """When changes can begin, with the notice that agents are owed (RFC 3339, UTC)."""
    actionable_until: datetime
    """When nothing is left to change (RFC 3339, UTC). Drop an update that reaches you after this."""


class WebhookGreeting(Frozen):
    """What a test event holds."""

    webhook_id: str
    """The webhook that is being tested."""


class Event(Frozen):
    type: str
    timestamp: datetime = Field(default_factory=now)
    """When it happened (RFC 3339, UTC). Retries keep it."""


class RunSucceededEvent(Event):
    """A run has a plan."""

    type: Literal["run.succeeded"] = "run.succeeded"
    """The kind of event."""
    data: EndedRun
    """The run."""


class RunFailedEvent(Event):
    """A run ended without a plan; `data.error` says why. A cancelled run sends nothing."""

    type: Literal["run.failed"] = "run.failed"
    """The kind of event."""
    data: EndedRun
    """The run."""


class DayUpdateEvent(Event):
    """Whom to add or release, at a day's update or a further checkpoint. Also sent if nothing changes."""

    type: Literal["day.update"] = "day.update"
    """The kind of event."""
    data: DayUpdate
    """The decision."""


class DayActualsMissingEvent(Event):
    """No counts came within the grace period, so nothing was decided. Send them to get a late update."""

    type: Literal["day.actuals_missing"] = "day.actuals_missing"
    """The kind of event."""
    data: CheckpointNotice
    """The day and the checkpoint that lacks counts."""


class WebhookTestEvent(Event):
    """Sent only on request, by `POST /v1/webhooks/{id}/test`, whatever the webhook subscribes to."""

    type: Literal["webhook.test"] = "webhook.test"
    """The kind of event."""
    data: WebhookGreeting
    """The webhook."""
