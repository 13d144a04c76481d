"""Ordinary floors with break windows and an update, beside the same program handed straight to HiGHS.

`--models` runs the other models on the same floors instead.
"""

import json
import sys
from pathlib import Path

import solver
from benchmarks import instances
from benchmarks.measure import heading, in_a_fresh_process, row, timed
from solver.demand.bands import daily_bands
from solver.demand.generation import scenarios_for
from solver.engine import Budget
from solver.engine.mathopt import run
from solver.evaluation.prices import Prices
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Layout
from solver.models.blocks.priced_program import Detail, PricedProgram
from solver.problem import Problem
from tests.support.floors import share_of_breaks_moved

FLOORS = {
    name: json.loads((Path(__file__).with_name("requests") / f"{name}.json").read_text())
    for name in ("day-12-agents", "day-120-agents", "day-2000-agents", "week-120-agents")
}
OTHER_MODELS = [
    {"kind": "worst_case", "understaffing_cost_per_hour": 100, "busyness_min": 0.7, "busyness_max": 1.3},
    {"kind": "shortfall_limit", "max_shortfall_share": 0.01},
    {"kind": "global_service_level", "max_expected_shortfall": 0.01},
]
FIGURES = ("Time", "Cost", "Gap", "Stopped", "Breaks moved", "Peak memory")


def ours(request):
    seconds, result = timed(lambda: solver.solve(Problem(**request)), 1)
    gap = "none" if result.bound is None else f"{1 - result.bound / result.objective:.2%}"
    moved = f"{share_of_breaks_moved(result):.0%}" if result.update_policies else ""
    return f"{seconds:.1f} s", f"{result.objective:,.0f}", gap, result.stop_reason, moved


def straight_to_highs(request):
    problem = Problem(**request)
    scenarios = scenarios_for(problem)
    layout = Layout.of(problem, int(scenarios.required.max()))
    costs = Costs.in_bands(layout, scenarios, Prices.of(problem).understaffing, daily_bands(scenarios))
    program = PricedProgram(costs, Detail()).program.capped()
    found = run(program, "highs", Budget.start(problem.solver), whole=True)
    return f"{found.objective:,.0f}" if found else "no plan"


def figures(request):
    cells, memory = in_a_fresh_process(ours, request)
    return *cells, f"{memory:.0f} MB"


def main():
    if "--models" in sys.argv:
        heading("Floor", "Model", *FIGURES)
        for name, request in FLOORS.items():
            for model in OTHER_MODELS:
                row(name, f"`{model['kind']}`", *figures(request | {"model": model}))
        return
    heading("Floor", *FIGURES, "Cost without the update", "HiGHS in 60 s")
    for name, request in FLOORS.items():
        without = ours(request | {"update": None})[1]
        row(name, *figures(request), without, in_a_fresh_process(straight_to_highs, request)[0])
    row("week-530-agents", *figures(instances.week()), "", "")


if __name__ == "__main__":
    main()
