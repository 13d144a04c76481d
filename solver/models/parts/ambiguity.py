"""The worst distribution of busyness near the forecast's, for a given plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.scenarios import Scenarios
from solver.problem.models import Ambiguity

_CLASSES = 41


@dataclass(frozen=True)
class BusynessClasses:
    """The outcomes of busyness whose probabilities are in doubt, and the scenarios in each."""

    of_scenario: Ints
    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, scenarios: Scenarios) -> Self:
        """The outcomes of the one busyness if there is one, else classes of days by their total calls."""
        chances = scenarios.probabilities
        if scenarios.busyness is not None:
            return cls(np.arange(len(chances)), scenarios.busyness, chances)
        totals = scenarios.mean_calls.sum(axis=1) / max(sum(scenarios.problem.forecast.calls or ()), 1e-9)
        order = np.argsort(totals)
        ranks = np.empty_like(order)
        middle = np.cumsum(chances[order]) - chances[order] / 2
        ranks[order] = ints(middle * _CLASSES) if len(chances) > _CLASSES else np.arange(len(chances))
        member = np.unique(ranks, return_inverse=True)[1]
        weights = np.maximum(chances, 1e-300)
        values = np.bincount(member, weights * totals) / np.bincount(member, weights)
        return cls(member, values, floats(np.bincount(member, chances)))

    def means(self, scenarios: Scenarios, amounts: Floats) -> Floats:
        totals = np.bincount(self.of_scenario, scenarios.probabilities * amounts)
        return floats(totals / np.maximum(self.probabilities, 1e-300))

    def spread(self, scenarios: Scenarios, probabilities: Floats) -> Floats:
        """Probabilities by class as probabilities by scenario."""
        ratio = probabilities / np.maximum(self.probabilities, 1e-300)
        return floats(scenarios.probabilities * ratio[self.of_scenario])


def worst_probabilities(ambiguity: Ambiguity, nominal: Floats, shortfall: Floats) -> Floats:
    """The probabilities in the set under which the mean of `shortfall` is largest."""
    worst = _worst_in_dispersion if ambiguity.kind == "dispersion" else _worst_in_relative
    return worst(nominal, shortfall, ambiguity.radius)


def _worst_in_dispersion(nominal: Floats, shortfall: Floats, radius: float) -> Floats:
    """(5.9): Σ |p − q| / √q ≤ β. An outcome with q = 0 stays impossible.

    At a price z on dispersion, it pays to move all probability to the one outcome with the largest
    M − z/√q, from every outcome whose M + z/√q is smaller still. The dispersion used falls as z rises, so
    bisection finds the price at which it crosses β, and the answer mixes the two sides.
    """
    cost = np.where(nominal > 0, 1 / np.sqrt(np.maximum(nominal, 1e-300)), 1e150)

    def moved(price: float) -> tuple[Floats, float]:
        target = np.where(nominal > 0, shortfall - price * cost, -np.inf).argmax()
        change = -nominal * (shortfall + price * cost < shortfall[target] - price * cost[target])
        change[target] = -change.sum()
        return change, float(np.abs(change) @ cost)

    low, high = 0.0, float(shortfall.max()) + 1
    if moved(low)[1] <= radius:
        return nominal + moved(low)[0]
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if moved(middle)[1] > radius else (low, middle)
    (bold, above), (mild, below) = moved(low), moved(high)
    return floats(np.maximum(nominal + mild + (bold - mild) * (radius - below) / (above - below), 0))


def _worst_in_relative(nominal: Floats, shortfall: Floats, radius: float) -> Floats:
    """(5.16) and (5.18): p ∝ q (1 + ξ), with |ξ| ≤ 1 and Σ |ξ| ≤ k √L.

    For a trial mean, the budget goes to the outcomes with the largest q |M − mean|. Repeating that with the
    mean that results is Dinkelbach's method, which ends after a few rounds.
    """
    spent = np.clip(radius * np.sqrt(len(nominal)) - np.arange(len(nominal)), 0, 1)
    worst = nominal
    while True:
        excess = nominal * (shortfall - worst @ shortfall)
        errors = np.empty_like(spent)
        errors[np.argsort(-np.abs(excess), kind="stable")] = spent
        tilted = nominal * (1 + np.sign(excess) * errors)
        if tilted @ shortfall <= (worst @ shortfall) * tilted.sum() * (1 + 1e-12):
            return worst
        worst = tilted / tilted.sum()
