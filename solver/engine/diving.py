"""Whole agents from a fractional relaxation, by rounding a few at a time and solving again.

Breaks make relaxations fractional, and the engines' own searches then can take minutes to find a fair plan.
A dive usually comes within a few tenths of a percent of the bound, in a fraction of a second.
"""

import time

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.engine.budget import Budget
from solver.engine.mathopt import InfeasibleError, Relaxation, Solution
from solver.engine.program import Program

WHOLE_WITHIN = 1e-6
# A dive takes about this × log(split variables) ÷ share steps, as each step splits some others.
_STEPS_PER_SHARE = 3


def split_variables(program: Program, values: Floats) -> Ints:
    """The variables that should be whole and are not."""
    return ints(np.flatnonzero(program.whole & (np.abs(values - np.round(values)) > WHOLE_WITHIN)))


def dive(
    program: Program, relaxed: Solution, budget: Budget, always_up: bool, share: float
) -> Solution | None:
    """Round this `share` of the split variables in each step, leading ones and nearly whole ones first.

    The share grows when, at the pace so far, time would run out before the dive ends.
    """
    relaxation, lower, upper = Relaxation(program, relaxed), program.lower, program.upper
    solution: Solution | None = relaxed
    began, steps = time.monotonic(), 0
    while solution and len(split := split_variables(program, solution.values)):
        if not (seconds_left := budget.seconds_left):
            return None
        pace, steps = (time.monotonic() - began) / max(steps, 2), steps + 1
        hurried = min(_STEPS_PER_SHARE * np.log1p(len(split)) * pace / seconds_left, 0.5)
        split = leading if len(leading := np.intersect1d(split, program.leading)) else split
        values, parts = solution.values, solution.values % 1
        up = (parts >= 0.5) | always_up
        order = split[np.argsort(np.where(up, 1 - parts, parts)[split])]
        count = max(int(len(order) * max(share, hurried)), 1)
        # If nothing is feasible then, round fewer, and at last one the other way.
        tries = [(order[:size], up) for size in dict.fromkeys((count, count // 4 or 1, 1))] + [
            (order[:1], ~up)
        ]
        for chosen, raised in tries:
            bounds = lower.copy(), upper.copy()
            bounds[0][chosen] = np.where(raised[chosen], np.ceil(values[chosen]), lower[chosen])
            bounds[1][chosen] = np.where(raised[chosen], upper[chosen], np.floor(values[chosen]))
            try:
                solution = relaxation.within(*bounds, budget)
            except InfeasibleError:
                continue
            lower, upper = bounds
            break
        else:
            return None
    return solution
