"""Quantiles of distributions, and the few values that stand for a continuous one."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaincinv, ndtr, ndtri

from solver.arrays import Floats, floats
from solver.problem.distributions import DiscreteDistribution, Distribution, NamedDistribution


@dataclass(frozen=True)
class Outcomes:
    values: Floats
    probabilities: Floats

    @property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    def rising(self) -> "Outcomes":
        """The outcomes that can happen, smallest first."""
        order = np.argsort(self.values, kind="stable")
        order = order[self.probabilities[order] > 0]
        return Outcomes(self.values[order], self.probabilities[order])

    def quantile(self, shares: Floats) -> Floats:
        rising = self.rising()
        return floats(rising.values[np.searchsorted(np.cumsum(rising.probabilities)[:-1], shares - 1e-12)])


def outcomes(distribution: Distribution, default_count: int) -> Outcomes:
    """A discrete distribution as given, or a named one as the means of slices of it.

    Slices of equal probability would blur the busy days that set the staffing. These thin out towards
    the tails as those of a least-squares quantiser do. The mean is kept exactly.
    """
    if isinstance(distribution, DiscreteDistribution):
        probabilities = floats(distribution.probabilities)
        return Outcomes(floats(distribution.values), probabilities / probabilities.sum())
    if _is_certain(distribution):
        return Outcomes(floats([distribution.mean]), floats([1]))
    count = distribution.scenarios or default_count
    scores = ndtri(np.arange(1, count) / count)
    shares = ndtr(scores * 4 / max(scores.max(initial=0), 4 / np.sqrt(3)))
    edges = quantile(distribution, shares)
    probabilities = np.diff(shares, prepend=0, append=1)
    means = np.diff(_mean_below(distribution, floats([0, *edges, np.inf]))) / probabilities
    return Outcomes(np.clip(means, [0, *edges], [*edges, np.inf]), probabilities)


def quantile(distribution: Distribution, shares: Floats) -> Floats:
    """The values below which these shares of the distribution lie."""
    if isinstance(distribution, DiscreteDistribution) or _is_certain(distribution):
        return outcomes(distribution, 1).quantile(shares)
    mean, sd, shares = distribution.mean, distribution.sd, np.clip(shares, 1e-12, 1 - 1e-12)
    if distribution.kind == "gamma":
        return floats(gammaincinv((mean / sd) ** 2, shares) * sd**2 / mean)
    if distribution.kind == "lognormal":
        spread = _log_sd(distribution)
        return floats(mean * np.exp(spread * ndtri(shares) - spread**2 / 2))
    return floats(np.maximum(mean - sd * ndtri((1 - shares) * ndtr(mean / sd)), 0))


def mean_of(distribution: Distribution) -> float:
    """The mean after the cut-off at zero."""
    return outcomes(distribution, 1).mean


def _is_certain(distribution: NamedDistribution) -> bool:
    return distribution.sd <= 1e-6 * distribution.mean or distribution.sd < 1e-12


def _log_sd(distribution: NamedDistribution) -> float:
    return float(np.sqrt(np.log1p((distribution.sd / distribution.mean) ** 2)))


def _mean_below(distribution: NamedDistribution, limits: Floats) -> Floats:
    """E[X; X ≤ limit], up to a constant."""
    mean, sd = distribution.mean, distribution.sd
    if distribution.kind == "gamma":
        return floats(mean * gammainc((mean / sd) ** 2 + 1, limits * mean / sd**2))
    if distribution.kind == "lognormal":
        spread = _log_sd(distribution)
        with np.errstate(divide="ignore"):
            return floats(mean * ndtr(np.log(limits / mean) / spread - spread / 2))
    scores = (limits - mean) / sd
    return floats(
        (mean * ndtr(scores) - sd * np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)) / ndtr(mean / sd)
    )
