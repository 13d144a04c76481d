"""The table of workers."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.database import Base


class Worker(Base):
    __tablename__ = "workers"

    id: Mapped[str] = mapped_column(sa.String(64), primary_key=True)
    """Its DBOS executor id; new at every start."""
    alive_until: Mapped[datetime]
    """Past this, the other workers take over its work."""
