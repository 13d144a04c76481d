"""Counted calls, and the change that they call for."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.problem.base import Calls, Clock, Frozen
from solver.problem.faults import refuse
from solver.problem.forecast import PER_INTERVAL
from solver.problem.limits import MAX_INTERVALS
from solver.problem.problem import Problem
from solver.problem.result import Caution, Result
from solver.problem.schedule import Adjustment
from solver.problem.update import Update


class Counts(Frozen):
    """The calls counted so far."""

    calls: Annotated[list[Calls | None], PER_INTERVAL]
    """Offered calls in each interval, from the forecast's first on. Null marks a missing count."""


class Decision(Adjustment):
    """The change to make, given the calls counted."""

    busyness: float
    """The estimated busyness: how the counted calls compare with the forecast at busyness 1."""
    warnings: list[Caution] = []
    """What to know before acting on the decision."""


class Situation(Frozen):
    """How far a day has come."""

    calls: Annotated[list[Calls | None], Field(max_length=MAX_INTERVALS)] = []
    """Offered calls in each interval so far, from the forecast's first on. Null marks a missing count."""
    changes: list[Decision] = []
    """The decisions already acted on, oldest first."""


class LiveInterval(Frozen):
    """One interval of a day in progress."""

    start: str
    """When it begins, HH:MM."""
    day: int
    """Its calendar day, from 0."""
    forecast_calls: float
    """The mean calls that the forecast gave before the day."""
    actual_calls: float | None
    """The calls counted; null if there is no count."""
    expected_calls: float
    """The mean calls, given the counts so far."""
    agents: int
    """Agents on duty, after the changes made."""
    service_level: float
    """The share, 0 to 1, that the queueing formula answers in time, for the calls counted or expected."""


class Outlook(Frozen):
    """What the counts so far say about the rest of the day."""

    counted_busyness: float | None
    """Counted calls ÷ the calls forecast for the same intervals at busyness 1; null without counts."""
    busyness: float
    """The mean busyness of the rest of the day, given the counts; of the whole day once it is over."""
    busyness_sd: float
    """Its standard deviation."""
    busyness_low: float
    """Its 5% quantile."""
    busyness_high: float
    """Its 95% quantile."""
    service_level: float | None
    """The share, 0 to 1, of the day's remaining calls that will be answered in time; null if none remain."""
    shortfall_agent_hours: float
    """The mean agent-hours by which the rest of the day will fall short of its requirement."""
    intervals: list[LiveInterval]
    """Forecast, actual and outlook for every interval."""


class Revision(Frozen):
    """A further checkpoint, at which what is left of the day is optimised anew."""

    problem: Problem
    """The run's problem."""
    result: Result
    """The run's result."""
    situation: Situation
    """The counts so far, and the changes already made."""
    at: Clock
    """When to decide, HH:MM: the start of an interval after the update, on the update's day."""

    @model_validator(mode="after")
    def _comes_after_the_update(self) -> Self:
        self.update()
        return self

    def update(self) -> Update:
        """The run's update, moved to this checkpoint."""
        first, times, timeline = (
            self.problem.update,
            self.problem.update_times,
            self.problem.forecast.timeline,
        )
        if first is None or times is None:
            refuse("", "This run has no update policy. Submit it again with update.")
        notice = times.effective - times.counted.stop
        usable = range(times.counted.stop + 1, times.day_end - notice)
        days = {timeline.clock(interval): timeline.day(interval) for interval in usable}
        if not days:
            refuse("/at", f"The day has no room for a checkpoint after the update at {first.at}. Remove it.")
        if self.at not in days:
            refuse(
                "/at",
                f"{self.at} cannot be a checkpoint after the update at {first.at}. Use the start of an "
                f"interval from {timeline.clock(usable[0])} to {timeline.clock(usable[-1])}.",
            )
        return first.model_copy(update={"at": self.at, "day": days[self.at]})
