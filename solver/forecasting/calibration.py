"""Checking a model's uncertainty against the errors that it would have made on past days."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import chdtr

from solver.arrays import Floats, Ints, floats

_WARM_UP_DAYS = 7
_CHECKED_DAYS = 150
_FAR_DAYS = 14
# A miss counts as this many standard deviations at most, so a wild day widens no more than a bad one.
_LARGEST_SCORE = 1.6
_FACTORS = np.geomspace(1 / 4, 4, 57)
# The standard deviation of the logarithm of the factor, before the past errors are seen.
_DOUBT = 0.35
# A forecast this unsure, such as one across a shift of level, says nothing about ordinary ones.
_LARGEST_VARIANCE = 0.5


@dataclass(frozen=True)
class PastErrors:
    days: Ints
    errors: Floats
    """By how much each day lay above its forecast."""
    variances: Floats
    """What the model expected of each error's square, without counting noise."""
    noise: Floats

    @classmethod
    def of(
        cls, days: Ints, values: Floats, root: Floats, noise: Floats, ignored: Floats, days_ahead: int
    ) -> Self:
        """`root` is the Cholesky factor of the values' covariance, which includes `noise` and `ignored`.

        A row of it splits a day's value into the surprises of the days up to it. A forecast misses those that
        came after it was made.
        """
        seen = np.searchsorted(days, days - days_ahead, side="right")
        rows = np.flatnonzero(seen >= _WARM_UP_DAYS)[-_CHECKED_DAYS:]
        missed = root[rows] * (np.arange(len(days)) >= seen[rows, None])
        surprises = solve_triangular(root, values, lower=True)
        variances = (missed**2).sum(axis=1) - noise[rows] - ignored[rows]
        return cls(days[rows], missed @ surprises, variances.clip(min=0), noise[rows])

    @property
    def scores(self) -> Floats:
        return floats(self.errors / np.sqrt(self.variances + self.noise))


def sd_factors(errors_at: Callable[[int], PastErrors], days_ahead: Ints) -> Floats:
    """For each distance, the factor on the model's standard deviation that its past errors call for."""
    near, far = (_checked_factor(errors_at(days)) for days in (1, _FAR_DAYS))
    if far < near:  # Nothing gets surer with distance.
        near = far = np.sqrt(near * far)
    return floats(np.sqrt(np.interp(days_ahead, (1, _FAR_DAYS), (near, far))))


def _checked_factor(past: PastErrors) -> float:
    usable = past.variances < _LARGEST_VARIANCE
    return variance_factor(past.errors[usable], past.variances[usable], past.noise[usable], usable.sum())


def variance_factor(errors: Floats, variances: Floats, noise: Floats, independent: float) -> float:
    """The factor on the variances at which the capped squared scores have a normal distribution's mean.

    This is Huber's estimate of scale, drawn toward 1 as far as the errors, of which `independent` are
    independent, leave it in doubt.
    """
    if not len(errors):
        return 1.0
    cap = _LARGEST_SCORE**2
    beyond = 1 - chdtr(1, cap)
    normal_mean = chdtr(3, cap) + cap * beyond
    normal_variance = 3 * chdtr(5, cap) + cap**2 * beyond - normal_mean**2
    squares = np.minimum(errors**2 / (_FACTORS[:, None] * variances + noise), cap)
    misfit = independent * (squares.mean(axis=1) - normal_mean) ** 2 / normal_variance
    return float(_FACTORS[np.argmin(misfit + (np.log(_FACTORS) / _DOUBT) ** 2)])
