"""The calls that came on past days."""

import datetime
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.problem.base import Clock, Frozen, IntervalMinutes, Number, Seconds, one_per_interval
from solver.problem.faults import refuse

Measured = Annotated[Number, Field(ge=0)] | None


class HistoryDay(Frozen):
    """One calendar day of a history."""

    date: datetime.date
    """The day, YYYY-MM-DD on the centre's clock."""
    start: Clock
    """When its first interval begins, HH:MM."""
    calls: Annotated[list[Measured], Field(min_length=1, max_length=1440)]
    """Offered calls in each interval. `null` is a count that is not known, never zero."""
    handle_time_seconds: list[Measured] | None = None
    """Mean talk and wrap-up time in each interval, in seconds, or `null` where it is not known."""

    @model_validator(mode="after")
    def _has_a_handle_time_per_interval(self) -> Self:
        one_per_interval("/handle_time_seconds", self.handle_time_seconds, len(self.calls))
        return self


class History(Frozen):
    """Offered calls per interval on past days."""

    interval_minutes: IntervalMinutes
    """The length of each interval, in minutes."""
    days: list[HistoryDay]
    """The days, earliest first. A day without any record is left out."""
    patience_seconds: Seconds | None = None
    """How long callers wait on average before they hang up, in seconds; null if the calls do not show it."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        for number, (before, day) in enumerate(pairwise(self.days), start=1):
            if day.date <= before.date:
                refuse(
                    f"/days/{number}/date",
                    f"{day.date} follows {before.date}. Give each day once, earliest first.",
                )
        return self
