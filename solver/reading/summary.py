"""What an upload answers."""

import datetime

import numpy as np

from solver.problem import Frozen
from solver.problem.result import Caution
from solver.reading.counts.interval_counts import Counts
from solver.reading.options import DateOrder


class ReadAs(Frozen):
    """How the file was read."""

    layout: str
    """`intervals`, `calls`, `grid`, `calabrio` or `asterisk`."""
    system: str | None = None
    """The telephone system whose export this is, if it is a known one."""
    files: list[str] = []
    """The files that were read, if the upload held several."""
    encoding: str | None = None
    """The encoding of a text file; null for a workbook."""
    separator: str | None = None
    """What stands between the cells of a text file; null for a workbook."""
    sheets: list[str] = []
    """The sheets of a workbook that were read."""
    header_row: int | None = None
    """The number of the row with the headings, from 1; null if there is none."""
    columns: dict[str, str] = {}
    """The column that was read for each purpose."""
    date_order: DateOrder | None = None
    """The order of day, month and year; null if the dates can be read in one way only."""
    timezone: str | None = None
    """The zone of the stored times; null if they are the file's own clock times."""
    handle_time: str | None = None
    """How handle times were worked out, with their unit; null if the file has none."""

    @property
    def is_log(self) -> bool:
        return self.layout in ("calls", "asterisk")


class Contents(Frozen):
    """What a history or a file holds."""

    total_calls: int | float
    """Offered calls, over all queues and days."""
    days: int
    """The number of days with records."""
    interval_minutes: int
    """The length of each interval, in minutes."""
    first_date: datetime.date
    """The first day with records, on the centre's clock."""
    last_date: datetime.date
    """The last day with records, on the centre's clock."""
    mean_handle_time_seconds: float | None
    """Mean talk and wrap-up time per handled call, in seconds; null if the file has no handle times."""
    queues: list[str]
    """The names of the queues, in alphabetical order; empty if the file names none."""
    patience_seconds: float | None = None
    """How long callers wait on average before they hang up, in seconds; null if the calls do not show it."""

    @staticmethod
    def of(counts: Counts) -> "Contents":
        total, handled = round(float(np.nansum(counts.calls)), 6), counts.handled.sum()
        return Contents(
            total_calls=int(total) if total.is_integer() else total,
            days=len(counts.dates),
            interval_minutes=counts.interval_minutes,
            first_date=datetime.date.fromordinal(counts.dates[0]),
            last_date=datetime.date.fromordinal(counts.dates[-1]),
            mean_handle_time_seconds=round(counts.handle_seconds.sum() / handled, 6) if handled else None,
            queues=counts.queues,
            patience_seconds=counts.patience_seconds(),
        )


class Summary(Contents):
    """What a history holds, and how its latest file was read."""

    warnings: list[Caution]
    """Whatever was left out, assumed or found missing."""
    read_as: ReadAs
    """How the file was read."""


class SampleRow(Frozen):
    """One of a file's first rows, and what was made of it."""

    row: int
    """Its number in the file, from 1."""
    cells: dict[str, str]
    """What it has in the columns that were read, by their purpose."""
    counted: bool
    """False if it was left out, as a total, an outbound call or a further leg of a call is."""
    start: str | None
    """When the call came or the interval began, on the centre's clock: YYYY-MM-DD HH:MM:SS."""
    queue: str | None
    """Its queue; null if the file names none."""
    calls: float | None
    """Its offered calls; null if they are not known."""
    handle_time_seconds: float | None
    """Its handle time per call, in seconds; null if it has none."""
