"""Saying why there is no plan."""

import numpy as np

from solver.engine import Budget, solve_whole
from solver.models.blocks.priced_program import Detail, PricedProgram
from solver.models.shortfall_limit.limit import HoursLimit
from solver.problem.faults import SolveError


def limit_out_of_reach(limit: HoursLimit, budget: Budget) -> SolveError:
    """Names the intervals that even the plan with the least shortfall leaves short."""
    layout, whole = limit.costs.layout, PricedProgram(limit.costs, Detail())
    whole.let_hours_rise()
    whole.program.minimise(whole.shortfall())
    values = solve_whole(whole.program, budget.with_grace()).values
    short = np.zeros(layout.timeline.intervals)
    for each in whole.shortfalls:
        staffing = values[each.staffing].reshape(each.curves.bands, -1)
        short[each.curves.intervals] = each.curves.at(staffing).sum(axis=0)
    intervals = np.flatnonzero(short > 1e-3 * short.max())
    cause = "the limits cap staffing" if layout.reachable[intervals].any() else "no shift is on duty"
    return SolveError(
        "infeasible",
        f"The limit of {limit.hours:.6g} agent-hours of shortfall cannot be kept: {cause} from "
        f"{layout.timeline.spans(intervals.tolist())}, which leaves "
        f"{limit.worst_for(whole.read(values)).shortfall_agent_hours:.6g}. Raise max_shortfall_agent_hours "
        "or max_shortfall_share, add shifts for those times, or ease the limits.",
    )
