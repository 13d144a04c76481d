"""The cheapest schedule that meets a requirement: set cover, (2.6) in the thesis.

    minimise    Σ_j c_j x_j
    subject to  n_i ≥ r_i    in every interval, for the requirement r of the mean day

Where no schedule can do that, the fewest agents go missing, and then the least is paid. With an update the
schedule stays the same, and each band's rule is the cheapest change that covers the band's own mean day.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.demand.bands import bands_for
from solver.demand.generation import certain, mean_day
from solver.demand.scenarios import Scenarios
from solver.engine import Budget, InfeasibleError, Linear, Program, Solution, solve_whole
from solver.models.draft import Draft
from solver.models.parts.layout import Layout
from solver.models.parts.listing import read_schedule
from solver.models.parts.policy import read_policy
from solver.models.parts.roster import Roster
from solver.problem.result import Caution
from solver.problem.timeline import Timeline


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    problem = scenarios.problem
    required = mean_day(problem).required[0]
    layout, program = Layout.of(problem, int(required.max())), Program()
    roster = Roster(program, layout, changes=False)
    solution = _cover(program, roster.staffing, required * layout.reachable, roster.wages, budget)
    schedule, policy = read_schedule(roster, solution.values), None
    missing = np.maximum(required[0] - solution.values[roster.on_duty].astype(np.int64), 0)

    if problem.update:
        bands, program = bands_for(scenarios), Program()
        calls = bands.joint.T @ scenarios.mean_calls / np.maximum(bands.probabilities, 1e-300)[:, None]
        roster = Roster(program, layout, bands.count, given=schedule)
        late = roster.changeable
        needed = (certain(problem, calls).required[:, 0] * layout.reachable)[:, late]
        cost = roster.cost(np.ones(bands.count))
        changes = _cover(program, roster.staffing[:, late], needed, cost, budget.at_least(5))
        policy = read_policy(roster, changes.values, bands)
    warnings = [_uncovered(layout.timeline, missing)] if missing.any() else []
    return Draft(scenarios, schedule, policy, lambda expected: expected.wages, solution.bound, warnings)


def _cover(program: Program, staffing: Ints, required: Ints, cost: Linear, budget: Budget) -> Solution:
    missing = program.variables(staffing.size, upper=0, whole=True)
    program.rows([(1, staffing.ravel()), (1, missing)], lower=required.ravel())
    program.minimise(cost)
    try:
        return solve_whole(program, budget)
    except InfeasibleError:
        program.upper[missing] = required.ravel()
    program.minimise(Linear.of(missing))
    fewest = solve_whole(program, replace(budget.share(0.5), gap=0))
    program.at_most(program.objective, round(fewest.objective))
    program.minimise(cost)
    cheapest = solve_whole(program, budget, hint=fewest.values)
    return cheapest if budget.proves(fewest.objective, fewest.bound) else replace(cheapest, bound=None)


def _uncovered(timeline: Timeline, missing: Ints) -> Caution:
    intervals = np.flatnonzero(missing).tolist()
    counts = ", ".join(f"{missing[each]} at {timeline.label(each)}" for each in intervals[:48])
    return Caution(
        code="uncoverable_intervals",
        detail=f"No schedule within the catalog and its limits covers {timeline.spans(intervals)}. Agents "
        f"missing: {counts}{', and more' if len(intervals) > 48 else ''}. Add shifts that reach these "
        "times, or ease the limits.",
    )
