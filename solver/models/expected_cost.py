"""The least expected cost: (4.7) in the thesis, or (4.62) without an update.

    minimise  Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr) + Σ_l Σ_k P(l, k) Σ_i u_i (r_li − n_ki)⁺

for scenarios l with requirements r_li, and bands k of the busyness estimated at the update.
"""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.demand.bands import Bands, bands_for
from solver.demand.scenarios import Scenarios
from solver.engine import Budget, Program, Solution, solve_whole
from solver.evaluation.prices import Prices
from solver.models.draft import Draft
from solver.models.parts.layout import Layout
from solver.models.parts.listing import read_schedule
from solver.models.parts.policy import UNREACHED, read_policy
from solver.models.parts.roster import Roster
from solver.models.parts.shortfall import Shortfall
from solver.problem.schedule import ScheduledShift

# The rule of a rarer band moves the expected cost by less than the gap, so it could be anything.
_RARE = 1e-4


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    layout, bands = Layout.of(scenarios.problem, int(scenarios.required.max())), bands_for(scenarios)
    prices = Prices.of(scenarios.problem).understaffing
    roster, solution = least_cost(layout, bands, bands.joint, prices, budget)
    schedule, values = read_schedule(roster, solution.values), solution.values
    reached = bands.probabilities[bands.probabilities > UNREACHED]
    if reached.min() < _RARE and budget.seconds_left > 1:
        given_band = bands.joint / np.maximum(bands.probabilities, UNREACHED)
        settled, changes = least_cost(layout, bands, given_band, prices, budget.at_least(5), schedule)
        if changes.objective <= (changes.bound or -np.inf) + 1e-7 * abs(changes.objective):
            roster, values = settled, changes.values
    policy = read_policy(roster, values, bands)
    return Draft(scenarios, schedule, policy, lambda expected: expected.total_cost, solution.bound)


def least_cost(
    layout: Layout,
    bands: Bands,
    joint: Floats,
    prices: Floats,
    budget: Budget,
    given: Sequence[ScheduledShift] | None = None,
) -> tuple[Roster, Solution]:
    """Solve for these weights by scenario and band, and for a `given` schedule if there is one."""
    program = Program()
    roster = Roster(program, layout, bands.count, given)
    shortfall = Shortfall(program, roster, bands.scenarios, bands.likelihood)
    program.minimise(roster.cost(joint.sum(axis=0)) + shortfall.priced(joint, prices))
    return roster, solve_whole(program, budget)
