"""How days stray from the calendar: a bank of Kalman filters, one for each way in which they might.

    log calls = calendar terms + drifting level + fading error + the day's own error + Poisson noise

The level is a random walk and the fading error is autoregressive. The Poisson variance is known, so it is
never mistaken for uncertainty of the rate. Filtering the calendar's columns along with the calls turns
the regression into ordinary least squares (de Jong's augmented filter).
"""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, floats

_SDS = np.geomspace(0.008, 0.6, 16)
# The share of a day's error that fades rather than vanishes, and how much of that is left a day later.
_MEMORIES = ((0, 0), (0.6, 0.5), (1, 0.3), (1, 0.6), (1, 0.8), (0.5, 0.85), (0.85, 0.9))
# The daily step of the level, against a day's error.
_DRIFTS = (0, 0.06, 0.2, 0.6)
_DRIFT_CHANCES = (0.2, 0.35, 0.4, 0.05)
_FORGOTTEN_AFTER_DAYS = 150


@dataclass(frozen=True)
class Dynamics:
    """Each array has a value for each filter."""

    own_variance: Floats
    fading_variance: Floats
    memory: Floats
    drift_variance: Floats
    log_prior: Floats

    @classmethod
    def candidates(cls) -> Self:
        rows = [(0.0, 0.0, 0.0, 0.0)]
        rows += [
            (sd**2 * (1 - share), sd**2 * share, memory, (sd * drift) ** 2)
            for sd, (share, memory), drift in product(_SDS, _MEMORIES, _DRIFTS)
        ]
        own, fading, memory, drift = floats(rows).T
        # Until its history says more, a centre's days are taken to vary by about 8%, or 3% to 22%.
        prior = np.exp(-(np.log(np.sqrt(own + fading)[1:] / 0.08) ** 2) / 2)
        prior *= np.resize(_DRIFT_CHANCES, len(prior))
        return cls(own, fading, memory, drift, np.log(np.append(0.25, 0.75 * prior / prior.sum())))

    def near(self, variance: float, noise: float) -> Self:
        """For speed, only the filters that give a day roughly this variance, counting noise included."""
        distance = np.abs(np.log((self.own_variance + self.fading_variance + noise) / (0.6 * variance)))
        is_near = distance <= distance.min() + np.log(5)
        return type(self)(*(values[is_near] for values in vars(self).values()))

    def covariance(self, weights: Floats, times: Ints) -> Floats:
        """The covariance of days at these times, averaged over the filters."""
        apart = np.abs(times[:, None] - times)
        lags = np.arange(min(apart.max(), _FORGOTTEN_AFTER_DAYS) + 1)
        by_lag = (weights * self.fading_variance) @ self.memory[:, None] ** lags
        by_lag[0] += weights @ self.own_variance
        drift = (weights @ np.sqrt(self.drift_variance)) ** 2 * np.minimum.outer(times, times)
        return floats(by_lag[apart.clip(max=lags[-1])] + drift)

    def innovations(self, columns: Floats, steps: Ints, noise: Floats) -> tuple[Floats, Floats]:
        """What earlier rows do not foretell of each row, by filter, day and column, and its variance."""
        filters, (days, width) = len(self.memory), columns.shape
        errors, variances = np.empty((days, filters, width)), np.empty((days, filters))
        level, fading = np.zeros((2, filters, width))
        of_level, of_both, of_fading = np.zeros(filters), np.zeros(filters), self.fading_variance
        kept_after = {step: self.memory**step for step in set(steps.tolist())}
        for day, step in enumerate(steps.tolist()):
            kept = kept_after[step]
            fading *= kept[:, None]
            of_level, of_both = of_level + step * self.drift_variance, of_both * kept
            of_fading = self.fading_variance + kept**2 * (of_fading - self.fading_variance)
            with_level, with_fading = of_level + of_both, of_fading + of_both
            variance = variances[day] = with_level + with_fading + self.own_variance + noise[day]
            error = errors[day] = columns[day] - level - fading
            level_gain, fading_gain = with_level / variance, with_fading / variance
            level += level_gain[:, None] * error
            fading += fading_gain[:, None] * error
            of_level, of_both = of_level - level_gain * with_level, of_both - level_gain * with_fading
            of_fading = of_fading - fading_gain * with_fading
        return errors.transpose(1, 0, 2), variances.T
