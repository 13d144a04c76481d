"""The planner's last word on a day."""

from dataclasses import replace

import numpy as np

from solver.forecasting.components import ComingDay, Components
from solver.forecasting.day_grid import Window
from solver.forecasting.hours import with_hours
from solver.problem.faults import pointing_into, refuse
from solver.problem.fitting import FitRequest, Override
from solver.problem.limits import MAX_SECONDS

# Of a day's log calls. A stated total is not certain, but it ends the fit's ignorance of an unseen day.
_LARGEST_STATED_SD = 0.2


def overridden(components: Components, request: FitRequest) -> Components:
    days = list(components.days)
    narrowing = np.ones(len(days))
    for number, override in enumerate(request.overrides):
        position = (override.date - request.date).days
        day = replace(days[position], override=override)
        if day.closure is None:
            if request.days > 1:  # A single day is fitted in its override's hours.
                with pointing_into(f"/overrides/{number}"):
                    day = _with_new_hours(day, override, components.table.window)
            day = _with_stated_amounts(day, override)
        if override.total_calls is not None:
            narrowing[position] = min(_LARGEST_STATED_SD / np.sqrt(day.log_variance), 1)
        days[position] = replace(day, log_variance=day.log_variance * narrowing[position] ** 2)
    level = replace(components.level, covariance=components.level.covariance * np.outer(narrowing, narrowing))
    return replace(components, days=days, level=level)


def _with_new_hours(day: ComingDay, override: Override, window: Window) -> ComingDay:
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


def _with_stated_amounts(day: ComingDay, override: Override) -> ComingDay:
    calls, seconds = day.calls * (1 + (override.change or 0)), day.seconds
    weights = calls if calls.any() else day.is_open * 1.0
    if override.total_calls is not None:
        calls = weights * override.total_calls / weights.sum()
    if override.handle_time_seconds is not None:
        seconds = seconds * override.handle_time_seconds / np.average(seconds, weights=weights)
    return replace(day, calls=calls, seconds=seconds.clip(0.1, MAX_SECONDS))
