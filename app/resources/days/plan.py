"""A run's plan, placed on a date and a clock."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Self
from zoneinfo import ZoneInfo

from app.resources.days.clock import instant
from app.resources.days.tables import DayRecord
from app.storage.documents import unpack
from solver.problem import Decision, Problem, Result
from solver.problem.timeline import DAY_MINUTES, Timeline, minute_of
from solver.problem.update import Update, UpdateTimes

Actuals = Sequence[float | None]


@dataclass(frozen=True)
class DatedPlan:
    """The problem has an update. A `position` is the number of the interval that a checkpoint begins."""

    problem: Problem
    result: Result
    date: date
    zone: ZoneInfo

    @classmethod
    def of(cls, day: DayRecord) -> Self:
        return cls(unpack(Problem, day.problem), unpack(Result, day.result), day.date, ZoneInfo(day.timezone))

    @cached_property
    def timeline(self) -> Timeline:
        return self.problem.forecast.timeline

    @cached_property
    def update(self) -> Update:
        assert self.problem.update
        return self.problem.update

    @cached_property
    def times(self) -> UpdateTimes:
        return self.update.times(self.timeline)

    def start_of(self, interval: int) -> datetime:
        return instant(self.date, self.timeline.minute(interval), self.zone)

    def planned_change(self, position: int) -> datetime:
        """When the changes of a checkpoint are planned to begin."""
        return self.start_of(position + self.times.effective - self.times.counted.stop)

    def earliest_change(self, position: int, told_at: datetime) -> datetime:
        """When they can begin, if agents hear of them at `told_at`. Notice passes in real minutes."""
        after_notice = told_at.replace(microsecond=0) + timedelta(minutes=self.update.notice_minutes)
        return max(self.planned_change(position), after_notice)

    def last_change(self, decision: Decision | None = None) -> datetime:
        """When a decision has nothing left to change: at the latest, as the update's day ends."""
        day_end = self.timeline.minute(self.times.day_end)
        changes = decision.add + decision.release if decision else []
        ends = [each.day * DAY_MINUTES + minute_of(each.start) + each.minutes for each in changes]
        return instant(self.date, min(day_end, max(ends, default=day_end)), self.zone)

    def uncounted(self, actuals: Actuals, position: int) -> list[int]:
        """The intervals worth waiting for: not those without calls, nor those that the clock skipped."""
        return [
            each
            for each in range(self.times.counted.start, position)
            if self._forecast[each] > 0
            and not _is_counted(actuals, each)
            and self.start_of(each) < self.start_of(each + 1)
        ]

    def can_estimate(self, actuals: Actuals, position: int) -> bool:
        counted = [each for each in range(self.times.counted.start, position) if _is_counted(actuals, each)]
        return sum(self._forecast[each] for each in counted) >= 1e-6

    @property
    def _forecast(self) -> list[float]:
        return self.problem.forecast.calls or []


def _is_counted(actuals: Actuals, interval: int) -> bool:
    return interval < len(actuals) and actuals[interval] is not None
