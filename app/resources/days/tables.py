"""The tables of days and their checkpoints."""

import datetime as dt
from typing import Literal

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.storage.records import Record

CheckpointStatus = Literal[
    "scheduled", "waiting", "decided", "actuals_missing", "missed", "failed", "cancelled"
]
OPEN = ("scheduled", "waiting")


class DayRecord(Record):
    __tablename__ = "days"
    __table_args__ = (sa.Index(None, "run_id", "id"), sa.Index(None, "date", "id"))
    noun = "day"

    name: Mapped[str | None]
    run_id: Mapped[str] = mapped_column(sa.String(64))
    """No foreign key: the day has its own copy of the problem and the result, so the run may be deleted."""
    problem: Mapped[str] = mapped_column(deferred=True, deferred_group="plan")
    result: Mapped[str] = mapped_column(deferred=True, deferred_group="plan")
    date: Mapped[dt.date]
    timezone: Mapped[str]
    grace_seconds: Mapped[int]
    starts_at: Mapped[dt.datetime]
    ends_at: Mapped[dt.datetime]
    cancelled_at: Mapped[dt.datetime | None]
    actuals: Mapped[list[float | None]] = mapped_column(sa.JSON)
    actuals_updated_at: Mapped[dt.datetime | None]
    version: Mapped[int] = mapped_column(default=0)
    """Rises with every change of a checkpoint. A decision worked out on an older version is dropped."""
    checkpoints: Mapped[list["CheckpointRecord"]] = relationship(
        lazy="selectin", order_by="CheckpointRecord.position", cascade="all", passive_deletes=True
    )
    """In order of time. The first is the run's update."""


class CheckpointRecord(Record):
    __tablename__ = "day_checkpoints"
    __table_args__ = (sa.UniqueConstraint("day_id", "position"), sa.Index(None, "status", "due_at"))
    noun = "checkpoint"

    day_id: Mapped[str] = mapped_column(sa.String(64), sa.ForeignKey("days.id", ondelete="CASCADE"))
    at: Mapped[str] = mapped_column(sa.String(5))
    position: Mapped[int]
    """The number of the interval that begins at `at`."""
    due_at: Mapped[dt.datetime]
    status: Mapped[CheckpointStatus] = mapped_column(sa.String(16))
    waiting_until: Mapped[dt.datetime | None]
    settled_at: Mapped[dt.datetime | None]
    late: Mapped[bool] = mapped_column(default=False)
    detail: Mapped[str | None]
    calls: Mapped[list[float | None] | None] = mapped_column(sa.JSON(none_as_null=True))
    """The counts that the decision rests on."""
    decision: Mapped[str | None]
    actionable_from: Mapped[dt.datetime | None]
    actionable_until: Mapped[dt.datetime | None]
    event_id: Mapped[str | None] = mapped_column(sa.String(64))
