"""The fitted components of a forecast, from which it is written out and explained."""

import datetime
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Mask
from solver.forecasting.calendar import Calendar
from solver.forecasting.day_grid import Table
from solver.forecasting.handle_times import HandleTimes
from solver.forecasting.level import DayLevel, Level
from solver.forecasting.profile import Profile
from solver.forecasting.shape import Shape
from solver.forecasting.special_days import Closure
from solver.problem.fitting import Override


@dataclass(frozen=True)
class ComingDay:
    """One day of the forecast, in the intervals that were fitted."""

    date: datetime.date
    calls: Floats
    seconds: Floats
    is_open: Mask
    level: DayLevel
    log_variance: float
    """Of the rate of the whole day."""
    shape: Shape
    closure: Closure | None = None
    override: Override | None = None
    fitted_calls: float = 0.0
    """The day's calls before its override."""
    has_new_hours: bool = False
    """Whether an override opens it at times for which the history has no calls."""

    @property
    def total(self) -> float:
        return float(self.calls.sum())


@dataclass(frozen=True)
class Components:
    whole_days: Table
    table: Table
    """The open days, within the hours of the forecast and without the spoilt counts."""
    spoilt: Mask
    calendar: Calendar
    profile: Profile
    level: Level
    handle_times: HandleTimes
    days: list[ComingDay]

    @property
    def open_days(self) -> list[ComingDay]:
        return [day for day in self.days if day.closure is None]

    @property
    def handle_time_sd(self) -> float:
        weights = [day.total + 1e-9 for day in self.days]
        return relative_sd(np.average(self.handle_times.log_variances, weights=weights))


def relative_sd(log_variance: float) -> float:
    """The standard deviation of a lognormal amount, as a share of its mean."""
    return float(np.sqrt(np.expm1(max(log_variance, 0))))
