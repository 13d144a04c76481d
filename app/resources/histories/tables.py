"""The tables of histories, and of the files that were added to them."""

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.records import Record


class HistoryRecord(Record):
    __tablename__ = "histories"
    noun = "history"

    summary: Mapped[str]
    counts: Mapped[bytes] = mapped_column(sa.LargeBinary, deferred=True)
    first_reading: Mapped[str | None]
    """The options that it was uploaded with, and how that file was read. 0.1.0 kept none."""


class UploadRecord(Record):
    """Lets a repeat with the same `Idempotency-Key` be answered without adding the file again."""

    __tablename__ = "history_uploads"
    noun = "upload"

    history_id: Mapped[str] = mapped_column(
        sa.String(64), sa.ForeignKey("histories.id", ondelete="CASCADE"), index=True
    )
    answer: Mapped[str]
