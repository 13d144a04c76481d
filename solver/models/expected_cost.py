"""The least expected cost: (4.7) in the thesis, or (4.62) without an update.

    minimise  Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr) + Σ_l Σ_k P(l, k) Σ_i u_i (r_li − n_ki)⁺

for scenarios l with requirements r_li, and bands k of the busyness estimated at the update.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Floats, floats
from solver.demand.bands import Bands, bands_for
from solver.demand.scenarios import Scenarios
from solver.engine import Budget, Program, Solution, solve_whole
from solver.evaluation.expected import mean_shortfall
from solver.evaluation.plan import Plan
from solver.evaluation.prices import Prices
from solver.models.blocks.layout import Layout
from solver.models.blocks.listing import read_adjustment, read_schedule
from solver.models.blocks.policy import UNREACHED, policy_from, read_policy
from solver.models.blocks.shortfall import Shortfall
from solver.models.blocks.stages import rule_by_rule, with_a_rough_plan
from solver.models.blocks.workforce import Workforce
from solver.models.draft import Draft
from solver.problem.faults import SolveError
from solver.problem.result import Caution, Expected
from solver.problem.schedule import Adjustment, ScheduledShift

# The rule of a rarer band moves the expected cost by less than the gap, so it could be anything.
_RARE = 1e-4
_IN_STAGES = Caution(
    code="planned_in_stages",
    detail="The schedule was made as if there were no update, and the rules for it afterwards, as time "
    "allowed no better plan. Ask for fewer update.bands, or raise solver.time_limit_seconds.",
)


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    layout, bands = Layout.of(scenarios.problem, int(scenarios.required.max())), bands_for(scenarios)
    prices = Prices.of(scenarios.problem).understaffing
    whole, rough = (partial(each, layout, bands, prices) for each in (_at_once, _in_stages))
    return with_a_rough_plan(layout, bands.count, whole, rough, budget)


def _at_once(layout: Layout, bands: Bands, prices: Floats, budget: Budget) -> tuple[Draft, float]:
    workforce, solution = least_cost(layout, bands, bands.joint, prices, budget)
    schedule, values = read_schedule(workforce, solution.values), solution.values
    reached = bands.probabilities[bands.probabilities > UNREACHED]
    if reached.min() < _RARE and budget.seconds_left > 1:
        with suppress(SolveError):
            settled, changes = least_cost(
                layout, bands, _given_band(bands), prices, budget.at_least(5), schedule
            )
            if changes.objective <= (changes.bound or -np.inf) + 1e-7 * abs(changes.objective):
                workforce, values = settled, changes.values
    policy = read_policy(workforce, values, bands)
    return Draft(bands.scenarios, schedule, policy, _total_cost, solution.bound), solution.objective


def _in_stages(layout: Layout, bands: Bands, prices: Floats, budget: Budget) -> tuple[Draft, float]:
    """The best schedule without an update, and then each band's best rule for it."""
    always, given_band = Bands(bands.scenarios, floats([])), _given_band(bands)
    static, solution = least_cost(
        replace(layout, update=None), always, always.joint, prices, budget.share(0.7)
    )
    schedule, program = read_schedule(static, solution.values), Program()
    workforce = Workforce(program, layout, given=schedule)
    shortfall = Shortfall(program, workforce, bands.scenarios, always.likelihood, only=workforce.changeable)

    def rule_for(band: int, budget: Budget) -> Adjustment:
        program.minimise(workforce.cost(np.ones(1)) + shortfall.priced(given_band[:, [band]], prices))
        return read_adjustment(workforce, solve_whole(program, budget).values, 0)

    # The gap is one on the whole forecast's cost, of which a rule moves only a small part.
    closer = replace(budget, gap=budget.gap / layout.timeline.days)
    rules, warnings = rule_by_rule(layout, schedule, bands.probabilities, rule_for, closer)
    policy = policy_from(rules, bands)
    plan = Plan.of(layout.timeline, schedule, policy)
    cost = (
        plan.wages
        + bands.probabilities @ plan.update_costs
        + mean_shortfall(bands, plan.staffing)[0] @ prices
    )
    warnings = [_IN_STAGES, *warnings]
    return Draft(bands.scenarios, schedule, policy, _total_cost, None, warnings, stands_alone=True), float(
        cost
    )


def _given_band(bands: Bands) -> Floats:
    return floats(bands.joint / np.maximum(bands.probabilities, UNREACHED))


def _total_cost(expected: Expected) -> float:
    return expected.total_cost


def least_cost(
    layout: Layout,
    bands: Bands,
    joint: Floats,
    prices: Floats,
    budget: Budget,
    given: Sequence[ScheduledShift] | None = None,
) -> tuple[Workforce, Solution]:
    """Solve for these weights by scenario and band, and for a `given` schedule if there is one."""
    program = Program(lean=layout.is_plain)
    workforce = Workforce(program, layout, bands.count, given)
    shortfall = Shortfall(program, workforce, bands.scenarios, bands.likelihood)
    program.minimise(workforce.cost(joint.sum(axis=0)) + shortfall.priced(joint, prices))
    return workforce, solve_whole(program, budget)
