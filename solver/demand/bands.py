"""Bands of estimated busyness. An update policy has one rule for each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from solver.arrays import Floats, floats
from solver.demand.scenarios import Scenarios
from solver.demand.signal import Signal
from solver.problem.limits import MAX_BANDS

DEFAULT_BANDS = 21
# A rule fitted to fewer sampled days would chase their noise.
_SAMPLES_PER_BAND = 50


@dataclass(frozen=True)
class Bands:
    """Without an update there is one band, which always holds."""

    scenarios: Scenarios
    edges: Floats
    profile: Floats | None = None
    """As in `Signal`."""

    @property
    def count(self) -> int:
        return len(self.edges) + 1

    @cached_property
    def likelihood(self) -> Floats:
        """The chance of each band (columns) in each scenario (rows)."""
        update = self.scenarios.problem.update
        if update is None or not len(self.edges):
            return np.ones((len(self.scenarios.probabilities), 1))
        return Signal(self.scenarios, update, self.profile).likelihood(self.edges)

    @cached_property
    def joint(self) -> Floats:
        """The chance of each scenario together with each band: `pb` in (4.7)."""
        return self.scenarios.probabilities[:, None] * self.likelihood

    @cached_property
    def probabilities(self) -> Floats:
        return floats(self.joint.sum(axis=0))


def bands_for(scenarios: Scenarios, default_count: int = DEFAULT_BANDS) -> Bands:
    """The bands that the update asks for, or else a good choice of them."""
    update = scenarios.problem.update
    if update is None or update.band_edges is not None:
        return Bands(scenarios, floats(update.band_edges if update else []))
    signal = Signal(scenarios, update)
    levels = np.unique(np.round(signal.true_busyness[scenarios.probabilities > 0], 10))
    separable = update.signal == "perfect" and not scenarios.sampled
    if (separable and len(levels) <= (update.bands or MAX_BANDS)) or (len(levels) == 1 and not update.bands):
        return Bands(scenarios, (levels[1:] + levels[:-1]) / 2)
    count = update.bands or default_count
    estimates = signal.estimates(ndtri((np.arange(15) + 0.5) / 15))
    chances = np.repeat(scenarios.probabilities / 15, 15)
    least = _SAMPLES_PER_BAND / len(scenarios.probabilities) if scenarios.sampled else 1e-3
    edges = _least_squares_edges(estimates.ravel(), chances, count, min(least, 0.5 / count))
    return Bands(scenarios, np.unique(floats([float(f"{edge:.6g}") for edge in edges if edge > 0])))


def _least_squares_edges(values: Floats, chances: Floats, count: int, least: float) -> list[float]:
    """Cut values into up to `count` bands, each at least this likely, with the least variance in them.

    Dynamic programming finds the best cuts, so two kinds of day that lie far apart never share a rule.
    """
    values, chances = values[chances > 0], chances[chances > 0]
    order = np.argsort(values)
    values, chances = values[order], chances[order]
    grid = max(120, 2 * count)
    by_chance = np.searchsorted(np.cumsum(chances), np.arange(1, grid) / grid).clip(max=len(values) - 1)
    cuts = np.searchsorted(values, np.append(values[by_chance], np.linspace(values[0], values[-1], grid)))
    cuts = np.unique([0, *cuts, len(values)])
    centred = values - chances @ values
    sums = (np.append(0, np.cumsum(each))[cuts] for each in (chances, chances * centred))
    mass, total = (each[None, :] - each[:, None] for each in sums)
    explained = np.where(mass >= least, total**2 / np.maximum(mass, least), -np.inf)
    np.fill_diagonal(explained, 0)  # An empty band, for when there are too few values.
    best, choices = explained[0], []
    for _ in range(count - 1):
        options = best[:, None] + explained
        best = options.max(axis=0)
        choices.append(options.argmax(axis=0))
    edges, end = set(), len(cuts) - 1
    for choice in reversed(choices):
        end = choice[end]
        if 0 < cuts[end] < len(values):
            edges.add(float(values[cuts[end] - 1] + values[cuts[end]]) / 2)
    return sorted(edges)
