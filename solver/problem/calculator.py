"""The question and answer of the Erlang calculator."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.problem.base import Agents, Calls, Frozen, IntervalMinutes, Number, one_per_interval
from solver.problem.faults import refuse
from solver.problem.forecast import PER_INTERVAL, HandleTime
from solver.problem.service import Service


class StaffingQuestion(Frozen):
    """How many agents do these calls need, and what service do they give?"""

    interval_minutes: IntervalMinutes
    """The length of each interval, in minutes."""
    calls: Annotated[list[Calls], PER_INTERVAL]
    """Offered calls in each interval."""
    handle_time_seconds: HandleTime
    """Mean talk and wrap-up time in seconds: one number, or one per interval."""
    service: Service
    """The service goals."""
    agents: Annotated[list[Agents], PER_INTERVAL] | None = None
    """Agents on the phones in each interval, to measure in place of the required ones."""
    max_blocking: Annotated[Number, Field(ge=1e-9, le=1)] | None = None
    """Asks for trunk lines: the largest share of calls, 0 to 1, that may find every line busy."""
    lines: Annotated[list[Agents], PER_INTERVAL] | None = None
    """Trunk lines in each interval, to measure in place of the required ones."""

    @model_validator(mode="after")
    def _has_one_value_per_interval(self) -> Self:
        for name in ("handle_time_seconds", "agents", "lines"):
            one_per_interval(f"/{name}", getattr(self, name), len(self.calls))
        self.service.check_intervals(len(self.calls))
        if self.service.absence is not None:
            refuse("/service/absence", "The calculator takes no absence. Fold its mean into shrinkage.")
        return self


class IntervalStaffing(Frozen):
    """One interval's requirement, and the service that `agents`, or else the required agents, give."""

    required_agents: int
    """The fewest agents on the phones who meet every goal."""
    fractional_agents: float
    """The requirement between the two whole counts around the goal, by straight-line interpolation."""
    agents_with_shrinkage: int
    """Agents to schedule: `fractional_agents` ÷ (1 − shrinkage), rounded up once."""
    service_level: float
    """The share of offered calls answered in time, 0 to 1."""
    wait_probability: float
    """The chance that a caller has to wait, 0 to 1."""
    average_wait_seconds: float | None
    """The mean wait over all offered calls, in seconds; null when the queue grows without end."""
    abandon_rate: float
    """The share of callers who hang up, 0 to 1."""
    occupancy: float | None
    """The share of their time that agents spend on calls, 0 to 1; null without agents."""
    overloaded: bool
    """Whether the queue grows without end, or there are calls and no agents."""
    required_lines: int | None = None
    """The fewest trunk lines that keep to `max_blocking` (Erlang B), each held for the handle time."""
    blocking_probability: float | None = None
    """The share of calls, 0 to 1, that find all of `lines`, or else of the required lines, busy."""


class StaffingAnswer(Frozen):
    """The calculator's answer."""

    intervals: list[IntervalStaffing]
    """One entry for each interval asked about."""
