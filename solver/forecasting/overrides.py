"""The planner's last word on a day."""

from dataclasses import replace

import numpy as np

from solver.forecasting.components import ComingDay
from solver.forecasting.day_grid import Window
from solver.forecasting.hours import with_hours
from solver.problem.faults import refuse
from solver.problem.fitting import Override
from solver.problem.limits import MAX_SECONDS


def with_new_hours(day: ComingDay, override: Override, window: Window) -> ComingDay:
    """Calls outside the hours are dropped. New hours get the rate of the nearest interval that has calls."""
    if override.start is None and override.end is None:
        return day
    is_open = with_hours(day.is_open, window, override.start, override.end)
    if not is_open.any():
        name = "start" if override.start else "end"
        refuse(
            f"/{name}",
            f"With {name} at {override.start or override.end}, none of the usual hours of {day.date} "
            "are left. Give both start and end, or close the day.",
        )
    busy = np.flatnonzero(day.calls)
    nearest = np.interp(np.arange(len(is_open)), busy, day.calls[busy])
    calls = np.where(day.is_open, day.calls, nearest) * is_open
    return replace(day, calls=calls, is_open=is_open, has_new_hours=bool((is_open & ~day.is_open).any()))


def with_stated_amounts(day: ComingDay, override: Override) -> ComingDay:
    calls, seconds = day.calls * (1 + (override.change or 0)), day.seconds
    weights = calls if calls.any() else day.is_open * 1.0
    if override.total_calls is not None:
        calls = weights * override.total_calls / weights.sum()
    if override.handle_time_seconds is not None:
        seconds = seconds * override.handle_time_seconds / np.average(seconds, weights=weights)
    return replace(day, calls=calls, seconds=seconds.clip(0.1, MAX_SECONDS))
