"""A plan as evaluation sees it: staffing and costs, read from what was returned to the user."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.problem.schedule import ScheduledBreak, ScheduledShift, ShiftChange, UpdatePolicy
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of
from solver.shifts.grid import span_matrix


@dataclass(frozen=True)
class Plan:
    wages: float
    scheduled: Ints
    """Agents on duty in each interval before any update."""
    edges: Floats
    staffing: Ints
    """Agents on duty by band and interval."""
    update_costs: Floats

    @classmethod
    def of(cls, timeline: Timeline, schedule: Sequence[ScheduledShift], policy: UpdatePolicy | None) -> Self:
        wages = sum(entry.agents * (entry.cost or 0.0) for entry in schedule)
        scheduled = on_duty(timeline, schedule)
        if policy is None:
            return cls(wages, scheduled, floats([]), scheduled[None, :], floats([0]))
        return cls(
            wages,
            scheduled,
            floats([rule.busyness_from for rule in policy.rules[1:]]),
            ints([rule.agents_per_interval for rule in policy.rules]),
            floats([rule.update_cost for rule in policy.rules]),
        )


def first_interval(timeline: Timeline, entry: ScheduledShift | ScheduledBreak | ShiftChange) -> int:
    minute = entry.day * DAY_MINUTES + minute_of(entry.start)
    return (minute - timeline.first_minute) // timeline.interval_minutes


def on_duty(timeline: Timeline, schedule: Sequence[ScheduledShift]) -> Ints:
    """Agents at work and not on a break, in each interval."""

    def span(entry: ScheduledShift | ScheduledBreak, sign: int) -> tuple[int, int, int, int]:
        start = first_interval(timeline, entry)
        return 0, start, start + entry.minutes // timeline.interval_minutes, sign * entry.agents

    spans = [span(entry, 1) for entry in schedule]
    spans += [span(pause, -1) for entry in schedule for pause in entry.breaks]
    return ints(span_matrix(timeline, spans, 1) @ np.ones(1))
