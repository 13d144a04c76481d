"""Solve times for the metrics, and indexes for clearing out what is old."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "solve_times",
        sa.Column("kind", sa.String(32), primary_key=True),
        sa.Column("outcome", sa.String(32), primary_key=True),
        sa.Column("up_to_seconds", sa.Double, primary_key=True),
        sa.Column("solves", sa.BigInteger, nullable=False),
        sa.Column("total_seconds", sa.Double, nullable=False),
    )
    op.create_index("ix_jobs_finished_at", "jobs", ["finished_at"])
    op.create_index("ix_idempotency_keys_created_at", "idempotency_keys", ["created_at"])
