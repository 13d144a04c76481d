"""Finding single counts that a spike or an outage has spoilt."""

import numpy as np

from solver.arrays import Floats, Mask, floats
from solver.demand.fitting.table import Table

# In standard deviations. Lesser surprises are the uncertainty that a plan must allow for.
_FAR = 6.0
_MEDIAN_TO_SD = 1.4826


def spoilt_counts(table: Table) -> Mask:
    """Counts far from the median day of their weekday, scaled to the level of their own day."""
    roots = 2 * np.sqrt(table.calls + 3 / 8)  # Poisson noise has a standard deviation of 1 on this scale.
    misses = np.full(roots.shape, np.nan)
    for weekday in np.unique(table.weekdays):
        rows = table.weekdays == weekday
        if rows.sum() < 3:
            continue
        usual = _median(roots[rows], axis=0)
        busy = usual >= _median(usual[usual > 1.5], axis=0) / 2
        level = np.nan_to_num(_median(np.where(busy, roots[rows] / usual, np.nan), axis=1), nan=1)
        misses[rows] = np.abs(roots[rows] - level[:, None] * usual)
    # A median of a few days is one of them, and its miss of zero says nothing of the spread.
    telling = np.where((table.calls > 0) & (misses > 1e-9), misses, np.nan)
    typical = np.fmax(_median(telling, axis=0), _median(telling.ravel(), axis=0))
    spoilt = misses > _FAR * np.fmax(_MEDIAN_TO_SD * typical, 1)
    keeps_calls = np.nansum(np.where(spoilt, 0, table.calls), axis=1) > 0
    return np.asarray(spoilt & keeps_calls[:, None])


def _median(values: Floats, axis: int) -> Floats:
    """The median of what is not NaN, and NaN without a warning where there is nothing."""
    if not values.size:
        return floats(np.nan)
    ordered, count = np.sort(values, axis=axis), (~np.isnan(values)).sum(axis=axis, keepdims=True)
    middle = (np.take_along_axis(ordered, each, axis) for each in ((count - 1) // 2, count // 2))
    return floats(sum(middle) / 2).squeeze(axis)
