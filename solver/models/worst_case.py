"""The least cost on the worst day: (4.8) in the thesis, or (4.43)-(4.56) and (4.63) with an update.

    minimise  max_k [ Σ_j c_j x_j + Σ_r (d_r y_kr − r_r z_kr) + Σ_i u_i (r_i(θ_k) − n_ki)⁺ ]

The range of busyness is cut into pieces with upper ends θ_k. An estimate picks the piece that holds it plus
its possible error, so the true busyness is at most θ_k. The requirement rises with busyness, which makes the
last piece the worst (Theorem 4.2). That leaves the other rules free, so among the plans with the best worst
case a second solve takes the one that is cheapest in the other pieces.
"""

from functools import partial

import numpy as np

from solver.arrays import Floats, floats, ints
from solver.demand.bands import Bands
from solver.demand.distributions import Outcomes
from solver.demand.generation import at_busyness
from solver.demand.scenarios import Scenarios
from solver.engine import Budget, InfeasibleError, Linear, Program, solve_whole
from solver.evaluation.expected import shortfall_by_scenario
from solver.evaluation.plan import Plan
from solver.evaluation.prices import Prices
from solver.models.blocks.layout import Layout
from solver.models.blocks.listing import read_adjustment, read_schedule
from solver.models.blocks.policy import policy_from
from solver.models.blocks.shortfall import Shortfall
from solver.models.blocks.stages import rule_by_rule
from solver.models.blocks.workforce import Workforce
from solver.models.draft import Draft
from solver.problem.faults import SolveError
from solver.problem.models import WorstCase
from solver.problem.problem import Problem
from solver.problem.result import Caution
from solver.problem.schedule import Adjustment, LinearRule, ScheduledShift


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    problem, model = scenarios.problem, scenarios.problem.model
    assert isinstance(model, WorstCase)
    ends = np.unique(np.linspace(model.busyness_min, model.busyness_max, model.pieces + 1))
    ends = ends if problem.update else ends[-1:]
    days, prices = _days_at(problem, ends), Prices.of(problem).understaffing
    layout = Layout.of(problem, int(days.required.max()))

    program, workforce, (cost,) = _program(layout, _days_at(problem, ends[-1:]), prices)
    program.minimise(cost)
    worst = solve_whole(program, budget.share(0.5) if len(ends) > 1 else budget)
    schedule, changes = read_schedule(workforce, worst.values), [read_adjustment(workforce, worst.values, 0)]
    policy, warnings = None, _cautions(problem)
    if len(ends) > 1:
        try:
            schedule, changes = _cheapest_elsewhere(layout, days, prices, worst.objective, budget.share(0.6))
        except (SolveError, InfeasibleError):  # Rounding can put the best worst case itself out of reach.
            rule_for = partial(_cheapest_rule, layout, days, prices, schedule)
            # Busier pieces go first, so that a piece left without a rule takes one that is safe for it.
            order, known = floats(range(1, len(ends) + 1)), {len(ends) - 1: changes[0]}
            changes, shared = rule_by_rule(layout, schedule, order, rule_for, budget.at_least(2), known)
            warnings += shared

    plan = Plan.of(layout.timeline, schedule, None)
    staffing = np.array([change.agents_per_interval for change in changes])
    costs = shortfall_by_scenario(days, np.eye(len(ends)), staffing, prices) + plan.wages
    objective = float((costs + [change.update_cost for change in changes]).max())
    if problem.update:
        edges = np.round(ends[1:-1] - model.estimate_error, 10)
        edges = edges[edges > 0]  # No estimate picks a piece that ends below the error.
        policy = policy_from(changes[-len(edges) - 1 :], Bands(scenarios, edges))
        policy = policy.model_copy(update={"linear_rules": _linear_rules(ends, changes, plan)})
    return Draft(scenarios, schedule, policy, lambda _: objective, worst.bound, warnings)


def _days_at(problem: Problem, busyness: Floats) -> Scenarios:
    return at_busyness(problem, Outcomes(busyness, np.full(len(busyness), 1 / len(busyness))))


def _program(
    layout: Layout, days: Scenarios, prices: Floats, given: list[ScheduledShift] | None = None
) -> tuple[Program, Workforce, list[Linear]]:
    """A rule for each day, and each day's total cost."""
    program, own_rule = Program(), np.eye(len(days.probabilities))
    workforce = Workforce(program, layout, len(own_rule), given)
    shortfall = Shortfall(program, workforce, days, own_rule)
    return (
        program,
        workforce,
        [workforce.cost(day) + shortfall.priced(np.diag(day), prices) for day in own_rule],
    )


def _cheapest_elsewhere(
    layout: Layout, days: Scenarios, prices: Floats, worst: float, budget: Budget
) -> tuple[list[ScheduledShift], list[Adjustment]]:
    program, workforce, costs = _program(layout, days, prices)
    program.at_most(costs[-1], worst + 1e-11 * abs(worst))
    program.minimise(sum(costs[1:], costs[0]))
    values = solve_whole(program, budget).values
    return read_schedule(workforce, values), [
        read_adjustment(workforce, values, each) for each in range(len(costs))
    ]


def _cheapest_rule(
    layout: Layout, days: Scenarios, prices: Floats, given: list[ScheduledShift], day: int, budget: Budget
) -> Adjustment:
    program, workforce, (cost,) = _program(layout, days.subset(ints([day]), floats([1])), prices, given)
    program.minimise(cost)
    return read_adjustment(workforce, solve_whole(program, budget).values, 0)


def _linear_rules(ends: Floats, changes: list[Adjustment], plan: Plan) -> list[LinearRule]:
    """(4.30): in each piece, the line between the changes at its two ends."""
    change = floats([each.agents_per_interval for each in changes]) - plan.scheduled
    if len(ends) == 1:
        ends, change = np.repeat(ends, 2), np.repeat(change, 2, axis=0)
    slopes = np.diff(change, axis=0) / np.maximum(np.diff(ends), 1e-12)[:, None]
    return [
        LinearRule(
            busyness_from=ends[piece],
            busyness_to=ends[piece + 1],
            intercept=(change[piece] - slope * ends[piece]).tolist(),
            slope=slope.tolist(),
        )
        for piece, slope in enumerate(slopes)
    ]


def _cautions(problem: Problem) -> list[Caution]:
    forecast = problem.forecast
    if not (
        forecast.has_error_factors or forecast.scenarios or (problem.update and forecast.persistence < 1)
    ):
        return []
    detail = (
        "The worst case is taken over whole days that are busier or quieter by one factor. The forecast also "
        "lets parts of the day differ; `expected` counts that, and the objective does not."
    )
    return [Caution(code="worst_case_of_one_profile", detail=detail)]
