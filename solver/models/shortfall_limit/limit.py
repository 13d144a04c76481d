"""The limit on the agent-hours short, under the worst distribution of busyness."""

from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.bands import Likelihood
from solver.demand.busyness_outcomes import BusynessOutcomes
from solver.demand.shortfall_curves import Curves
from solver.evaluation.limit_test import limit_in_hours
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions
from solver.models.search.limited.drawn_costs import DrawnCosts, steps_at
from solver.models.search.limited.limit import Floors, Relaxation
from solver.models.shortfall_limit.ambiguity import worst_probabilities
from solver.problem.models import ShortfallLimit
from solver.problem.result import WorstDistribution

_TOLERANCE = 1e-9


class HoursLimit:
    def __init__(self, costs: Costs) -> None:
        model = costs.scenarios.problem.model
        assert isinstance(model, ShortfallLimit)
        self.costs, self.ambiguity = costs, model.ambiguity
        self.busyness = BusynessOutcomes.of(costs.scenarios)
        self.hours = limit_in_hours(model, costs.scenarios)
        self.allowed = self.hours * (1 + _TOLERANCE) + _TOLERANCE
        nobody = np.zeros(len(costs.prices), dtype=np.int64)
        by_day = {
            day: np.tile(nobody[day.intervals], (count, 1))
            for day, count in zip(costs.likelihoods, costs.band_counts, strict=True)
        }
        self.floors = Floors(nobody, by_day)
        self._mean_worst: Floats | None = None

    def shortfall(self, plan: Decisions) -> float:
        if self.ambiguity and self.hours:
            return self.worst_for(plan).shortfall_agent_hours
        return self.nominal.shortfall(plan)

    def worst_for(self, plan: Decisions) -> WorstDistribution:
        costs, certain = self.costs, Likelihood.certain(len(self.costs.weights))
        on_duty = floats(costs.layout.on_duty(plan.schedule)[None, costs.settled])
        by_scenario = costs.needs.shortfall(certain, costs.settled, on_duty, costs.prices)
        for day, changes in plan.changes.items():
            staffing, intervals = floats([each.staffing for each in changes]), np.r_[day.intervals]
            by_scenario += costs.needs.shortfall(costs.likelihoods[day], intervals, staffing, costs.prices)
        return self.worst_given(by_scenario)

    def worst_given(self, by_scenario: Floats) -> WorstDistribution:
        shortfall, worst = self.busyness.means(self.costs.scenarios, by_scenario), self.busyness.probabilities
        if self.ambiguity:
            worst = worst_probabilities(self.ambiguity, worst, shortfall)
        return WorstDistribution(
            values=self.busyness.values.tolist(),
            probabilities=worst.tolist(),
            shortfall_agent_hours=float(worst @ shortfall),
        )

    def near(self, plan: Decisions) -> DrawnCosts:
        """Under the mean of the worst distributions so far. With the latest alone, plans would swing."""
        if not (self.ambiguity and self.hours):
            return self.nominal
        worst = floats(self.worst_for(plan).probabilities)
        self._mean_worst = worst if self._mean_worst is None else (self._mean_worst + worst) / 2
        return self.under(self._mean_worst)

    def relaxed(self, plan: Decisions, price: float) -> Relaxation:
        """The limit holds under any mean of distributions in the set."""
        return Relaxation(self.near(plan).at_price(price), -price * self.hours)

    def under(self, probabilities: Floats) -> DrawnCosts:
        """The agent-hours short if busyness has this distribution."""
        costs, weights = self.costs, self.busyness.by_scenario(self.costs.scenarios, probabilities)

        def reweighted(curves: Curves, likelihood: Likelihood) -> Curves:
            return costs.needs.reweighted(curves, weights, likelihood, costs.prices)

        by_day = {day: reweighted(each.curves, costs.likelihoods[day]) for day, each in costs.by_day.items()}
        return DrawnCosts.like(costs, reweighted(costs.unchanged, Likelihood.certain(len(weights))), by_day)

    @cached_property
    def nominal(self) -> DrawnCosts:
        return DrawnCosts.redrawn(self.costs, (lambda curves: curves) if self.hours else _as_if_certain)


def _as_if_certain(curves: Curves) -> Curves:
    """If nobody may be short, then the highest requirement counts in full, however rare it is."""
    shape = curves.bands, len(curves.intervals)
    highest: Ints = ints(curves.level[curves.last]).reshape(shape)
    slopes = np.add.reduceat(curves.masses, curves.first).reshape(shape) if highest.size else 0.0
    return steps_at(highest, slopes, curves.intervals)
