"""The program of `Costs`: (4.7) in the thesis, or (4.62) without an update."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, Mask
from solver.demand.bands import Likelihood
from solver.demand.shortfall_curves import Curves
from solver.engine import Linear, Program
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions
from solver.models.blocks.shortfall import Shortfall, corners_around, rough_corners
from solver.models.blocks.workforce import Workforce

ALL_CORNERS = 60_000
"""Up to this many corners in all do not slow a program much."""


@dataclass(frozen=True)
class Detail:
    """Which corners of the shortfall's curves a program gets."""

    corners_per_cell: float = np.inf
    """Curves with no more than this many on average keep them all."""
    around: Decisions | None = None
    """Otherwise they keep those near this plan's staffing or, without one, a few everywhere."""


class PricedProgram:
    def __init__(self, costs: Costs, detail: Detail) -> None:
        layout, self.program, self.costs = costs.layout, Program(), costs
        bands = {correction: len(each.chances) for correction, each in costs.by_day.items()}
        self.workforce = workforce = Workforce(self.program, layout, bands)
        near = detail.around

        on_duty = layout.on_duty(near.schedule)[costs.settled] if near else None
        curves = costs.unchanged.of_intervals(costs.settled)
        self.shortfalls = [self._shortfall(workforce.on_duty[costs.settled], curves, detail, on_duty)]
        for correction, recourse in workforce.recourses.items():
            staffing = np.array([change.staffing for change in near.changes[correction]]) if near else None
            self.shortfalls.append(
                self._shortfall(recourse.on_duty, costs.by_day[correction].curves, detail, staffing)
            )

        self.program.minimise(self.pay() + self.shortfall())

    def pay(self, weights: Floats | None = None) -> Linear:
        """Wages and the cost of updates, by default for the scenarios' own chances."""
        weights = self.costs.weights if weights is None else weights
        return self.workforce.cost(
            {day: weights @ each.today for day, each in self.costs.likelihoods.items()}
        )

    def shortfall(self, weights: Floats | None = None) -> Linear:
        """The priced shortfall, by default for the scenarios' own chances."""
        if weights is None:
            return Linear.total([each.amount() for each in self.shortfalls])
        costs, amounts = self.costs, []
        for shortfall, likelihood in zip(self.shortfalls, self._likelihoods, strict=True):
            amounts.append(
                shortfall.amount(costs.needs.reweighted(shortfall.curves, weights, likelihood, costs.prices))
            )
        return Linear.total(amounts)

    def shortfall_by_scenario(self, values: Floats) -> Floats:
        costs, total = self.costs, np.zeros(len(self.costs.weights))
        for shortfall, likelihood in zip(self.shortfalls, self._likelihoods, strict=True):
            staffing = values[shortfall.staffing].reshape(shortfall.curves.bands, -1)
            total += costs.needs.shortfall(likelihood, shortfall.curves.intervals, staffing, costs.prices)
        return total

    def let_hours_rise(self) -> None:
        for correction, recourse in self.workforce.recourses.items():
            recourse.let_hours_rise(self.program, self.costs.by_day[correction].rising)

    @property
    def _likelihoods(self) -> list[Likelihood]:
        return [Likelihood.certain(len(self.costs.weights)), *self.costs.likelihoods.values()]

    @property
    def is_exact(self) -> bool:
        return all(each.is_exact for each in self.shortfalls)

    def bound_from(self, objective: float, duals: Floats) -> float:
        """The bound that the relaxation proves on the true curves."""
        return objective - sum(each.overstated(duals) for each in self.shortfalls)

    def read(self, values: Floats) -> Decisions:
        return Decisions(self.workforce.read_schedule(values), self.workforce.read_changes(values))

    def values_of(self, decisions: Decisions) -> Floats:
        values = np.zeros(len(self.program.lower))
        self.workforce.write(values, decisions)
        for shortfall in self.shortfalls:
            shortfall.write(values)
        return values

    def _shortfall(self, staffing: Ints, curves: Curves, detail: Detail, near: Ints | None) -> Shortfall:
        return Shortfall(self.program, staffing, curves, corners_for(curves, detail.corners_per_cell, near))


def corners_for(curves: Curves, most_per_cell: float, near: Ints | Floats | None) -> Mask | None:
    if len(curves.keys) <= most_per_cell * max(len(curves.first), 1):
        return None
    return rough_corners(curves) if near is None else corners_around(curves, near)
