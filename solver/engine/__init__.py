"""Sparse linear and integer programs. Only this package imports OR-Tools."""

from solver.engine.budget import Budget
from solver.engine.program import Linear, Program
from solver.engine.search import InfeasibleError, Solution, solve_linear, solve_whole

__all__ = ["Budget", "InfeasibleError", "Linear", "Program", "Solution", "solve_linear", "solve_whole"]
