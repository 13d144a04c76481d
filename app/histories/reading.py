"""Reads a history file. Nothing here touches the database."""

import csv
import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.histories.counts import Counts
from app.histories.options import ReadOptions
from app.histories.schemas import ReadAs, Summary
from solver.problem.faults import refuse
from solver.problem.history import History
from solver.problem.result import Caution

__all__ = ["ReadOptions", "Reading", "read_history"]


@dataclass(frozen=True)
class Reading:
    summary: Summary
    counts: Counts

    @property
    def warnings(self) -> list[Caution]:
        return self.summary.warnings

    def history(self, queues: Sequence[str] | None = None) -> History:
        return self.counts.history(queues)


def read_history(data: bytes, options: ReadOptions) -> Reading:
    """Raises ValidationError, through `refuse`, for a file that cannot be read."""
    try:
        rows = list(csv.reader(data.decode("utf-8-sig").splitlines()))[1:]
        stamps = [datetime.datetime.fromisoformat(row[0]) for row in rows]
        calls = np.array([float(row[1]) for row in rows])
        timed = len(rows[0]) > 2
        seconds = np.array([float(row[2]) if timed else 0 for row in rows])
    except (ValueError, IndexError):
        refuse("", "Give a header and rows of an ISO date and time, calls and optionally handle seconds.")
    minutes = np.array([stamp.hour * 60 + stamp.minute for stamp in stamps])
    step, first = int(np.gcd.reduce(minutes - minutes.min())) or 15, int(minutes.min())
    dates, day = np.unique([stamp.toordinal() for stamp in stamps], return_inverse=True)
    slot = (minutes - first) // step
    hours = np.tile([0, slot.max() + 1], (len(dates), 1))
    cells = np.array([day * 0, day, slot])
    summary = Summary(
        total_calls=calls.sum(),
        days=len(dates),
        interval_minutes=step,
        first_date=min(stamps).date(),
        last_date=max(stamps).date(),
        mean_handle_time_seconds=calls @ seconds / calls.sum() if timed else None,
        queues=[],
        warnings=[],
        read_as=ReadAs(layout="intervals"),
    )
    return Reading(
        summary, Counts(step, first, [], dates, hours, cells, calls, calls * timed, calls * seconds)
    )
