"""Each model, building included, beside its formulation as printed and beside pyworkforce.

Our times are for the whole of `solver.solve`: requirements, building, solving and evaluation. The printed
forms are given their requirements for free, and are solved as the thesis solves them, on the fastest engine.
"""

import math

import numpy as np

import solver
from benchmarks import instances, printed
from benchmarks.measure import heading, in_a_fresh_process, row, timed
from solver.demand.bands import bands_for
from solver.demand.generation import scenarios_for
from solver.evaluation.prices import Prices
from solver.models.blocks.layout import Layout
from solver.problem import Problem, Simulation
from solver.queueing.requirements import required_agents

LINEAR_ENGINES = ("highs", "highs interior", "glop")


def ours(request, repeats=5):
    problem = Problem(**request)
    seconds, result = timed(lambda: solver.solve(problem), repeats)
    return seconds, result.objective


def fastest(build, engines, whole, gap=0.0):
    """The time, optimum and name of the engine that solves a printed form soonest."""
    best = (120.0, None, None)
    for engine in engines:
        limit = best[0]
        seconds, cost = timed(lambda: printed.optimum(build(), engine, whole, gap, limit), 1)  # noqa: B023
        if cost is not None and seconds < best[0]:
            best = seconds, cost, engine
    return best


def report(work, mine, theirs, tolerance=2e-4):
    assert math.isclose(mine[1], theirs[1], rel_tol=tolerance), (work, mine, theirs)
    row(
        work,
        f"{mine[0] * 1000:,.1f} ms",
        f"{theirs[0] * 1000:,.0f} ms ({theirs[2]})",
        f"{theirs[0] / mine[0]:,.1f}",
    )


def shifts_of(problem):
    layout = Layout.of(problem, 0)
    return layout.coverage.toarray(), np.array([shift.cost for shift in layout.shifts])


def requirements():
    from pyworkforce.queuing import ErlangC

    days = scenarios_for(Problem(**instances.hospital_update()))
    seconds, agents = timed(lambda: required_agents(days.service, days.load, 300), 20)

    def one_by_one():
        queues = (
            ErlangC(transactions=calls, aht=5, asa=20 / 60, interval=30)
            for calls in days.calls.ravel().tolist()
        )
        return sum(queue.required_positions(0.8)["raw_positions"] for queue in queues)

    report("Erlang C, 25 × 200", (seconds, agents.sum()), (*timed(one_by_one, 1), "pyworkforce"), 0)


def cover():
    from pyworkforce.scheduling import MinRequiredResources

    request = instances.example("hospital-cover")
    (matrix, costs), required = shifts_of(Problem(**request)), scenarios_for(Problem(**request)).required[0]

    def schedule():
        return (
            MinRequiredResources(
                num_days=1,
                periods=len(matrix),
                shifts_coverage={
                    str(each): column.astype(int).tolist() for each, column in enumerate(matrix.T)
                },
                required_resources=required.tolist(),
                max_period_concurrency=10_000,
                max_shift_concurrency=10_000,
                cost_dict={str(each): round(cost * 10) for each, cost in enumerate(costs)},
            ).solve()["cost"]
            / 10
        )

    report("`cover`, hospital day", ours(request, 20), (*timed(schedule), "pyworkforce"))


def single_shift():
    request = instances.single_shift()
    days, work = scenarios_for(Problem(**request)), Prices.of(Problem(**request)).back_office
    data = days.required[:, 0], days.probabilities, work.values, work.probabilities, 15, 300, 20
    theirs = fastest(lambda: printed.single_shift(*data), LINEAR_ENGINES, whole=False)
    report("`single_shift`, 200 × 100", ours(request, 20), theirs)


def expected_cost():
    request = instances.hospital_update()
    days = scenarios_for(Problem(**request))
    data = (
        *shifts_of(days.problem),
        days.required[:, 0],
        bands_for(days, days.problem.update).joint,
        25,
        printed.Recourse(5, 1.2, 0.5),
    )
    theirs = fastest(lambda: printed.two_stage(*data), LINEAR_ENGINES, whole=False)
    report("`expected_cost` with update, 200 × 21", ours(request), theirs)


def shortfall_limit():
    for kind, radius in (("dispersion", 0.2), ("dispersion", 1), ("relative", 0.5), ("relative", 2)):
        request = instances.shortfall_limit(kind, radius)
        days = scenarios_for(Problem(**request))
        data = (
            *shifts_of(days.problem),
            days.required,
            days.probabilities,
            days.layer_probabilities,
            120.77,
            kind,
            radius,
        )
        theirs = fastest(
            lambda data=data: printed.robust_limit(*data), ("scip", "highs"), whole=True, gap=1e-4
        )
        report(f"`shortfall_limit`, {kind} {radius}", ours(request), theirs)


def simulation():
    for name, request in (
        ("200 scenarios", instances.hospital_update()),
        ("gamma busyness", instances.example("hospital-update")),
    ):
        problem = Problem(**request)
        solving, result = timed(lambda problem=problem: solver.solve(problem))
        days = Simulation.of_run(problem, result)
        seconds, found = timed(lambda days=days: solver.simulate(days))
        theirs = solving, result.expected.total_cost, "its solve"
        report(f"Simulating 10,000 days, {name}", (seconds, found.total_cost.mean), theirs, 0.01)


def growth():
    heading("Model", "Time", "At ten times the scenarios", "Ratio", "Peak memory")
    for name, request, count in (
        ("`single_shift`", instances.single_shift, 200),
        ("`expected_cost` with update", instances.hospital_update, 200),
        (
            "`shortfall_limit`",
            lambda scenarios: instances.shortfall_limit("dispersion", 0.2, scenarios=scenarios),
            41,
        ),
    ):
        small, large = (in_a_fresh_process(ours, request(scenarios=each), 3) for each in (count, 10 * count))
        times = [f"{each[0][0] * 1000:,.0f} ms" for each in (small, large)]
        row(name, *times, f"{large[0][0] / small[0][0]:.1f}", f"{small[1]:.0f} MB, then {large[1]:.0f} MB")


def main():
    heading("Work", "Shiftcast", "Yardstick", "Times faster")
    for work in (requirements, cover, single_shift, expected_cost, shortfall_limit, simulation):
        work()
    growth()


if __name__ == "__main__":
    main()
