"""What medians alone say of a daily series, before any model is fitted. Wild days cannot sway them."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from solver.arrays import Floats, Ints, Mask
from solver.forecasting.cleaning import MEDIAN_TO_SD, known_median

_WEEKS_AROUND = 4
_RECENT_WEEKS = 20
_WILD_SDS = 4
_QUIET_WEEKDAY = np.log(0.5)
_QUIET_WEEKDAY_SD = 0.08


@dataclass(frozen=True)
class FirstLook:
    variance: float
    """Of a day against its weekday in the weeks around it. Zero if there are too few weeks to tell."""
    is_wild: Mask
    is_quiet: Mask
    """By weekday, whether it has less than half of the usual value."""
    extra_variances: Floats
    """By weekday, how much more it strays than the others."""


def first_look(weekdays: Ints, values: Floats, noise: Floats) -> FirstLook:
    """The values are logarithms, and `noise` is the variance that counting adds to each."""
    misses = _misses(weekdays, values)
    variance = float(np.nan_to_num(MEDIAN_TO_SD * known_median(misses, axis=0)) ** 2)
    is_quiet, extra = np.zeros(7, dtype=bool), np.zeros(7)
    for weekday in np.unique(weekdays[~np.isnan(misses)]):
        own = weekdays == weekday
        expected = variance + max(np.median(noise[own]) - np.median(noise), 0)
        is_quiet[weekday] = np.median(values[own]) - np.median(values) < _QUIET_WEEKDAY
        extra[weekday] = (_of_a_quiet_weekday if is_quiet[weekday] else _if_clear)(misses[own], expected)
    is_wild = misses > _WILD_SDS * np.sqrt(np.maximum(variance + extra[weekdays], noise))
    return FirstLook(variance, is_wild, is_quiet, extra)


def _misses(weekdays: Ints, values: Floats) -> Floats:
    """How far each day lies from the median of its weekday in the weeks around it, or NaN for too few."""
    misses = np.full(len(values), np.nan)
    for weekday in np.flatnonzero(np.bincount(weekdays) >= _WEEKS_AROUND):
        own = values[weekdays == weekday]
        padded = np.pad(own, _WEEKS_AROUND, constant_values=np.nan)
        around = np.delete(sliding_window_view(padded, 2 * _WEEKS_AROUND + 1), _WEEKS_AROUND, axis=1)
        misses[weekdays == weekday] = np.abs(own - known_median(around, axis=1))
    return misses


def _of_a_quiet_weekday(misses: Floats, expected: float) -> float:
    """A weekend has other callers than a working day, so it is taken to have a spread of its own."""
    seen = (np.quantile(misses[-_RECENT_WEEKS:], 0.7) / ndtri(0.85)) ** 2
    trust = len(misses) / (len(misses) + 3)
    return float(trust * (max(seen - expected, 0) + _QUIET_WEEKDAY_SD**2))


def _if_clear(misses: Floats, expected: float) -> float:
    seen, count = (MEDIAN_TO_SD * np.median(misses)) ** 2, len(misses)
    standard_error = 2.3 / np.sqrt(count)  # Of the logarithm of a variance that is taken from a median.
    is_clear = seen > expected * np.exp(2.5 * standard_error)
    return float((seen - expected) * count / (count + 5)) if is_clear else 0.0
