"""A floor under every interval. A day's service level is an average, so without one it pays to give up the
intervals that are dear to staff, and to make up for them in cheap ones."""

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.bands import Likelihood
from solver.demand.scenarios import Scenarios
from solver.demand.shortfall_curves import Needs

_IMPOSSIBLE = 1e-10


class NeedsWithFloors(Needs):
    """Each band also needs, at a steep `penalty` for an agent short, enough agents for its mean load.

    It is a price and not a limit, so that a plan is still found where no shift or seat can meet it.
    """

    def __init__(self, scenarios: Scenarios, penalty: float) -> None:
        super().__init__(scenarios)
        self._penalty = penalty
        on_phones = np.maximum(scenarios.load, scenarios.service.min_agents)
        # Callers who hang up can make the requirement less than the load.
        least = np.minimum(on_phones / scenarios.presence, scenarios.required)
        self._least = floats(np.einsum("sli,l->si", least, scenarios.layer_probabilities))

    def _masses(
        self, weights: Floats, bands: Likelihood, intervals: Ints, prices: Floats
    ) -> tuple[Ints, Floats]:
        keys, masses = super()._masses(weights, bands, intervals, prices)
        for some, likelihood in bands.parts(intervals):
            joint = weights[:, None] * likelihood
            chances = joint.sum(axis=0)[:, None]
            floors = ints(np.ceil(joint.T @ self._least[:, some] / np.maximum(chances, _IMPOSSIBLE) - 1e-6))
            cells = np.arange(len(chances))[:, None] * len(intervals) + np.searchsorted(intervals, some)
            wanted = (floors > 0) & (prices[some] > 0) & (chances > _IMPOSSIBLE)
            keys = np.append(keys, (cells * self.base + floors)[wanted])
            masses = np.append(masses, np.broadcast_to(chances * self._penalty, wanted.shape)[wanted])
        corners, corner = np.unique(keys, return_inverse=True)
        return corners, floats(np.bincount(corner, masses, len(corners)))
