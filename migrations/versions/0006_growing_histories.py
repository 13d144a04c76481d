"""Histories that grow: how each was first read, and the files added since."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("histories", sa.Column("first_reading", sa.Text))
    op.create_table(
        "history_uploads",
        sa.Column("id", sa.String(64), primary_key=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column(
            "history_id", sa.String(64), sa.ForeignKey("histories.id", ondelete="CASCADE"), nullable=False
        ),
        sa.Column("answer", sa.Text, nullable=False),
    )
    op.create_index("ix_history_uploads_history_id", "history_uploads", ["history_id"])
