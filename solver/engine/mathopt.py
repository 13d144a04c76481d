"""One call to an OR-Tools engine, through MathOpt's protocol buffers.

Filling the buffers from arrays is many times faster than building a model term by term. MathOpt is used
rather than `model_builder` because only it returns HiGHS's best plan when time runs out.
"""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from ortools.math_opt import (  # type: ignore[import-untyped]
    callback_pb2,
    model_parameters_pb2,
    model_pb2,
    parameters_pb2,
    result_pb2,
    solution_pb2,
)
from ortools.math_opt.core.python import solver as core  # type: ignore[import-untyped]

from solver.arrays import Floats
from solver.engine.budget import Budget
from solver.engine.program import Program
from solver.problem.limits import MAX_AGENTS

_ENGINES = {
    "glop": parameters_pb2.SOLVER_TYPE_GLOP,
    "cp_sat": parameters_pb2.SOLVER_TYPE_CP_SAT,
    "highs": parameters_pb2.SOLVER_TYPE_HIGHS,
    "scip": parameters_pb2.SOLVER_TYPE_GSCIP,
}
# Above this size the interior-point method beats the simplex method on our programs.
_BARRIER_ROWS = 3_500
_NO_SOLUTION = (
    result_pb2.TERMINATION_REASON_INFEASIBLE,
    result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED,
)


class InfeasibleError(Exception):
    """The program has no solution. The model that built it knows how to say why."""


@dataclass(frozen=True)
class Solution:
    values: Floats
    objective: float
    bound: float | None
    duals: Floats | None = None
    """For a linear program solved to the end: the objective's change per unit of each row's limit."""


def run(
    program: Program,
    engine: str,
    budget: Budget,
    whole: bool,
    hint: Floats | None = None,
    interior: bool | None = None,
) -> Solution | None:
    """The best solution found within the budget, if any.

    `interior` picks HiGHS's interior-point or simplex method for a linear program; by default, its size does.
    """
    if not budget.seconds_left:
        return None
    model, scale = _model(program, whole, all_whole=engine == "cp_sat")
    given = model_parameters_pb2.ModelSolveParametersProto()
    if hint is not None:
        start = given.solution_hints.add().variable_values
        start.ids.extend(range(len(hint)))
        start.values.extend(np.clip(hint, program.lower, program.upper).tolist())
    result = core.solve(
        model,
        _ENGINES[engine],
        parameters_pb2.SolverInitializerProto(),
        _parameters(
            engine, budget, whole, len(program.row_lower) > _BARRIER_ROWS if interior is None else interior
        ),
        given,
        None,
        callback_pb2.CallbackRegistrationProto(),
        None,
        None,
    )
    if result.termination.reason in _NO_SOLUTION:
        raise InfeasibleError
    best = result.solutions[0] if result.solutions else None
    if best is None or best.primal_solution.feasibility_status != solution_pb2.SOLUTION_STATUS_FEASIBLE:
        return None
    values = np.array(best.primal_solution.variable_values.values)
    objective = program.objective.at(values)
    if not whole and result.termination.reason == result_pb2.TERMINATION_REASON_OPTIMAL:
        return Solution(values, objective, objective, np.array(best.dual_solution.dual_values.values) / scale)
    bound = result.termination.objective_bounds.dual_bound / scale
    return Solution(values, objective, bound if whole and np.isfinite(bound) else None)


def _model(program: Program, whole: bool, all_whole: bool) -> tuple[Any, float]:
    model = model_pb2.ModelProto()
    model.variables.ids.extend(range(len(program.lower)))
    model.variables.lower_bounds.extend(program.lower.tolist())
    # HiGHS's presolve has cut off the optimum of a program whose whole variables had no upper limit.
    upper = np.where(program.whole & whole & np.isinf(program.upper), MAX_AGENTS, program.upper)
    model.variables.upper_bounds.extend(upper.tolist())
    model.variables.integers.extend(((program.whole & whole) | all_whole).tolist())
    costs = program.costs()
    priced = np.flatnonzero(costs)
    # The engines' tolerances are absolute, and money has no unit: bring the largest cost near a thousand.
    scale = 2.0 ** np.round(np.log2(1000 / np.abs(costs).max())) if len(priced) else 1.0
    model.objective.offset = program.objective.constant * scale
    model.objective.linear_coefficients.ids.extend(priced.tolist())
    model.objective.linear_coefficients.values.extend((costs[priced] * scale).tolist())
    model.linear_constraints.ids.extend(range(len(program.row_lower)))
    model.linear_constraints.lower_bounds.extend(program.row_lower.tolist())
    model.linear_constraints.upper_bounds.extend(program.row_upper.tolist())
    matrix = program.matrix().tocoo()
    model.linear_constraint_matrix.row_ids.extend(matrix.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(matrix.col.tolist())
    model.linear_constraint_matrix.coefficients.extend(matrix.data.tolist())
    return model, float(scale)


def _parameters(engine: str, budget: Budget, whole: bool, interior: bool) -> Any:
    parameters = parameters_pb2.SolveParametersProto(enable_output=False, random_seed=budget.seed)
    parameters.time_limit.FromTimedelta(timedelta(seconds=max(budget.seconds_left, 0.001)))
    if whole:
        parameters.relative_gap_tolerance = budget.gap
    elif engine == "glop":
        parameters.lp_algorithm = parameters_pb2.LP_ALGORITHM_DUAL_SIMPLEX
    elif engine == "highs" and interior:
        parameters.lp_algorithm = parameters_pb2.LP_ALGORITHM_BARRIER
    if engine == "cp_sat":
        parameters.threads = 8  # Fewer leave out the search strategies that use the relaxation.
    return parameters
