"""Which hours to forecast: those asked for, or else those in which calls come."""

import numpy as np

from solver.arrays import Floats, Mask
from solver.forecasting.day_grid import Table, Window
from solver.problem.faults import refuse
from solver.problem.fitting import FitOptions
from solver.problem.timeline import DAY_MINUTES, clock_of, minute_of

_RECENT_DAYS = 8
# An hour with calls on fewer of the days has only stray callers.
_OPEN_SHARE = 0.3


def window_for(table: Table, weekday: int, options: FitOptions) -> Window:
    """`table` holds whole calendar days with calls."""
    step, offset = table.window.interval_minutes, table.window.first_minute
    length = options.interval_minutes or step
    if length % step:
        longer = max(length // step, 1) * step
        refuse(
            "/interval_minutes",
            f"The history counts calls per {step} minutes, which do not add up to {length}. "
            f"Use a multiple of {step}, such as {longer}, or upload a history with shorter intervals.",
        )
    opens, closes = (offset + step * each for each in _usual_intervals(table, weekday))
    if options.start is not None:
        start = minute_of(options.start)
    elif options.end is not None:
        start = opens - (opens - minute_of(options.end)) % length
        start += length * (start < 0)
    else:
        start = opens - (opens - offset) % length
    if (start - offset) % step:
        name = "start" if options.start else "end"
        given = minute_of(getattr(options, name))
        refuse(
            f"/{name}",
            f"{clock_of(given)} falls inside one of the history's {step}-minute intervals. "
            f"Use {clock_of(given - (given - offset) % step)}.",
        )
    if options.end is None:
        if start >= closes:
            refuse(
                "/start", f"Calls end at {clock_of(closes)}, by {options.start}. Start earlier, or add end."
            )
        return Window(start, length, min(-((start - closes) // length), DAY_MINUTES // length))
    intervals, rest = divmod((minute_of(options.end) - start - 1) % DAY_MINUTES + 1, length)
    if rest:
        refuse(
            "/end",
            f"{clock_of(start)} to {options.end} is not a whole number of {length}-minute intervals. "
            f"Use {clock_of(start + max(intervals, 1) * length)}.",
        )
    return Window(start, length, intervals)


def _usual_intervals(table: Table, weekday: int) -> tuple[int, int]:
    """The first interval with regular calls on a weekday, and the one after the last."""
    own = table.weekdays == weekday
    calls = np.nan_to_num(table.calls[own][-_RECENT_DAYS:] if own.any() else table.calls)
    hour = np.arange(table.window.intervals) * table.window.interval_minutes // 60
    regular = _regular_hours(calls, hour[:, None] == np.arange(24))[hour]
    if not regular.any():
        regular = calls.sum(axis=0) > 0
    # A few quiet days can miss an interval by chance, so other weekdays help to place the edges.
    everyday = np.nan_to_num(table.calls[-7 * _RECENT_DAYS :])
    expected = everyday.sum(axis=0) * calls.sum() / everyday.sum()
    used = np.flatnonzero(regular & (calls.any(axis=0) | ((expected > 0) & (expected < 4))))
    return int(used[0]), int(used[-1]) + 1


def _regular_hours(calls: Floats, in_hour: Mask) -> Mask:
    return np.asarray((calls @ in_hour > 0).mean(axis=0) >= _OPEN_SHARE)
