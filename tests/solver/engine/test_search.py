import time

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.engine import Budget, InfeasibleError, Linear, Program, solve_whole
from solver.problem import SolveError


def random_program(seed):
    rng = np.random.default_rng(seed)
    matrix, needed, costs = rng.integers(0, 5, (6, 9)), rng.integers(5, 40, 6), rng.uniform(1, 9, 9).round(2)
    program = Program()
    amounts = program.variables(9, upper=20, whole=True)
    program.rows([(matrix, amounts)], lower=needed)
    program.minimise(Linear.of(amounts, costs, constant=7))
    best = milp(costs, constraints=LinearConstraint(matrix, needed), integrality=1, bounds=Bounds(0, 20))
    return program, best.fun + 7


@pytest.mark.parametrize("engine", ["auto", "glop", "highs", "scip", "cp_sat"])
def test_fractional_relaxations_end_whole_and_proven(engine):
    for seed in range(4):
        program, best = random_program(seed)
        solution = solve_whole(program, Budget(time.monotonic() + 60, gap=0, engine=engine))
        assert (solution.objective, solution.bound) == pytest.approx((best, best))
        assert (solution.values == solution.values.round()).all()


def test_an_impossible_program_says_so():
    program, _ = random_program(0)
    program.upper[:] = 0
    with pytest.raises(InfeasibleError):
        solve_whole(program, Budget(time.monotonic() + 60))


def test_without_time_there_is_a_hint_or_no_plan():
    program, _ = random_program(0)
    assert solve_whole(program, Budget(0), hint=np.full(9, 20.0)).bound is None
    with pytest.raises(SolveError, match="time_limit_seconds"):
        solve_whole(program, Budget(0))
