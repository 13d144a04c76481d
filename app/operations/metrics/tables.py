"""The table behind the histogram of solve times."""

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.database import Base


class SolveTimes(Base):
    """One bucket. It is kept apart from the jobs, as a counter must not fall when a job is deleted."""

    __tablename__ = "solve_times"

    kind: Mapped[str] = mapped_column(sa.String(32), primary_key=True)
    outcome: Mapped[str] = mapped_column(sa.String(32), primary_key=True)
    up_to_seconds: Mapped[float] = mapped_column(sa.Double, primary_key=True)
    solves: Mapped[int] = mapped_column(sa.BigInteger)
    total_seconds: Mapped[float] = mapped_column(sa.Double)
