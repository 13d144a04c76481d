"""What a holiday, the day beside one or an event does to the calls, learnt from the past days like it.

Each such day's log calls lay some way from an ordinary day's. That distance has a part that all days of the
group share, a part for the weekday, a part for the holiday's name, and a part of its own. Their sizes are
unknown, so each of a grid of sizes gives an estimate, which counts by its likelihood.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import softmax

from solver.arrays import Floats, floats
from solver.forecasting.special_days import Cause

_MOST_EXAMPLES = 40
_SIZES = (0.0, 0.05, 0.15, 0.4, 1.2)
# The prior chance of each size. Holidays and named events mostly matter; the days beside holidays may not.
_LARGE = (0.05, 0.05, 0.2, 0.4, 0.3)
_SMALL = (0.25, 0.25, 0.3, 0.15, 0.05)
# Shares of the variance: the group's, the weekday's, the name's, and the day's own.
_MIXES = (
    (0.996, 0.0, 0.002, 0.002),
    (0.93, 0.02, 0.03, 0.02),
    (0.3, 0.68, 0.0, 0.02),
    (0.3, 0.0, 0.68, 0.02),
    (0.4, 0.15, 0.15, 0.3),
)
_MIX_CHANCES = (0.35, 0.35, 0.1, 0.1, 0.1)
_UNSEEN_SDS = {"holiday": 0.25, "event": 0.2, "after_holiday": 0.1, "before_holiday": 0.05}


@dataclass(frozen=True)
class Example:
    """A past day with a cause."""

    row: int
    weekday: int
    name: str
    log_change: float
    variance: float
    """By how much it would have strayed without the cause."""


@dataclass(frozen=True)
class Learnt:
    cause: Cause
    log_change: float
    variance: float
    rows: list[int]
    """The past days that it was learnt from."""


def learn(cause: Cause, weekday: int, examples: list[Example]) -> Learnt:
    if cause.name:  # A closed day without a name may be a hole in the records, so it is the second choice.
        examples = [each for each in examples if each.name] or examples
    examples = examples[-_MOST_EXAMPLES:]
    if not examples:
        return Learnt(cause, 0.0, _UNSEEN_SDS[cause.effect] ** 2, [])
    weekdays = np.array([*(each.weekday for each in examples), weekday])
    names = np.array([*(each.name for each in examples), cause.name])
    own = np.eye(len(names))
    same_name = ((names[:, None] == names) & (names != "")) | (own > 0)
    sharing = floats([np.ones_like(own), weekdays[:, None] == weekdays, same_name, own])
    parts = floats([size**2 * floats(mix) for size, mix in product(_SIZES, _MIXES)])
    prior = np.outer(_LARGE if cause.effect in ("holiday", "event") else _SMALL, _MIX_CHANCES).ravel()
    mean, variance = _averaged_forecast(np.tensordot(parts, sharing, 1), prior, examples)
    same = [each.row for each in examples if cause.name and each.name == cause.name]
    return Learnt(cause, mean, variance, same or [each.row for each in examples])


def _averaged_forecast(covariances: Floats, prior: Floats, examples: list[Example]) -> tuple[float, float]:
    """The mean and variance of the last row, given the others, over several covariances."""
    changes = floats([each.log_change for each in examples])
    past = covariances[:, :-1, :-1] + np.diag([each.variance for each in examples])
    with_coming = covariances[:, -1, :-1]
    precisions = np.linalg.inv(past)
    weights = softmax(np.log(prior) - (np.linalg.slogdet(past)[1] + precisions @ changes @ changes) / 2)
    gains = np.einsum("gij,gj->gi", precisions, with_coming)
    means = gains @ changes
    variances = covariances[:, -1, -1] - (gains * with_coming).sum(axis=1)
    # An unlikely covariance may give a very different mean, so the median of the means is taken.
    mean = np.quantile(means, 0.5, weights=weights, method="inverted_cdf")
    return float(mean), float(weights @ (variances + (means - mean) ** 2))
