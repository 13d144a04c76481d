"""A plan's figures day by day and week by week."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.evaluation.days import DayScores
from solver.evaluation.plan import Plan, first_interval
from solver.problem.result import PeriodOutlook
from solver.problem.schedule import ScheduledShift
from solver.problem.timeline import Timeline


@dataclass(frozen=True)
class Amounts:
    """Means by interval. A cost without an interval of its own stands in any interval of its day."""

    calls: Floats | None
    short: Floats
    update_cost: Floats
    other_costs: Floats


class Periods:
    """The timeline cut into periods of so many days, and the service that whole days show in each."""

    def __init__(self, timeline: Timeline, days: int) -> None:
        self._timeline, self._days = timeline, days
        self._firsts = ints([timeline.first_of_span(day) for day in range(0, timeline.days, days)])
        self._level, self._meets_target = np.zeros((2, len(self._firsts)))

    def add_service(self, scores: DayScores, chances: Floats, target: float) -> None:
        late = self._sums(scores.calls * (1 - scores.interval_level))
        level = 1 - late / np.maximum(self._sums(scores.calls), 1e-300)
        self._level += chances @ level
        self._meets_target += chances @ (level >= target - 1e-12)

    def outlooks(self, plan: Plan, amounts: Amounts) -> list[PeriodOutlook]:
        timeline, schedule = self._timeline, plan.schedule
        starts = ints([first_interval(timeline, entry) for entry in schedule])
        heads = floats([entry.agents for entry in schedule])
        agents = self._by_start(starts, heads)
        paid_hours = self._by_start(starts, floats([_paid_hours(entry) for entry in schedule]))
        wages = self._by_start(starts, heads * floats([entry.cost or 0 for entry in schedule]))
        calls = None if amounts.calls is None else self._sums(amounts.calls)
        update_cost, short = self._sums(amounts.update_cost), self._sums(amounts.short)
        total_cost = wages + update_cost + self._sums(amounts.other_costs)
        level, meets_target = self._level.clip(0, 1), self._meets_target.clip(0, 1)
        has_calls = np.zeros(len(self._firsts), dtype=bool) if calls is None else calls > 0
        return [
            PeriodOutlook(
                day=timeline.day(first),
                days=min(self._days, timeline.days - number * self._days),
                calls=None if calls is None else calls[number],
                agents=round(agents[number]),
                paid_hours=paid_hours[number],
                wages=wages[number],
                update_cost=update_cost[number],
                total_cost=total_cost[number],
                shortfall_agent_hours=short[number] * timeline.interval_hours,
                service_level=level[number] if has_calls[number] else None,
                chance_of_meeting_target=meets_target[number] if has_calls[number] else None,
            )
            for number, first in enumerate(self._firsts.tolist())
        ]

    def _sums(self, by_interval: Floats) -> Floats:
        return floats(np.add.reduceat(by_interval, self._firsts, axis=-1))

    def _by_start(self, starts: Ints, amounts: Floats) -> Floats:
        return self._sums(floats(np.bincount(starts, amounts, self._timeline.intervals)))


def _paid_hours(entry: ScheduledShift) -> float:
    unpaid = sum(pause.minutes * pause.agents for pause in entry.breaks if pause.paid is False)
    return (entry.minutes * entry.agents - unpaid) / 60
