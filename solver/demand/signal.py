"""The busyness signal: what the calls counted by the update say, and which rule they pick."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betainc, gammaln, ndtr, pdtr, xlogy

from solver.arrays import Floats, Ints, Numbers, floats, ints, round_up
from solver.demand.scenarios import Scenarios
from solver.problem.update import Update


def estimate(update: Update, counts: Floats, expected: Floats) -> Floats:
    """Busyness from counts (last axis: intervals) and the calls expected there at busyness 1."""
    if update.estimator == "ratio":
        return floats(counts.sum(axis=-1) / expected.sum())
    roots = np.sqrt(counts[..., expected > 0] + 0.25)
    return floats((roots.sum(axis=-1) / np.sqrt(expected).sum()) ** 2)


def band_of(edges: Floats, busyness: Numbers) -> Ints:
    """The band that holds an estimate. An edge belongs to the band above it."""
    return ints(np.searchsorted(edges, floats(busyness) * (1 + 1e-12), side="right"))


def first_counts(edges: Floats, expected_calls: float) -> Ints:
    """The fewest counted calls whose ratio estimate reaches each edge."""
    return round_up(edges * expected_calls * (1 - 1e-12))


def noise_variance(scenarios: Scenarios, intervals: Ints) -> Floats:
    """What interval noise adds, in each scenario, to the variance of the calls in some intervals."""
    spread = scenarios.calls[:, :, intervals] - scenarios.mean_calls[:, None, intervals]
    # On a finer grid the parts of an interval move together, so their spreads add up before they are squared.
    parts = scenarios.problem.forecast.timeline.parts
    return floats(parts * (spread**2).sum(axis=2) @ scenarios.layer_probabilities)


@dataclass(frozen=True)
class Signal:
    """The distribution of the estimate in each scenario."""

    scenarios: Scenarios
    update: Update
    profile: Floats | None = None
    """The calls at busyness 1 that estimates refer to, if not those of the scenarios' own forecast."""

    @cached_property
    def counted(self) -> Ints:
        return ints(self.update.times(self.scenarios.problem.forecast.timeline).counted)

    @cached_property
    def expected(self) -> Floats:
        """The calls expected in each counted interval at busyness 1."""
        own = self.scenarios.problem.forecast.calls
        return floats(own if self.profile is None else self.profile)[self.counted]

    @cached_property
    def true_busyness(self) -> Floats:
        return floats(self.scenarios.rates[:, self.counted].sum(axis=1) / self.expected.sum())

    def likelihood(self, edges: Floats) -> Floats:
        """The chance of each band (columns) in each scenario (rows)."""
        if self.update.signal == "perfect":
            return floats(band_of(edges, self.true_busyness)[:, None] == np.arange(len(edges) + 1))
        below = self._ratio_below(edges) if self.update.estimator == "ratio" else self._root_below(edges)
        return floats(np.maximum(np.diff(below, prepend=0, append=1), 0))

    def estimates(self, scores: Floats) -> Floats:
        """Roughly, the estimate at these normal scores of its noise (columns) in each scenario (rows)."""
        if self.update.signal == "perfect":
            return np.repeat(self.true_busyness[:, None], len(scores), axis=1)
        if self.update.estimator == "square_root":
            mean, sd = self._root_moments
            return floats(np.maximum(mean + sd * scores, 0) ** 2)
        mean, extra = self._count_moments
        return floats(np.maximum(mean + np.sqrt(mean + extra) * scores, 0) / self.expected.sum())

    @cached_property
    def _count_moments(self) -> tuple[Floats, Floats]:
        mean = self.scenarios.mean_calls[:, self.counted].sum(axis=1)
        return mean[:, None], noise_variance(self.scenarios, self.counted)[:, None]

    def _ratio_below(self, edges: Floats) -> Floats:
        """The count is Poisson; under interval noise, negative binomial with the same two moments."""
        mean, extra = self._count_moments
        first = np.maximum(first_counts(edges, float(self.expected.sum())), 1)
        below = pdtr(first - 1, mean)
        noisy = (extra > 1e-6 * mean)[:, 0]
        mean, extra = mean[noisy], extra[noisy]
        below[noisy] = betainc(mean**2 / extra, first, mean / (mean + extra))
        return floats(below)

    def _root_below(self, edges: Floats) -> Floats:
        """A sum of square roots of counts is nearly normal, as in (4.57)."""
        mean, sd = self._root_moments
        return floats(ndtr((np.sqrt(edges) - mean) / np.maximum(sd, 1e-12)))

    @cached_property
    def _root_moments(self) -> tuple[Floats, Floats]:
        # Roots are taken of the counts, which are those of the forecast's own intervals.
        parts = self.scenarios.problem.forecast.timeline.parts
        expected = parts * self.expected[::parts]
        rates = parts * self.scenarios.calls[:, :, self.counted[::parts][expected > 0]]
        # E√(V + ¼) is √rate but for small rates, where it is tabulated. E(V + ¼) is known exactly.
        table, counts = np.linspace(0, 8, 801) ** 2, np.arange(200)[:, None]
        excess = np.sqrt(counts[:, 0] + 0.25) @ np.exp(xlogy(counts, table) - table - gammaln(counts + 1))
        roots = np.sqrt(rates) + np.interp(rates, table, excess - np.sqrt(table), right=0)
        mean, square = (
            np.einsum("sli,l->si", each, self.scenarios.layer_probabilities) for each in (roots, rates + 0.25)
        )
        scale = np.sqrt(expected).sum()
        sd = np.sqrt(np.maximum(square - mean**2, 0).sum(axis=1))
        return mean.sum(axis=1)[:, None] / scale, sd[:, None] / scale
