"""The call-by-call simulator beside Ciw."""

import solver
from benchmarks import instances
from benchmarks.measure import heading, row, timed
from solver.problem import Simulation


def follow_with_ciw(forecast, agents):
    import ciw

    from tests.support.ciw_arrivals import PoissonIntervals

    ends = [1800 * (each + 1) for each in range(len(forecast["calls"]))]
    ciw.seed(0)
    network = ciw.create_network(
        arrival_distributions=[PoissonIntervals([each / 1800 for each in forecast["calls"]], ends, ends[-1])],
        service_distributions=[ciw.dists.Exponential(1 / forecast["handle_time_seconds"])],
        reneging_time_distributions=[ciw.dists.Exponential(1 / 150)],
        number_of_servers=[agents],
    )
    queue = ciw.Simulation(network)
    queue.simulate_until_max_time(ends[-1])
    return len(queue.get_all_records())


def main():
    forecast, agents = instances.example("real-floor")["forecast"] | {"busyness": None}, 36
    simulation = Simulation(
        forecast=forecast,
        service={"target": 0.8, "within_seconds": 20, "patience_seconds": 150},
        agents_per_interval=[agents] * len(forecast["calls"]),
        days=200,
        call_by_call={},
    )
    seconds, result = timed(lambda: solver.simulate(simulation), 3)
    their_seconds, their_calls = timed(lambda: follow_with_ciw(forecast, agents), 3)
    mine, theirs = result.call_by_call.calls / seconds, their_calls / their_seconds
    heading("Call by call", "Shiftcast", "Ciw", "Times faster")
    row("Calls a second", f"{mine:,.0f}", f"{theirs:,.0f}", f"{mine / theirs:.0f}")


if __name__ == "__main__":
    main()
