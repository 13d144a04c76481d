"""Calls to an OR-Tools engine.

MathOpt is used rather than `model_builder` because only it returns HiGHS's best plan when time runs out.
"""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.math_opt import (  # type: ignore[import-untyped]
    callback_pb2,
    model_parameters_pb2,
    model_update_pb2,
    parameters_pb2,
    result_pb2,
    solution_pb2,
)
from ortools.math_opt.core.python import solver as core  # type: ignore[import-untyped]

from solver.arrays import Floats
from solver.engine.budget import Budget
from solver.engine.program import Program
from solver.engine.protos import model_proto, parameters_proto

_ENGINES = {
    "glop": parameters_pb2.SOLVER_TYPE_GLOP,
    "cp_sat": parameters_pb2.SOLVER_TYPE_CP_SAT,
    "highs": parameters_pb2.SOLVER_TYPE_HIGHS,
    "scip": parameters_pb2.SOLVER_TYPE_GSCIP,
}
# Above this size the interior-point method beats the simplex method on our programs.
_BARRIER_ROWS = 3_500
# If time runs out during its presolve, that method runs on without any limit. So it is only used with this
# many times as long left as the model took to load.
_BARRIER_HEADROOM = 20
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
    basis: Any = None
    """For the same: where the simplex method can take up from."""


def run(
    program: Program,
    engine: str,
    budget: Budget,
    whole: bool,
    hint: Floats | None = None,
    interior: bool | None = None,
    only_prove: bool = False,
) -> Solution | None:
    """The best solution found within the budget, if any.

    `interior` picks HiGHS's interior-point or simplex method for a linear program; by default, its size does.
    `only_prove` is for a hint that is probably the best solution, so that the bound is what counts.
    """
    if not budget.seconds_left:
        return None
    began = time.monotonic()
    model, scale = model_proto(program, whole, all_whole=engine == "cp_sat")
    given = model_parameters_pb2.ModelSolveParametersProto()
    if hint is not None:
        start = given.solution_hints.add().variable_values
        start.ids.extend(range(len(hint)))
        start.values.extend(np.clip(hint, program.lower, program.upper).tolist())
    interior = len(program.row_lower) > _BARRIER_ROWS if interior is None else interior
    interior = interior and budget.seconds_left > _BARRIER_HEADROOM * (time.monotonic() - began)
    parameters = parameters_proto(engine, budget, whole, interior, only_prove, program.lean)
    setup, callbacks = parameters_pb2.SolverInitializerProto(), callback_pb2.CallbackRegistrationProto()
    result = core.solve(model, _ENGINES[engine], setup, parameters, given, None, callbacks, None, None)
    return _read(result, program, scale, whole)


class Relaxation:
    """A linear program that is solved again and again with other bounds, each time from the last basis."""

    def __init__(self, program: Program, start: Solution) -> None:
        model, self._scale = model_proto(program, whole=False, all_whole=False)
        self._solver = core.new(_ENGINES["glop"], model, parameters_pb2.SolverInitializerProto())
        self._program, self._lower, self._upper, self._basis = (
            program,
            program.lower,
            program.upper,
            start.basis,
        )

    def within(self, lower: Floats, upper: Floats, budget: Budget) -> Solution | None:
        """The optimum within these bounds, or None if time ran out."""
        update = model_update_pb2.ModelUpdateProto()
        changes = update.variable_updates
        for old, new, field in (
            (self._lower, lower, changes.lower_bounds),
            (self._upper, upper, changes.upper_bounds),
        ):
            changed = np.flatnonzero(old != new)
            field.ids.extend(changed.tolist())
            field.values.extend(new[changed].tolist())
        self._solver.update(update)
        given = model_parameters_pb2.ModelSolveParametersProto(initial_basis=self._basis)
        self._lower, self._upper, self._basis = lower, upper, None
        parameters = parameters_proto("glop", budget, whole=False)
        parameters.presolve = parameters_pb2.EMPHASIS_OFF  # It would discard the basis.
        result = self._solver.solve(
            parameters, given, None, callback_pb2.CallbackRegistrationProto(), None, None
        )
        solution = _read(result, self._program, self._scale, whole=False)
        return solution if solution and solution.bound is not None else None


def _read(result: Any, program: Program, scale: float, whole: bool) -> Solution | None:
    if result.termination.reason in _NO_SOLUTION:
        raise InfeasibleError
    best = result.solutions[0] if result.solutions else None
    if best is None or best.primal_solution.feasibility_status != solution_pb2.SOLUTION_STATUS_FEASIBLE:
        return None
    values = np.array(best.primal_solution.variable_values.values)
    objective = program.objective.at(values)
    if not whole and result.termination.reason == result_pb2.TERMINATION_REASON_OPTIMAL:
        duals = np.array(best.dual_solution.dual_values.values) / scale
        return Solution(values, objective, objective, duals, best.basis if best.HasField("basis") else None)
    bound = result.termination.objective_bounds.dual_bound / scale
    return Solution(values, objective, bound if whole and np.isfinite(bound) else None)
