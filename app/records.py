"""What every stored resource has: an id that sorts by age, and the time it was created."""

import re
import secrets
import time
from datetime import datetime
from typing import ClassVar, TypeVar

import sqlalchemy as sa
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.database import Base, now
from app.failures import ConflictError, NotFoundError
from solver.problem import Frozen

ID_PATTERN = r"^[a-z_]{1,30}_[0-9a-f]{30}$"


def new_id(prefix: str) -> str:
    """Microseconds, then 64 random bits: the primary key alone can page a list, newest first."""
    return f"{prefix}_{time.time_ns() // 1000:014x}{secrets.token_hex(8)}"


class Record(Base):
    """The base of a resource's table. Give each row `id=new_id(prefix)`."""

    __abstract__ = True
    noun: ClassVar[str]
    """What messages call a row."""

    id: Mapped[str] = mapped_column(sa.String(64), primary_key=True)
    created_at: Mapped[datetime] = mapped_column(default=now)


class Resource(Frozen):
    """The base of a resource's answer."""

    id: str
    """Identifies this resource in paths and in other requests. Treat it as opaque."""
    created_at: datetime
    """When it was created (RFC 3339, UTC)."""


RecordT = TypeVar("RecordT", bound=Record)


def look_up(session: Session, table: type[RecordT], record_id: str) -> RecordT | None:
    # The pattern keeps text that a database would choke on, such as NUL, out of the query.
    return session.get(table, record_id) if re.fullmatch(ID_PATTERN, record_id) else None


def not_found(noun: str, record_id: str) -> NotFoundError:
    return NotFoundError(f"There is no {noun} with id {record_id[:80]!r}. It may have been deleted.")


def find(session: Session, table: type[RecordT], record_id: str) -> RecordT:
    """The row, or a 404."""
    record = look_up(session, table, record_id)
    if record is None:
        raise not_found(table.noun, record_id)
    return record


def delete(session: Session, record: Record) -> None:
    """Delete the row, or give a 409 if a foreign key still needs it."""
    in_use = ConflictError(f"{record.id} is in use by another resource. Delete that one first.")
    session.delete(record)
    try:
        session.flush()
    except sa.exc.IntegrityError:
        raise in_use from None
