"""All that is kept of a file: calls and handle time by queue, day and interval."""

import datetime
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.problem.faults import refuse, shown
from solver.problem.history import History, HistoryDay

QUEUES_SHOWN = 50

Whole = NDArray[np.int64]
Real = NDArray[np.float64]
Mask = NDArray[np.bool_]


def name_key(name: str) -> str:
    """Names that differ only in case, spacing, a last full stop or how an accent is stored are the same."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")


@dataclass(frozen=True)
class Counts:
    """Only cells with something to say are listed: any other interval within a day's hours had no calls."""

    interval_minutes: int
    first_minute: int
    """When slot 0 of every day begins, in minutes after midnight."""
    queues: list[str]
    dates: Whole
    """Proleptic Gregorian ordinals, rising."""
    hours: Whole
    """For each date, its first slot and the slot after its last."""
    cells: Whole
    """Three rows: the index of the queue, the index of the date, and the slot."""
    calls: Real
    """For each cell; NaN where the count is not known."""
    handled: Real
    """For each cell, the calls whose handle time is known."""
    handle_seconds: Real
    """For each cell, the total handle time of those calls."""

    def history(self, queues: Sequence[str] | None = None) -> History:
        """The sum of these queues, or of all. An interval is unknown if it is so in any of them."""
        chosen = np.isin(self.cells[0], self._indexes(queues)) if queues else slice(None)
        slots = int(self.hours.max())
        places = self.cells[1, chosen] * slots + self.cells[2, chosen]
        calls, handled, seconds = (
            np.bincount(places, values[chosen], len(self.dates) * slots).reshape(-1, slots)
            for values in (self.calls, self.handled, self.handle_seconds)
        )
        means = seconds / np.where(handled > 0, handled, np.nan)
        timed = bool(handled.any())
        days = []
        for index, (first, end) in enumerate(self.hours.tolist()):
            hour, minute = divmod(self.first_minute + first * self.interval_minutes, 60)
            day = HistoryDay(
                date=datetime.date.fromordinal(int(self.dates[index])),
                start=f"{hour:02}:{minute:02}",
                calls=_listed(calls[index, first:end]),
                handle_time_seconds=_listed(means[index, first:end]) if timed else None,
            )
            days.append(day)
        return History(interval_minutes=self.interval_minutes, days=days)

    def _indexes(self, queues: Sequence[str]) -> list[int]:
        known = {name_key(name): index for index, name in enumerate(self.queues)}
        for name in queues:
            if name_key(name) not in known:
                names = ", ".join(map(shown, self.queues[:QUEUES_SHOWN]))
                more = " and more" if len(self.queues) > QUEUES_SHOWN else ""
                remedy = f"Choose from {names}{more}." if names else "It names none, so leave `queues` out."
                refuse("/queues", f"The history has no queue {shown(name)}. {remedy}")
        return [known[name_key(name)] for name in queues]


def _listed(values: NDArray[np.number]) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.astype(float).tolist()]
