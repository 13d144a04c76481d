"""Sparse linear and integer programs. Only this package imports OR-Tools."""

from solver.engine.budget import Budget
from solver.engine.mathopt import InfeasibleError, Solution
from solver.engine.program import Linear, Program
from solver.engine.search import Search, out_of_time, prove, solve_linear, solve_whole

__all__ = [
    "Budget",
    "InfeasibleError",
    "Linear",
    "Program",
    "Search",
    "Solution",
    "out_of_time",
    "prove",
    "solve_linear",
    "solve_whole",
]
