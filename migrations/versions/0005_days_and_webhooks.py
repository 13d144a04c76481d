"""Days with their checkpoints, and webhooks with their secrets and deliveries."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

ID = sa.String(64)
INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    _create_webhooks()
    _create_days()


def _create_records(table: str, *parts: Any) -> None:
    op.create_table(
        table, sa.Column("id", ID, primary_key=True), sa.Column("created_at", INSTANT, nullable=False), *parts
    )


def _owner(column: str, table: str) -> sa.Column[str]:
    return sa.Column(column, ID, sa.ForeignKey(f"{table}.id", ondelete="CASCADE"), nullable=False)


def _index(table: str, *columns: str) -> None:
    op.create_index("_".join(["ix", table, *columns]), table, list(columns))


def _create_webhooks() -> None:
    _create_records(
        "webhooks",
        sa.Column("name", sa.Text),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("events", sa.JSON, nullable=False),
        sa.Column("rotated_at", INSTANT),
    )
    _create_records(
        "webhook_secrets",
        _owner("webhook_id", "webhooks"),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("expires_at", INSTANT),
    )
    _index("webhook_secrets", "webhook_id")
    _create_records(
        "webhook_deliveries",
        _owner("webhook_id", "webhooks"),
        sa.Column("event_id", ID, nullable=False),
        sa.Column("event_type", sa.String(64), nullable=False),
        sa.Column("subject_id", ID, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("turn", sa.Integer, nullable=False),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("next_attempt_at", INSTANT),
        sa.Column("finished_at", INSTANT),
    )
    for column in ("webhook_id", "subject_id", "status"):
        _index("webhook_deliveries", column, "id")
    _create_records(
        "webhook_attempts",
        _owner("delivery_id", "webhook_deliveries"),
        sa.Column("duration_seconds", sa.Double, nullable=False),
        sa.Column("status_code", sa.Integer),
        sa.Column("error_code", sa.Text),
        sa.Column("error_detail", sa.Text),
    )
    _index("webhook_attempts", "delivery_id")


def _create_days() -> None:
    _create_records(
        "days",
        sa.Column("name", sa.Text),
        sa.Column("run_id", ID, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("timezone", sa.Text, nullable=False),
        sa.Column("grace_seconds", sa.Integer, nullable=False),
        sa.Column("starts_at", INSTANT, nullable=False),
        sa.Column("ends_at", INSTANT, nullable=False),
        sa.Column("cancelled_at", INSTANT),
        sa.Column("actuals", sa.JSON, nullable=False),
        sa.Column("actuals_updated_at", INSTANT),
        sa.Column("version", sa.Integer, nullable=False),
        # The large columns come last, so that SQLite reads the others without passing over them.
        sa.Column("problem", sa.Text, nullable=False),
        sa.Column("result", sa.Text, nullable=False),
    )
    _index("days", "run_id", "id")
    _index("days", "date", "id")
    _create_records(
        "day_checkpoints",
        _owner("day_id", "days"),
        sa.Column("at", sa.String(5), nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("due_at", INSTANT, nullable=False),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("waiting_until", INSTANT),
        sa.Column("settled_at", INSTANT),
        sa.Column("late", sa.Boolean, nullable=False),
        sa.Column("detail", sa.Text),
        sa.Column("calls", sa.JSON),
        sa.Column("decision", sa.Text),
        sa.Column("actionable_from", INSTANT),
        sa.Column("actionable_until", INSTANT),
        sa.Column("event_id", ID),
        sa.UniqueConstraint("day_id", "position", name="uq_day_checkpoints_day_id_position"),
    )
    _index("day_checkpoints", "status", "due_at")
