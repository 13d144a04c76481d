"""A first guess at the best staffing, as if agents could be hired interval by interval."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.bands import Likelihood
from solver.demand.shortfall_curves import Curves
from solver.models.shortfall_limit.limit import HoursLimit


@dataclass(frozen=True)
class Guess:
    agents: Ints
    """By interval."""
    least_gain: float
    """Each of them saves more than this much shortfall."""
    probabilities: Floats
    """The distribution of busyness under which they keep the limit."""


def guess(limit: HoursLimit, rounds: int, share: float = 1) -> Guess:
    """For a share of the limit, without an update. Each round takes the last one's worst distribution."""
    costs, hours = limit.costs, share * limit.hours
    found = _within(limit.nominal.unchanged, hours, limit.busyness.probabilities)
    for _ in range(rounds if limit.ambiguity and hours else 0):
        always, intervals = Likelihood.certain(len(costs.weights)), np.arange(len(found.agents))
        short = costs.needs.shortfall(always, intervals, floats(found.agents[None]), costs.prices)
        worst = floats(limit.worst_given(short).probabilities)
        found = _within(limit.under(worst).unchanged, hours, worst)
    return found


def _within(curves: Curves, hours: float, probabilities: Floats) -> Guess:
    """Do without the agents who save least, until these hours are left short."""
    order = np.argsort(curves.slope, kind="stable")
    left_short = np.cumsum((curves.slope * np.diff(curves.level, prepend=0))[order])
    first_needed = order[min(int(np.searchsorted(left_short, hours, side="right")), len(order) - 1)]
    least_gain = float(curves.slope[first_needed]) * (1 - 1e-9) if hours else 0.0
    agents = np.maximum.reduceat(np.where(curves.slope > least_gain, curves.level, 0), curves.first)
    return Guess(ints(agents), least_gain, probabilities)
