"""The table of API keys."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.records import Record


class ApiKey(Record):
    """Rows are never deleted: any row, even a revoked one, keeps the server closed to those without a key."""

    __tablename__ = "api_keys"
    noun = "key"

    name: Mapped[str]
    secret_digest: Mapped[str] = mapped_column(sa.String(64), unique=True)
    read_only: Mapped[bool]
    revoked_at: Mapped[datetime | None]
