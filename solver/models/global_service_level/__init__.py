"""A service level over the whole forecast: chapter 6 of the thesis."""

from solver.demand.scenarios import Scenarios
from solver.engine import Budget
from solver.models.draft import Draft
from solver.problem.faults import SolveError


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    raise SolveError("not_implemented", "global_service_level is not built yet.")
