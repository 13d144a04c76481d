"""The cheapest schedule that meets a requirement: set cover, (2.6) in the thesis.

    minimise    Σ_j c_j x_j
    subject to  n_i ≥ r_i    in every interval, for the requirement r of the mean day

Where no schedule can do that, the fewest agents go missing, and then the least is paid. With an update the
schedule stays the same, and each band's rule is the cheapest change that covers the band's own mean day.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.demand.bands import Bands, bands_for
from solver.demand.generation import certain, mean_day
from solver.demand.scenarios import Scenarios
from solver.engine import Budget, InfeasibleError, Linear, Program, Solution, solve_whole
from solver.models.blocks.layout import Layout
from solver.models.blocks.listing import read_adjustment, read_schedule
from solver.models.blocks.policy import policy_from
from solver.models.blocks.stages import rule_by_rule
from solver.models.blocks.workforce import Workforce
from solver.models.draft import Draft
from solver.problem.result import Caution
from solver.problem.schedule import Adjustment, ScheduledShift, UpdatePolicy
from solver.problem.timeline import Timeline


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    problem = scenarios.problem
    required = mean_day(problem).required[0]
    layout, program = Layout.of(problem, int(required.max())), Program()
    workforce = Workforce(program, layout, changes=False)
    own_time = budget.share(0.7) if problem.update else budget
    # With few distinct shifts it can take all the time to find out whether a full cover exists.
    doubtful = layout.limits.max_distinct_shifts is not None
    solution = _cover(
        program, workforce.staffing, required * layout.reachable, workforce.wages, own_time, doubtful
    )
    schedule, policy = read_schedule(workforce, solution.values), None
    missing = np.maximum(required[0] - solution.values[workforce.on_duty].astype(np.int64), 0)
    warnings = [_uncovered(layout.timeline, missing, solution.bound is not None)] if missing.any() else []
    if problem.update:
        policy, shared = _policy(layout, schedule, bands_for(scenarios), budget.at_least(2))
        warnings += shared
    return Draft(
        scenarios,
        schedule,
        policy,
        lambda expected: expected.wages,
        solution.bound,
        warnings,
        stands_alone=True,
    )


def _policy(
    layout: Layout, schedule: list[ScheduledShift], bands: Bands, budget: Budget
) -> tuple[UpdatePolicy, list[Caution]]:
    calls = bands.joint.T @ bands.scenarios.mean_calls / np.maximum(bands.probabilities, 1e-300)[:, None]
    needed, empty = certain(bands.scenarios.problem, calls).required[:, 0] * layout.reachable, Program()
    workforce = Workforce(empty, layout, given=schedule)
    late, cost = workforce.changeable, workforce.cost(np.ones(1))

    def rule_for(band: int, budget: Budget) -> Adjustment:
        solution = _cover(empty.copy(), workforce.staffing[0, late], needed[band, late], cost, budget)
        return read_adjustment(workforce, solution.values, 0)

    rules, warnings = rule_by_rule(layout, schedule, bands.probabilities, rule_for, budget)
    return policy_from(rules, bands), warnings


def _cover(
    program: Program, staffing: Ints, required: Ints, cost: Linear, budget: Budget, doubtful: bool = False
) -> Solution:
    missing = program.variables(staffing.size, upper=0, whole=True)
    program.rows([(1, staffing.ravel()), (1, missing)], lower=required.ravel())
    program.minimise(cost)
    if not doubtful:
        with suppress(InfeasibleError):
            return solve_whole(program, budget)
    program.upper[missing] = required.ravel()
    program.minimise(Linear.of(missing))
    fewest = solve_whole(program, replace(budget.share(0.5), gap=0))
    program.at_most(program.objective, round(fewest.objective))
    program.minimise(cost)
    cheapest = solve_whole(program, budget, hint=fewest.values)
    is_fewest = round(fewest.objective) <= np.ceil(max(fewest.bound or 0, 0) - 1e-6)
    return cheapest if is_fewest else replace(cheapest, bound=None)


def _uncovered(timeline: Timeline, missing: Ints, proven: bool) -> Caution:
    intervals = np.flatnonzero(missing).tolist()
    counts = ", ".join(f"{missing[each]} at {timeline.label(each)}" for each in intervals[:48])
    return Caution(
        code="uncoverable_intervals",
        detail=f"No schedule {'' if proven else 'that was found in time '}within the catalog and its limits "
        f"covers {timeline.spans(intervals)}. "
        f"Agents missing: {counts}{', and more' if len(intervals) > 48 else ''}. Add shifts that reach these "
        "times, or ease the limits.",
    )
