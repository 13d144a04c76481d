"""Handle times: the mean so far, corrected for time of day, weekday and recent days where that helps."""

import numpy as np

from solver.arrays import Floats, floats
from solver.forecasting.corrections import Corrector
from solver.forecasting.day_grid import Table
from solver.problem.limits import MAX_SECONDS


def fit_handle_times(table: Table, weekday: int) -> Floats:
    """Seconds for each interval. Some day of the table must have a handle time."""
    table = table.rows(table.timed_calls.sum(axis=1) > 0)
    calls = table.timed_calls
    means = table.handle_seconds / np.maximum(calls, 1e-300)
    usual = np.median(table.handle_seconds.sum(axis=1) / calls.sum(axis=1))
    # A call left open overnight is no handle time. The mean of few calls may stray further than of many.
    means = np.minimum(means, usual * (3 + 12 / np.sqrt(np.maximum(calls, 1))))

    def squared_error(estimate: Floats, days: slice) -> Floats:
        return floats(np.log1p((calls[days] * ((means[days] - estimate) / usual) ** 2).sum(axis=1)))

    corrector = Corrector(means * calls, calls, table.window.interval_minutes, squared_error)
    so_far = corrector.earlier @ corrector.observed.sum(axis=1) + 1e-9 * usual
    so_far /= corrector.earlier @ calls.sum(axis=1) + 1e-9
    weekdays = np.append(table.weekdays, weekday)
    seconds = np.repeat(so_far[:, None], table.window.intervals, axis=1)
    seconds = corrector.by_pattern(seconds, corrector.earlier)
    seconds = corrector.by_pattern(seconds, corrector.earlier * (weekdays[:, None] == weekdays[:-1]))
    seconds = corrector.by_errors(seconds, map(corrector.fading, (2, 6, 20)), smoothing=(1e6,))
    return floats(seconds[-1].clip(0.1, MAX_SECONDS))
