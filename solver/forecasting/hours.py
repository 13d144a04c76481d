"""Which hours to forecast: those asked for, or else those in which calls come."""

import math

import numpy as np

from solver.arrays import Floats, Mask
from solver.forecasting.day_grid import Table, Window
from solver.problem.faults import refuse
from solver.problem.fitting import FitOptions, FitRequest
from solver.problem.limits import MAX_INTERVALS
from solver.problem.timeline import DAY_MINUTES, clock_of, minute_of

_RECENT_DAYS = 8
# An hour with calls on fewer of the days has only stray callers.
_OPEN_SHARE = 0.3


def interval_lengths(table: Table, request: FitRequest) -> tuple[int, int]:
    """The minutes of the intervals that are fitted, and of the forecast's, which may be parts of those."""
    step, offset = table.window.interval_minutes, table.window.first_minute
    from_midnight = math.gcd(step, offset, DAY_MINUTES)
    length = request.interval_minutes or (step if request.days == 1 else from_midnight)
    if length % step and step % length:
        refuse(
            "/interval_minutes",
            f"The history counts calls per {step} minutes, which neither add up to {length} nor split into "
            f"it. Use a multiple of {step}, such as {max(length // step, 1) * step}, or an even part of it.",
        )
    if request.days > 1 and (DAY_MINUTES % length or offset % length):
        refuse(
            "/interval_minutes",
            f"Whole days from 00:00 cannot be made of this history in {length}-minute intervals. "
            f"Use {from_midnight}.",
        )
    if request.days * DAY_MINUTES // length > MAX_INTERVALS:
        refuse(
            "/interval_minutes",
            f"{request.days} days of {length}-minute intervals are more than the {MAX_INTERVALS:,} that a "
            "forecast takes. Use intervals of 5 minutes or more, or fewer days.",
        )
    return max(length, step), length


def weekly_hours(table: Table, window: Window, options: FitOptions) -> Mask:
    """By weekday and interval of a whole day, whether the centre is open."""
    step, offset = table.window.interval_minutes, table.window.first_minute
    begins = window.first_minute + np.arange(window.intervals) * window.interval_minutes
    hours = []
    for weekday in range(7):
        opens, closes = (offset + step * each for each in _usual_intervals(table, weekday))
        usual = (begins + window.interval_minutes > opens) & (begins < closes)
        hours.append(with_hours(usual, window, options.start, options.end))
    return np.array(hours)


def with_hours(usual: Mask, window: Window, start: str | None, end: str | None) -> Mask:
    """The open intervals of a whole day, once a start, an end or both have replaced the usual ones."""
    if start is None and end is None:
        return usual
    first, last = int(usual.argmax()), len(usual) - int(usual[::-1].argmax())
    if start is not None:
        first = _interval_at(start, window, "/start")
    if end is not None:
        last = _interval_at(end, window, "/end") or window.intervals
    intervals = np.arange(window.intervals)
    if start is not None and end is not None and last <= first:
        return np.asarray((intervals >= first) | (intervals < last))
    return np.asarray((intervals >= first) & (intervals < last))


def _interval_at(clock: str, window: Window, pointer: str) -> int:
    interval, rest = divmod((minute_of(clock) - window.first_minute) % DAY_MINUTES, window.interval_minutes)
    if rest:
        refuse(
            pointer,
            f"{clock} falls inside one of the {window.interval_minutes}-minute intervals. "
            f"Use {window.clock(interval)}.",
        )
    return interval


def window_for(table: Table, weekday: int, length: int, options: FitOptions) -> Window:
    """The hours of a forecast of one day, in intervals of this length. `table` holds whole calendar days."""
    step, offset = table.window.interval_minutes, table.window.first_minute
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
