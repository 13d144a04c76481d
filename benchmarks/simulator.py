"""The compiled simulator beside the same queue in plain Python, and `service_chance` beside `expected_cost`.

python -m benchmarks.simulator [REQUEST_FILE ...]
"""

import json
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np

import solver
from benchmarks.measure import heading, row
from solver import simulator
from solver.problem import Problem
from tests.support import reference_queue

INTERVALS, SECONDS, CALLS = 28, 1800, 1_000_000


def processor_seconds(work):
    began = time.process_time()
    result = work()
    return time.process_time() - began, result


def compiled(calls, servers):
    return simulator.follow(calls, servers, 20).in_time.sum()


def plain(calls, servers):
    lists = (each.tolist() for each in (calls.arrivals, calls.handle_times, calls.deadlines, servers))
    return (np.array(reference_queue.answer_times(*lists, SECONDS)) - calls.arrivals <= 20).sum()


def calls_in_time(follow, agents):
    """Day by day, drawing included."""
    generator, rate = np.random.default_rng(0), 6 * (agents - agents**0.5)
    servers, in_time = agents + np.arange(INTERVALS) % 2, 0
    for _ in range(round(CALLS / (rate * INTERVALS))):
        counts = generator.poisson(rate, (1, INTERVALS))
        in_time += follow(simulator.draw_calls(counts, np.array([300]), SECONDS, 200, generator), servers)
    return in_time


def main():
    simulator.load()
    heading("Agents", "Million calls a second", "Times as fast as plain Python", "Same answers")
    for agents in (10, 100, 2000):
        ours, theirs = (processor_seconds(partial(calls_in_time, each, agents)) for each in (compiled, plain))
        row(agents, f"{CALLS / ours[0] / 1e6:.1f}", f"{theirs[0] / ours[0]:.1f}", ours[1] == theirs[1])

    heading("Request", "service_chance", "Times as long as expected_cost", "Chance, for 90%")
    for file in map(Path, sys.argv[1:] or ["examples/small-centre.json", "examples/real-floor.json"]):
        request = json.loads(file.read_text())
        models = [
            {"kind": "expected_cost", "understaffing_cost_per_hour": 100},
            {"kind": "service_chance", "chance": 0.9},
        ]
        (priced, _), (seconds, result) = (
            processor_seconds(partial(solver.solve, Problem(**request | {"model": each}))) for each in models
        )
        chance = f"{result.promise.chance:.1%} ({result.promise.ci_low:.1%} to {result.promise.ci_high:.1%})"
        row(file.stem, f"{seconds:.1f} s", f"{seconds / priced:.1f}", chance)


if __name__ == "__main__":
    main()
