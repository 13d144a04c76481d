"""From a program to whole agents, with a proven bound."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.engine.budget import Budget
from solver.engine.diving import WHOLE_WITHIN, dive, split_variables
from solver.engine.mathopt import InfeasibleError, Solution, run
from solver.engine.program import Program
from solver.problem.faults import SolveError

# Whether a dive always rounds up, the share that it rounds in a step, and its part of the time left.
_DIVES = ((True, 0.1, 0.8), (True, 0.02, 0.25), (False, 0.03, 0.25))
# GLOP starts faster, and HiGHS scales better.
_GLOP_ROWS = 1_000
_LEAN_GLOP_ROWS, _LEAN_GLOP_VARIABLES = 3_500, 20_000


def solve_linear(program: Program, budget: Budget) -> Solution:
    """Solve the relaxation, in which agents may be split."""
    return _found(run(program, _linear_engine(program, budget), budget, whole=False))


def solve_whole(program: Program, budget: Budget, hint: Floats | None = None) -> Solution:
    """Solve in whole numbers. `hint` is a known solution, which the answer is at least as good as.

    The relaxation is usually whole already (Theorem 4.1), but breaks and limits void that theorem, so this
    is checked. Next come quick ways to round the relaxation, and only then a full search.
    """
    best = None if hint is None else Solution(hint, program.objective.at(hint), None)
    engine = budget.engine if budget.engine in ("cp_sat", "scip") else "highs"
    began = time.monotonic()
    relaxed = (
        run(program, _linear_engine(program, budget), budget, whole=False) if engine == "highs" else None
    )
    linear_seconds = time.monotonic() - began
    for rounded in _roundings(program, relaxed, budget) if relaxed else ():
        best = _better(best, rounded)
        if relaxed and best and budget.proves(best.objective, relaxed.bound):
            best = replace(best, bound=relaxed.bound)
            break
    else:
        # A search begins with the relaxation again, and HiGHS overruns a limit that ends before that is done.
        searched = None
        if budget.seconds_left > 3 * linear_seconds or (
            best is None and budget.seconds_left > linear_seconds
        ):
            searched = run(program, engine, budget, whole=True, hint=best.values if best else None)
        bounds = [each.bound for each in (relaxed, searched) if each and each.bound is not None]
        best = replace(_found(_better(best, searched)), bound=max(bounds, default=None))
    return replace(best, values=np.where(program.whole, np.round(best.values), best.values))


def prove(program: Program, known: Floats, budget: Budget) -> Solution | None:
    """A solution that is probably the best, or a better one, with a bound. None if there was no time."""
    engine = "scip" if budget.engine == "scip" else "highs"
    return run(program, engine, budget, whole=True, hint=known, only_prove=True)


def _roundings(program: Program, relaxed: Solution, budget: Budget) -> Iterator[Solution | None]:
    if not len(split_variables(program, relaxed.values)):
        yield relaxed
        return
    yield _best_rounding(program, relaxed, budget.share(0.25))
    for always_up, share, part in _DIVES:
        yield dive(program, relaxed, budget.share(part), always_up, share)


def _linear_engine(program: Program, budget: Budget) -> str:
    lean = program.lean and len(program.lower) <= _LEAN_GLOP_VARIABLES
    small = len(program.row_lower) <= (_LEAN_GLOP_ROWS if lean else _GLOP_ROWS)
    return "glop" if budget.engine == "glop" or (budget.engine != "highs" and small) else "highs"


def _best_rounding(program: Program, relaxed: Solution, budget: Budget) -> Solution | None:
    box, values = program.copy(), relaxed.values[program.whole]
    box.lower[program.whole] = np.floor(values + WHOLE_WITHIN)
    box.upper[program.whole] = np.ceil(values - WHOLE_WITHIN)
    try:
        return run(box, "highs", replace(budget, gap=budget.gap / 2), whole=True)
    except InfeasibleError:
        return None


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
