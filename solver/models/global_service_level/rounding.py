"""From a plan with split agents to one with whole agents."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, round_up
from solver.engine import Budget, InfeasibleError, solve_whole
from solver.models.global_service_level.descent import Point
from solver.models.global_service_level.setting import Setting
from solver.problem.faults import SolveError

_GAP = 1e-3
_SECONDS_TO_COVER = 0.3


def rounded(setting: Setting, point: Point, budget: Budget, nearby: bool = True) -> Floats | None:
    """The values of the roster's variables: the best rounding, else any whole solution of the point's
    program, else the cheapest cover of its staffing rounded up."""
    program, budget = point.program, replace(budget, gap=float(np.clip(budget.gap / 4, _GAP, 5 * _GAP)))
    box, values = program.copy(), point.values[program.whole]
    box.lower[program.whole], box.upper[program.whole] = np.floor(values + 1e-6), np.ceil(values - 1e-6)
    cover = setting.program.copy()
    cover.lower[setting.cells] = round_up(point.staffing - 1e-6)
    cover.minimise(setting.cost)
    for attempt in (box, program, cover) if nearby else (program,):
        with suppress(InfeasibleError, SolveError):
            time = budget.at_least(_SECONDS_TO_COVER) if attempt is cover else budget.share(0.7)
            return solve_whole(attempt, time).values[: len(cover.lower)]
    return None
