"""What is stored and answered about a history, beside its counts."""

import datetime

from app.resources.histories.tables import HistoryRecord
from app.storage import records
from app.storage.documents import unpack
from solver.problem import Frozen
from solver.reading.options import ReadOptions
from solver.reading.summary import Contents, ReadAs, Summary


class HistorySummary(Summary):
    excluded_dates: list[datetime.date] = []
    """The days that fits and backtests ignore. The totals above still count them."""


class StoredHistory(HistorySummary, records.Resource):
    """An uploaded history."""


class Added(Contents):
    """What an added file held."""

    replaced_calls: float
    """The calls that the history had in the queues and intervals that the file replaced."""


class GrownHistory(StoredHistory):
    """A history, just after a file was added to it."""

    added: Added
    """What that file held."""


class FirstReading(Frozen):
    """How a history's first file was read, which later files follow."""

    options: ReadOptions | None
    """None for a history stored by 0.1.0, which kept none."""
    read_as: ReadAs


def present(record: HistoryRecord) -> StoredHistory:
    return unpack(StoredHistory, record.summary, id=record.id, created_at=record.created_at)


def first_reading(record: HistoryRecord) -> FirstReading:
    if record.first_reading:
        return unpack(FirstReading, record.first_reading)
    return FirstReading(options=None, read_as=present(record).read_as)
