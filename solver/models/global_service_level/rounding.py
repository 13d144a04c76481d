"""From a plan with split agents to one with whole agents: the workforce's values, if found."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, round_up
from solver.engine import Budget, InfeasibleError, Program, solve_whole
from solver.models.global_service_level.base_program import Setting
from solver.models.global_service_level.descent import Point
from solver.problem.faults import SolveError

# The gap that is good enough grows with the program.
_GAP_PER_ROW, _WIDEST_GAP = 5e-7, 5e-3


def covered(setting: Setting, point: Point, budget: Budget) -> Floats | None:
    """The cheapest cover of the staffing rounded up: quick, and a little wasteful."""
    cover = setting.program.copy()
    cover.lower[setting.cells] = round_up(point.staffing - 1e-6)
    cover.minimise(setting.cost)
    return _solved(setting, cover, replace(budget, gap=1))


def rounded(setting: Setting, point: Point, budget: Budget, nearby: bool = True) -> Floats | None:
    """The best rounding if `nearby` and there is one, else any whole solution of the point's program."""
    program, found = point.program, None
    if nearby:
        box, values = program.copy(), point.values[program.whole]
        box.lower[program.whole], box.upper[program.whole] = np.floor(values + 1e-6), np.ceil(values - 1e-6)
        found = _solved(setting, box, budget.share(0.8))
    return _solved(setting, program, budget) if found is None else found


def is_close(point: Point, values: Floats, setting: Setting, budget: Budget) -> bool:
    """Whether no rounding of the point is worth looking for after this one."""
    return setting.cost.at(values) <= point.merit * (1 + _gap(point.program, budget))


def _gap(program: Program, budget: Budget) -> float:
    return min(max(budget.gap / 4, _GAP_PER_ROW * len(program.row_lower)), _WIDEST_GAP)


def _solved(setting: Setting, program: Program, budget: Budget) -> Floats | None:
    with suppress(InfeasibleError, SolveError):
        return solve_whole(program, replace(budget, gap=_gap(program, budget))).values[
            : len(setting.program.lower)
        ]
    return None
