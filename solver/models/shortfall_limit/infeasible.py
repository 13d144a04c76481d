"""Saying why there is no plan."""

import numpy as np

from solver.engine import Budget, solve_linear, solve_whole
from solver.models.blocks.priced_program import Detail, PricedProgram
from solver.models.shortfall_limit.limit import HoursLimit
from solver.problem.faults import SolveError

_CORNERS_PER_CELL = 25


def limit_out_of_reach(limit: HoursLimit, budget: Budget) -> SolveError:
    """Names the intervals that even the plan with the least shortfall leaves short."""
    layout, is_hard = limit.costs.layout, limit.costs.is_hard
    whole = PricedProgram(limit.costs, Detail(_CORNERS_PER_CELL) if is_hard else Detail())
    whole.let_hours_rise()
    whole.program.minimise(whole.shortfall())
    values = (solve_linear if is_hard else solve_whole)(whole.program, budget.with_grace()).values
    least = limit.worst_given(whole.shortfall_by_scenario(values)).shortfall_agent_hours
    short = np.zeros(layout.timeline.intervals)
    for each in whole.shortfalls:
        staffing = values[each.staffing].reshape(each.curves.bands, -1)
        short[each.curves.intervals] = each.curves.at(staffing).sum(axis=0)
    intervals = np.flatnonzero(short > 1e-3 * short.max())
    cause = "the limits cap staffing" if layout.reachable[intervals].any() else "no shift is on duty"
    remedy = "add shifts for those times, or ease the limits"
    if layout.has_given_schedule:
        cause, remedy = "the schedule has too few agents", "or add agents to the schedule at those times"
    return SolveError(
        "infeasible",
        f"The limit of {limit.hours:.6g} agent-hours of shortfall cannot be kept: {cause} from "
        f"{layout.timeline.spans(intervals.tolist())}, which leaves {least:.6g}. Raise "
        f"max_shortfall_agent_hours or max_shortfall_share, {remedy}.",
    )
