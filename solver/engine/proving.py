"""Branch and bound for a program whose best solution is probably known, so that the bound is what counts."""

import numpy as np
from ortools.math_opt import (  # type: ignore[import-untyped]
    callback_pb2,
    model_parameters_pb2,
    parameters_pb2,
    result_pb2,
)
from ortools.math_opt.core.python import solver as core  # type: ignore[import-untyped]

from solver.arrays import Floats
from solver.engine.budget import Budget
from solver.engine.mathopt import Solution, _model, _parameters, run
from solver.engine.program import Program

# Left on, these searches for better solutions can use all the time before the first branch.
_SEARCHES = ("mip_heuristic_run_rins", "mip_heuristic_run_rens", "mip_heuristic_run_root_reduced_cost")


def prove(program: Program, known: Floats, budget: Budget) -> Solution | None:
    """The `known` solution or a better one, with a bound. None if there was no time to start."""
    if budget.engine == "scip" or not budget.seconds_left:
        return run(program, "scip", budget, whole=True, hint=known)
    model, scale = _model(program, whole=True, all_whole=False)
    parameters = _parameters("highs", budget, whole=True, interior=False)
    parameters.highs.bool_options.update(dict.fromkeys(_SEARCHES, False))
    parameters.highs.double_options["mip_heuristic_effort"] = 0
    given = model_parameters_pb2.ModelSolveParametersProto()
    values = np.clip(known, program.lower, program.upper).tolist()
    given.solution_hints.add(variable_values={"ids": range(len(values)), "values": values})
    setup, callbacks = parameters_pb2.SolverInitializerProto(), callback_pb2.CallbackRegistrationProto()
    result = core.solve(
        model, parameters_pb2.SOLVER_TYPE_HIGHS, setup, parameters, given, None, callbacks, None, None
    )
    if (
        not result.solutions
        or result.termination.problem_status.primal_status != result_pb2.FEASIBILITY_STATUS_FEASIBLE
    ):
        return None
    best = np.array(result.solutions[0].primal_solution.variable_values.values)
    bound = result.termination.objective_bounds.dual_bound / scale
    return Solution(best, program.objective.at(best), bound if np.isfinite(bound) else None)
