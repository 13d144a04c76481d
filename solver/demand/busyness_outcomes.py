"""The outcomes of busyness whose probabilities may be in doubt."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.scenarios import Scenarios

_MOST_OUTCOMES = 41


@dataclass(frozen=True)
class BusynessOutcomes:
    """The outcomes of busyness whose probabilities are in doubt, and the scenarios in each."""

    of_scenario: Ints
    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, scenarios: Scenarios) -> Self:
        """The outcomes of the one busyness if there is one, else groups of days with like totals of calls."""
        chances = scenarios.probabilities
        if scenarios.busyness is not None:
            return cls(np.arange(len(chances)), scenarios.busyness, chances)
        totals = scenarios.mean_calls.sum(axis=1) / max(sum(scenarios.problem.forecast.calls or ()), 1e-9)
        order = np.argsort(totals)
        ranks = np.empty_like(order)
        middle = np.cumsum(chances[order]) - chances[order] / 2
        ranks[order] = (
            ints(middle * _MOST_OUTCOMES) if len(chances) > _MOST_OUTCOMES else np.arange(len(chances))
        )
        member = np.unique(ranks, return_inverse=True)[1]
        weights = np.maximum(chances, 1e-300)
        values = np.bincount(member, weights * totals) / np.bincount(member, weights)
        return cls(member, values, floats(np.bincount(member, chances)))

    def means(self, scenarios: Scenarios, amounts: Floats) -> Floats:
        totals = np.bincount(self.of_scenario, scenarios.probabilities * amounts)
        return floats(totals / np.maximum(self.probabilities, 1e-300))

    def by_scenario(self, scenarios: Scenarios, probabilities: Floats) -> Floats:
        """Probabilities by outcome as probabilities by scenario."""
        ratio = probabilities / np.maximum(self.probabilities, 1e-300)
        return floats(scenarios.probabilities * ratio[self.of_scenario])
