"""Our figures for the thesis's tables, as docs/thesis.md gives them."""

import solver
from benchmarks import instances
from benchmarks.measure import heading, row
from solver.problem import Comparison, Problem, Simulation


def compare(request, *candidates):
    shared = {name: request[name] for name in ("forecast", "service", "shift_catalog") if name in request}
    result = solver.compare(Comparison(**shared, candidates=list(candidates), days=10_000))
    heading("Approach", "Agents at the start", "Total cost", "Intervals short")
    for each in (result.perfect_information, result.mean_day, *result.candidates):
        agents = each.plan.agents_per_interval[0] if hasattr(each, "plan") else ""
        cost = f"{each.total_cost.mean:,.0f} ± {each.total_cost.ci_high - each.total_cost.mean:,.0f}"
        row(each.name, agents, cost, f"{each.share_of_intervals_short.mean:.2%}")


def main():
    team = instances.single_shift(work=50, price=145)
    methods = [{}, {"method": "robust", "protection_sds": 1}, {"method": "mixed_robust", "protection_sds": 2}]
    compare(team, *({"model": team["model"] | each} for each in methods))

    heading("Table 3.2, 50 hours of work: price", "No overflow", "Iterated", "Exact")
    for price in (145, 300, 1475):
        requests = (
            instances.single_shift(work=50, price=price, overflow=each)
            for each in (None, "iterated", "exact")
        )
        row(price, *(solver.solve(Problem(**each)).agents_per_interval[0] for each in requests))

    day, robust = instances.example("hospital-update"), instances.example("hospital-worst-case")["model"]
    compare(
        day,
        {"model": day["model"], "update": day["update"]},
        {"model": robust, "update": day["update"]},
        {"model": day["model"]},
    )

    heading("Tables 5.2 and 5.4: set", "Ambiguity", "Wages", "Limit broken")
    for name, shape, hours in (("A", 2, 64.97 / 4), ("B", 4, 120.77 / 4), ("C", 6, 179.19 / 4)):
        for kind, radius in ((None, 0), ("dispersion", 0.2), ("relative", 0.5)):
            problem = Problem(**instances.shortfall_limit(kind, radius, shape, hours))
            result = solver.solve(problem)
            test = solver.simulate(Simulation.of_run(problem, result, days=1)).limit_test
            row(name, f"{kind} {radius}", f"{result.objective:,.1f}", f"{test.chance_of_violation.mean:.1%}")


if __name__ == "__main__":
    main()
