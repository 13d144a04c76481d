"""From a program to whole agents, with a proven bound."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.engine.budget import Budget
from solver.engine.mathopt import InfeasibleError, Solution, run
from solver.engine.program import Program
from solver.problem.faults import SolveError

_WHOLE_WITHIN = 1e-6
# GLOP starts faster, and HiGHS scales better.
_GLOP_ROWS = 1_000


def solve_linear(program: Program, budget: Budget) -> Solution:
    """Solve the relaxation, in which agents may be split."""
    return _found(run(program, _linear_engine(program, budget), budget, whole=False))


def solve_whole(program: Program, budget: Budget, hint: Floats | None = None) -> Solution:
    """Solve in whole numbers. `hint` is a known solution, which the answer is at least as good as.

    The relaxation is usually whole already (Theorem 4.1), but breaks and limits void that theorem, so this
    is checked. Next comes a search among the roundings of the relaxation, and only then a full one.
    """
    best = None if hint is None else Solution(hint, program.objective.at(hint), None)
    engine = budget.engine if budget.engine in ("cp_sat", "scip") else "highs"
    relaxed = None
    if engine == "highs":
        relaxed = run(program, _linear_engine(program, budget), budget, whole=False)
    if relaxed is not None:
        values = relaxed.values[program.whole]
        if np.abs(values - np.round(values)).max(initial=0) <= _WHOLE_WITHIN:
            best = _better(best, relaxed)
        else:
            best = _better(best, _best_rounding(program, relaxed, budget.share(0.5)))
        if (
            len(program.leading)
            and len(program.row_lower) > _GLOP_ROWS
            and not _proven(best, relaxed, budget)
        ):
            best = _better(best, _after_rounding_the_lead(program, relaxed, budget.share(0.5)))
        best = best and replace(best, bound=relaxed.bound)
    if best is None or not budget.proves(best.objective, best.bound):
        searched = run(program, engine, budget, whole=True, hint=best.values if best else None)
        bounds = [each.bound for each in (relaxed, searched) if each and each.bound is not None]
        best = replace(_found(_better(best, searched)), bound=max(bounds, default=None))
    return replace(best, values=np.where(program.whole, np.round(best.values), best.values))


def _linear_engine(program: Program, budget: Budget) -> str:
    small = len(program.row_lower) <= _GLOP_ROWS
    return "glop" if budget.engine == "glop" or (budget.engine != "highs" and small) else "highs"


def _best_rounding(program: Program, relaxed: Solution, budget: Budget) -> Solution | None:
    box, values = program.copy(), relaxed.values[program.whole]
    box.lower[program.whole] = np.floor(values + _WHOLE_WITHIN)
    box.upper[program.whole] = np.ceil(values - _WHOLE_WITHIN)
    try:
        return run(box, "highs", replace(budget, gap=budget.gap / 2), whole=True)
    except InfeasibleError:
        return None


def _after_rounding_the_lead(program: Program, relaxed: Solution, budget: Budget) -> Solution | None:
    """Round the leading variables, carrying each remainder on to the next, and solve for the others."""
    rest = program.copy()
    rest.fix(program.leading, np.diff(np.floor(np.cumsum(relaxed.values[program.leading]) + 0.5), prepend=0))
    rest.leading = program.leading[:0]
    try:
        return solve_whole(rest, replace(budget, gap=max(budget.gap / 4, 1e-3)))
    except (InfeasibleError, SolveError):
        return None


def _proven(best: Solution | None, relaxed: Solution, budget: Budget) -> bool:
    return best is not None and budget.proves(best.objective, relaxed.bound)


def _better(first: Solution | None, second: Solution | None) -> Solution | None:
    return min(filter(None, (second, first)), key=lambda solution: solution.objective, default=None)


def _found(solution: Solution | None) -> Solution:
    if solution is None:
        raise out_of_time()
    return solution


def out_of_time() -> SolveError:
    return SolveError(
        "time_limit",
        "No plan was found within the time limit. Raise solver.time_limit_seconds, or use fewer shifts, "
        "scenarios or bands.",
    )
