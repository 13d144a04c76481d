"""What each `Idempotency-Key` created."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.database import Base, now


class IdempotencyKey(Base):
    __tablename__ = "idempotency_keys"

    key_digest: Mapped[str] = mapped_column(sa.String(64), primary_key=True)
    """Of the path and the key, so that each route has its own keys."""
    request_digest: Mapped[str] = mapped_column(sa.String(64))
    resource_id: Mapped[str] = mapped_column(sa.String(64))
    created_at: Mapped[datetime] = mapped_column(default=now, index=True)
