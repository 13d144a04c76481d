"""A plan as evaluation sees it: staffing and costs, read from what was returned to the user."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.problem.schedule import ScheduledBreak, ScheduledShift, ShiftChange, UpdatePolicy
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of
from solver.problem.update import Update
from solver.shifts.grid import span_matrix


@dataclass(frozen=True)
class Rules:
    """One day's policy."""

    day: int
    """The calendar day of its update."""
    intervals: slice
    """From its first change up to the next day's."""
    edges: Floats
    staffing: Ints
    """Agents on duty by band, in those intervals."""
    costs: Floats

    def update_of(self, update: Update) -> Update:
        return update.model_copy(update={"day": self.day})


@dataclass(frozen=True)
class Plan:
    wages: float
    scheduled: Ints
    """Agents on duty in each interval before any update."""
    policies: Sequence[Rules] = ()
    schedule: Sequence[ScheduledShift] = ()

    @classmethod
    def of(
        cls, timeline: Timeline, schedule: Sequence[ScheduledShift], policies: Sequence[UpdatePolicy]
    ) -> Self:
        """The timeline may be finer than the one that the policies were made on."""
        wages = sum(entry.agents * (entry.cost or 0.0) for entry in schedule)
        starts = [*(_first_change(timeline, policy) for policy in policies), timeline.intervals]
        by_day = [
            Rules(
                day=policy.day,
                intervals=slice(start, end),
                edges=floats([rule.busyness_from for rule in policy.rules[1:]]),
                staffing=ints(
                    [on_timeline(rule.agents_per_interval, timeline)[start:end] for rule in policy.rules]
                ),
                costs=floats([rule.update_cost for rule in policy.rules]),
            )
            for policy, (start, end) in zip(policies, pairwise(starts), strict=True)
        ]
        return cls(wages, on_duty(timeline, schedule), by_day, schedule)

    @property
    def unchanged(self) -> slice:
        """The intervals before the first change."""
        return slice(0, self.policies[0].intervals.start if self.policies else len(self.scheduled))

    def staffing(self, bands: Ints) -> Ints:
        """Agents on duty by row and interval, for rows that hold the band of each policy."""
        agents = np.tile(self.scheduled, (len(bands), 1))
        for rules, band in zip(self.policies, bands.T, strict=True):
            agents[:, rules.intervals] = rules.staffing[band]
        return agents

    def update_costs(self, bands: Ints) -> Floats:
        by_day = (rules.costs[band] for rules, band in zip(self.policies, bands.T, strict=True))
        return floats(sum(by_day, np.zeros(len(bands))))


def on_timeline(agents: Sequence[int], timeline: Timeline) -> Ints:
    """Staffing by interval, on a timeline that is as fine or finer."""
    return np.repeat(ints(agents), timeline.intervals // len(agents))


def _first_change(timeline: Timeline, policy: UpdatePolicy) -> int:
    notice = (minute_of(policy.effective_from) - minute_of(policy.at)) % DAY_MINUTES
    minute = policy.day * DAY_MINUTES + minute_of(policy.at) + notice
    return (minute - timeline.first_minute) // timeline.interval_minutes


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
