"""The least cost on the worst day: (4.8) in the thesis, or (4.43)-(4.56) and (4.63) with an update.

    minimise  max_k [ Σ_j c_j x_j + Σ_r (d_r y_kr − r_r z_kr) + Σ_i u_i (r_i(θ_k) − n_ki)⁺ ]

The range of busyness is cut into pieces with upper ends θ_k. An estimate picks the piece that holds it plus
its possible error, so the true busyness is at most θ_k. The requirement rises with busyness, which makes the
last piece the worst (Theorem 4.2). That leaves the other rules free, so among the plans with the best worst
case a second solve takes the one that is cheapest in the other pieces.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, floats
from solver.demand.bands import Bands, Likelihood
from solver.demand.distributions import Outcomes
from solver.demand.generation import at_busyness
from solver.demand.scenarios import Scenarios
from solver.engine import Budget, InfeasibleError, solve_whole
from solver.evaluation.prices import Prices
from solver.models.blocks.correction import Change
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions, Layout
from solver.models.blocks.listing import Listing
from solver.models.blocks.policy import policy_from
from solver.models.blocks.priced_program import Detail, PricedProgram
from solver.models.draft import Draft
from solver.models.search.own_breaks import with_own_breaks_placed
from solver.models.search.priced import least_costs
from solver.models.search.rules import Care, with_rules
from solver.problem.models import WorstCase
from solver.problem.problem import Problem
from solver.problem.result import Caution
from solver.problem.schedule import Adjustment, LinearRule


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    problem, model = scenarios.problem, scenarios.problem.model
    assert isinstance(model, WorstCase)
    ends = np.unique(np.linspace(model.busyness_min, model.busyness_max, model.pieces + 1))
    ends = ends if problem.update else ends[-1:]
    worst_day = _days_at(problem, ends[-1:])
    layout = Layout.of(problem, int(worst_day.required.max()))
    at_worst = _costs(layout, worst_day)
    worst = least_costs(at_worst, budget.share(0.7) if len(ends) > 1 else budget)
    plan = worst.best
    if len(ends) > 1:
        plan = _cheapest_elsewhere(_costs(layout, _days_at(problem, ends)), plan, worst.cost, budget)
    objective = at_worst.total(
        Decisions(plan.schedule, {day: rules[-1:] for day, rules in plan.changes.items()})
    )

    edges = np.round(ends[1:-1] - model.estimate_error, 10)
    edges = edges[edges > 0]  # No estimate picks a piece that ends below the error.
    listing, policies = Listing(layout, plan.schedule), []
    for correction, changes in plan.changes.items():
        rules = [listing.adjustment(correction, change) for change in changes]
        policy = policy_from(rules[-len(edges) - 1 :], Bands(scenarios, edges, correction.update))
        lines = _linear_rules(ends, rules, layout.on_duty(plan.schedule))
        policies.append(policy.model_copy(update={"linear_rules": lines}))
    return Draft(scenarios, listing.entries(), policies, lambda _: objective, worst.bound, _cautions(problem))


def _days_at(problem: Problem, busyness: Floats) -> Scenarios:
    return at_busyness(problem, Outcomes(busyness, np.full(len(busyness), 1 / len(busyness))))


def _costs(layout: Layout, days: Scenarios) -> Costs:
    """Each of the days has a rule of its own."""
    own_rule = Likelihood(np.eye(len(days.probabilities)))
    return Costs.of(layout, days, Prices.of(days.problem).understaffing, [own_rule] * len(layout.corrections))


def _cheapest_elsewhere(costs: Costs, worst: Decisions, worst_cost: float, budget: Budget) -> Decisions:
    """Rules for the other pieces and, where that is within reach, the schedule that suits them best."""
    pieces, layout = len(costs.weights), costs.layout
    plan = Decisions(worst.schedule, {day: [rules[0]] * pieces for day, rules in worst.changes.items()})
    if not costs.is_hard:
        whole, last = PricedProgram(costs, Detail()), np.eye(pieces)[-1]
        whole.program.at_most(whole.pay(last) + whole.shortfall(last), worst_cost + 1e-11 * abs(worst_cost))
        whole.let_hours_rise()
        with suppress(InfeasibleError):  # Rounding can put the best worst case itself out of reach.
            plan = whole.read(solve_whole(whole.program, budget.share(0.7), whole.values_of(plan)).values)
            plan = with_own_breaks_placed(layout, plan, costs.unchanged, budget)
    care = Care.full(layout, costs.is_hard)
    care = care if len(layout.pools.slot_pool) or costs.is_hard else replace(care, most_bands=0)
    chosen = with_rules(costs, plan.schedule, care, budget, plan)
    changes = {}
    for day, rules in chosen.changes.items():
        before = plan.changes[day][-1]
        now_cost, before_cost = costs.by_day[day].of_changes([rules[-1], before])[:, -1]
        changes[day] = rules if now_cost <= before_cost else _ending_with(before, rules)
    return Decisions(plan.schedule, changes)


def _ending_with(last: Change, rules: Sequence[Change]) -> list[Change]:
    """The worst case may not be traded for a tidier rule. No other piece gets more agent-hours than it."""
    return [*(rule if rule.staffing.sum() <= last.staffing.sum() else last for rule in rules[:-1]), last]


def _linear_rules(ends: Floats, changes: list[Adjustment], scheduled: Ints) -> list[LinearRule]:
    """(4.30): in each piece, the line between the changes at its two ends."""
    change = floats([each.agents_per_interval for each in changes]) - scheduled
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
