"""The table of histories."""

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.records import Record


class HistoryRecord(Record):
    __tablename__ = "histories"
    noun = "history"

    summary: Mapped[str]
    counts: Mapped[bytes] = mapped_column(sa.LargeBinary, deferred=True)
