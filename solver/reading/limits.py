"""Limits on history files, set above what real centres bring. A server may choose others."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from solver.reading.findings import UnreadableError

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class ReadLimits:
    max_unpacked_mb: float = 500
    max_sheet_cells: int = 20_000_000
    max_records: int = 5_000_000
    max_span_days: int = 7_500
    max_queues: int = 2_000
    max_intervals: int = 100_000_000


DEFAULT_LIMITS = ReadLimits()
_in_force = ContextVar("read_limits", default=DEFAULT_LIMITS)


def read_limits() -> ReadLimits:
    """The limits of the reading that is under way."""
    return _in_force.get()


def check_records(count: int) -> None:
    if count > (most := read_limits().max_records):
        raise UnreadableError(
            f"The upload has more than {most:,} records. Export fewer days, "
            "or raise SHIFTCAST_HISTORY_MAX_RECORDS."
        )


@contextmanager
def within(limits: ReadLimits) -> Iterator[None]:
    token = _in_force.set(limits)
    try:
        yield
    finally:
        _in_force.reset(token)
