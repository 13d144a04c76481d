"""Saying why there is no plan."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine import Budget, Linear, out_of_time, solve_whole
from solver.models.global_service_level.base_program import BaseProgram
from solver.models.global_service_level.candidate import Candidate
from solver.models.global_service_level.guardrails import fewest_agents
from solver.problem.faults import SolveError


def check_floors(base: BaseProgram, budget: Budget) -> None:
    """Raise `SolveError` unless a schedule gives what `service.min_agents` and the guardrails ask for."""
    for floor, rule, remedy in (
        (
            fewest_agents(base.outcomes.days.problem),
            "service.min_agents asks for agents in every open interval",
            "lower min_agents",
        ),
        (
            base.floor[base.scheduled_cells],
            "The guardrails ask for more agents than the median day's load",
            "set model.guardrails to false",
        ),
    ):
        if floor.any() and (intervals := np.flatnonzero(_missing(base, floor, budget))).size:
            raise SolveError(
                "infeasible",
                f"{rule}, but {_cause(base, intervals)}. {_more_agents(base)}, or {remedy}.",
            )


def limit_out_of_reach(closest: Candidate | None, bound: float | None, budget: Budget) -> SolveError:
    """`closest` has the least shortfall found, and no plan has less than `bound`."""
    if closest is None:
        return out_of_time()
    base, outcomes = closest.base, closest.base.outcomes
    proven = bound is not None and bound > base.limit
    if not proven and not budget.seconds_left:
        return out_of_time()
    levels = outcomes.true_levels(closest.values[base.workforce.staffing].astype(np.int64))
    missed = np.maximum(base.target - levels, 0) * outcomes.shares[outcomes.day]
    blame = (outcomes.chance * (closest.overall < base.target)) @ missed
    return SolveError(
        "infeasible",
        f"{'No plan keeps' if proven else 'No plan was found that keeps'} model.max_expected_shortfall of "
        f"{base.limit:g}: {_cause(base, np.flatnonzero(blame >= 0.02 * blame.max()))}, and the least "
        f"shortfall found is {closest.shortfall:.4g}. {_more_agents(base)}, lower "
        "service.target, or raise max_expected_shortfall.",
    )


def _missing(base: BaseProgram, floor: Ints, budget: Budget) -> Floats:
    """The fewest agents by which a schedule misses this floor, by interval."""
    program = base.unguarded.copy()
    missing = program.variables(len(floor), whole=True)
    program.rows([(1, base.workforce.on_duty), (1, missing)], lower=floor)
    program.minimise(Linear.of(missing))
    solution = solve_whole(program, budget)
    if solution.objective > 0.5 and (solution.bound or 0) <= 1e-6:
        raise out_of_time()
    return solution.values[missing]


def _more_agents(base: BaseProgram) -> str:
    if base.layout.has_given_schedule:
        return "Add agents to the schedule at those times"
    return "Add shifts for those times, ease the limits"


def _cause(base: BaseProgram, intervals: Ints) -> str:
    layout = base.layout
    if layout.has_given_schedule:
        return f"the schedule has too few agents from {layout.timeline.spans(intervals.tolist())}"
    causes = {
        "no shift is on duty": intervals[~layout.reachable[intervals]],
        "the limits cap staffing": intervals[layout.reachable[intervals]],
    }
    return " and ".join(
        f"{cause} from {layout.timeline.spans(where.tolist())}"
        for cause, where in causes.items()
        if len(where)
    )
