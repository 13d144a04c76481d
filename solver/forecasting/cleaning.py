"""Finding single counts that a spike or an outage has spoilt."""

import numpy as np

from solver.arrays import Floats, Mask, floats
from solver.forecasting.day_grid import Table

# In standard deviations. Lesser surprises are the uncertainty that a plan must allow for.
_FAR = 6.0
MEDIAN_TO_SD = 1.4826


def tamed_counts(table: Table) -> tuple[Mask, Floats]:
    """Which counts are spoilt, and the counts with spikes cut down and outages made unknown.

    A count is set against the median day of its weekday, scaled to the level of its own day.
    """
    roots = 2 * np.sqrt(table.calls + 3 / 8)  # Poisson noise has a standard deviation of 1 on this scale.
    misses = np.full(roots.shape, np.nan)
    for weekday in np.unique(table.weekdays):
        rows = table.weekdays == weekday
        if rows.sum() < 3:
            continue
        usual = known_median(roots[rows], axis=0)
        busy = usual >= known_median(usual[usual > 1.5], axis=0) / 2
        level = np.nan_to_num(known_median(np.where(busy, roots[rows] / usual, np.nan), axis=1), nan=1)
        misses[rows] = roots[rows] - level[:, None] * usual
    # A median of a few days is one of them, and its miss of zero says nothing of the spread.
    telling = np.where((table.calls > 0) & (np.abs(misses) > 1e-9), np.abs(misses), np.nan)
    typical = np.fmax(known_median(telling, axis=0), known_median(telling.ravel(), axis=0))
    scores = np.nan_to_num(misses / np.fmax(MEDIAN_TO_SD * typical, 1))
    spoilt = (np.abs(scores) > _FAR) & ~_repeated(scores)
    for weekday in np.unique(table.weekdays):
        spoilt[table.weekdays == weekday] &= ~_repeated(scores[table.weekdays == weekday])
    keeps_calls = np.nansum(np.where(spoilt, 0, table.calls), axis=1) > 0
    spoilt &= keeps_calls[:, None]
    pulled_in = roots - misses * (1 - _FAR / np.maximum(np.abs(scores), _FAR))
    return spoilt, np.where(spoilt, np.where(scores > 0, (pulled_in / 2) ** 2 - 3 / 8, np.nan), table.calls)


def _repeated(scores: Floats) -> Mask:
    """Whether the row before or after strays the same way. That is a change, such as new opening hours."""
    padded = np.pad(scores, ((1, 1), (0, 0)))
    return np.asarray(np.maximum(padded[:-2] * np.sign(scores), padded[2:] * np.sign(scores)) > _FAR / 2)


def known_median(values: Floats, axis: int) -> Floats:
    """The median of what is not NaN, and NaN without a warning where there is nothing."""
    if not values.size:
        return floats(np.nan)
    ordered, count = np.sort(values, axis=axis), (~np.isnan(values)).sum(axis=axis, keepdims=True)
    middle = (np.take_along_axis(ordered, each, axis) for each in ((count - 1) // 2, count // 2))
    return floats(sum(middle) / 2).squeeze(axis)
