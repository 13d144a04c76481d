"""Scenarios weighed anew by the calls counted so far."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import betaln, softmax, xlogy

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.scenarios import Scenarios
from solver.demand.signal import noise_variance

# Fewer sampled days than this in effect would make the rest of the day look surer than it is.
_EFFECTIVE_SAMPLES = 40
_SURPRISE_SDS = 4


def counted_in(calls: Sequence[float | None], day: range) -> Ints:
    """The intervals of a day that have a count."""
    return ints([each for each in day if each < len(calls) and calls[each] is not None])


def given_counts(scenarios: Scenarios, calls: Sequence[float | None], day: range) -> Scenarios:
    """Bayes' rule on the day's counts before the update and on those after it."""
    known, times = counted_in(calls, day), scenarios.problem.update_times
    if not len(known):
        return scenarios
    counts = floats([calls[each] for each in known])
    early = known < (times.counted.stop if times else day.stop)
    before, after = (_log_likelihood(scenarios, known[part], counts[part].sum()) for part in (early, ~early))
    evidence = before + after
    with np.errstate(divide="ignore"):
        prior = np.log(scenarios.probabilities)
    weights = softmax(prior + evidence)
    while scenarios.sampled and weights @ weights > 1 / _EFFECTIVE_SAMPLES:
        evidence = evidence * 0.7
        weights = softmax(prior + evidence)
    rows = np.flatnonzero(weights > 1e-9)
    posterior = scenarios.subset(rows, weights[rows] / weights[rows].sum())

    totals = posterior.mean_calls[:, known].sum(axis=1)
    mean = float(posterior.probabilities @ totals)
    variance = posterior.probabilities @ ((totals - mean) ** 2 + totals + noise_variance(posterior, known))
    if mean < 1 or abs(counts.sum() - mean) <= _SURPRISE_SDS * np.sqrt(variance):
        return posterior
    # No scenario is anywhere near this day, so believe the counts.
    scale = np.ones(scenarios.calls.shape[-1])
    scale[day] = min(counts.sum() / mean, 100)
    return replace(posterior, calls=posterior.calls * scale, rates=posterior.rates * scale)


def _log_likelihood(scenarios: Scenarios, intervals: Ints, count: float) -> Floats:
    """Up to a constant: a Poisson count, or a negative binomial one under interval noise."""
    mean = np.maximum(scenarios.mean_calls[:, intervals].sum(axis=1), 1e-9)
    extra = noise_variance(scenarios, intervals)
    if not (extra > 1e-6 * mean).any():
        return floats(xlogy(count, mean) - mean)
    shape = mean**2 / np.maximum(extra, 1e-6 * mean)
    choices = -betaln(shape, count + 1) - np.log(shape + count)
    return floats(choices - shape * np.log1p(mean / shape) + xlogy(count, mean / (mean + shape)))
