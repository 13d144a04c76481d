"""Days of a longer run, with handle times, counts that are held back, and a history."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    for column in (
        sa.Column("run_day", sa.Integer),
        sa.Column("handle_time_seconds", sa.JSON),
        sa.Column("confirmed", sa.JSON),
        sa.Column("held_back", sa.JSON),
    ):
        op.add_column("days", column)
    op.create_table(
        "day_histories",
        sa.Column("day_id", sa.String(64), sa.ForeignKey("days.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("history_id", sa.String(64), nullable=False),
        sa.Column("fit", sa.Text, nullable=False),
        sa.Column("opens_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("closes_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("refit_status", sa.String(16), nullable=False),
        sa.Column("refit_detail", sa.Text),
        sa.Column("forecast", sa.Text),
        sa.Column("counts_status", sa.String(16), nullable=False),
        sa.Column("counts_detail", sa.Text),
    )
    op.create_index("ix_day_histories_history_id_closes_at", "day_histories", ["history_id", "closes_at"])
