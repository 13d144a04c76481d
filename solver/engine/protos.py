"""Programs and budgets as MathOpt's protocol buffers.

Filling the buffers from arrays is many times faster than building a model term by term.
"""

from datetime import timedelta
from typing import Any

import numpy as np
from ortools.math_opt import model_pb2, parameters_pb2  # type: ignore[import-untyped]

from solver.arrays import Floats, Mask
from solver.engine.budget import Budget
from solver.engine.program import Program

# Left on, these searches for better solutions can use all of HiGHS's time before its first branch.
_SEARCHES = ("mip_heuristic_run_rins", "mip_heuristic_run_rens", "mip_heuristic_run_root_reduced_cost")
_CP_SAT_SECONDS = 5


def model_proto(program: Program, whole: bool, all_whole: bool) -> tuple[Any, float]:
    model = model_pb2.ModelProto()
    model.variables.ids.extend(range(len(program.lower)))
    model.variables.lower_bounds.extend(program.lower.tolist())
    model.variables.upper_bounds.extend(program.upper.tolist())
    model.variables.integers.extend(((program.whole & whole) | all_whole).tolist())
    costs = program.costs()
    priced = np.flatnonzero(costs)
    scale = _scale(np.abs(costs[priced]), program.whole[priced])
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
    return model, scale


def _scale(costs: Floats, whole: Mask) -> float:
    """The engines' tolerances are absolute, and money has no unit: bring the largest cost near a thousand.

    It goes higher where a prohibitive price would push what an agent costs below those tolerances.
    """
    if not len(costs):
        return 1.0
    usual = np.median(costs[whole]) if whole.any() else costs.max()
    return float(2.0 ** np.round(np.log2(np.clip(0.1 / usual, 1e3 / costs.max(), 1e12 / costs.max()))))


def parameters_proto(
    engine: str,
    budget: Budget,
    whole: bool,
    interior: bool = False,
    only_prove: bool = False,
    lean: bool = False,
    nodes: int | None = None,
) -> Any:
    parameters = parameters_pb2.SolveParametersProto(enable_output=False, random_seed=budget.seed)
    parameters.time_limit.FromTimedelta(timedelta(seconds=max(budget.seconds_left, 0.001)))
    if whole:
        parameters.relative_gap_tolerance = budget.gap
    elif engine == "glop":
        parameters.lp_algorithm = parameters_pb2.LP_ALGORITHM_DUAL_SIMPLEX
    elif engine == "highs" and interior:
        parameters.lp_algorithm = parameters_pb2.LP_ALGORITHM_BARRIER
    if engine == "highs" and only_prove:
        parameters.highs.bool_options.update(dict.fromkeys(_SEARCHES, False))
        parameters.highs.double_options["mip_heuristic_effort"] = 0
    if engine == "glop" and lean:
        parameters.presolve = parameters_pb2.EMPHASIS_OFF
    if engine == "scip" and lean:
        parameters.cuts = parameters_pb2.EMPHASIS_OFF
        parameters.presolve = parameters.heuristics = parameters_pb2.EMPHASIS_LOW
        parameters.gscip.int_params.update(
            {"presolving/maxrestarts": 0, "branching/pscost/priority": 100_000}
        )
    if engine == "cp_sat":
        # One worker makes the search repeatable, and this level lets it use the relaxation.
        parameters.threads, parameters.cp_sat.linearization_level = 1, 2
        if nodes:
            parameters.cp_sat.max_deterministic_time = _CP_SAT_SECONDS * budget.effort
    elif nodes:
        parameters.node_limit = nodes
    return parameters
