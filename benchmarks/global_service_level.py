"""Chapter 6 of the thesis: `global_service_level` beside (6.2)-(6.12) as printed, in the same time.

python -m benchmarks.global_service_level [SECONDS]
"""

import sys
import time

import numpy as np
from scipy import sparse

import solver
from benchmarks import instances
from benchmarks.measure import heading, in_a_fresh_process, row
from solver.engine import Budget, Linear, Program
from solver.engine.mathopt import run
from solver.models.blocks.layout import Layout
from solver.problem import Problem

SECTIONS = {
    # Start, minutes an interval, calls a minute, busiest day, scenarios, target, shortest and longest shift.
    "6.4": ("07:00", 120, [5.475, 16.475, 10.475, 13.35, 6.315], 4, 20, 0.8, 3, 5),
    "6.5": ("08:00", 60, [3.5, 18.4, 34.4, 31.5, 29, 12.9, 28.4, 25, 17.4, 7.2, 5.3], 6, 30, 0.9, 7, 8),
}


def thesis(section, update, **model):
    """An agent costs 1 an interval, 1.4 if added, and refunds 0.5 if released."""
    start, minutes, rates, busiest, scenarios, target, shortest, longest = SECTIONS[section]
    wage = 60 / minutes
    lengths = {"min_minutes": shortest * minutes, "max_minutes": longest * minutes}
    request = {
        "forecast": {
            "start": start,
            "interval_minutes": minutes,
            "calls": [rate * minutes for rate in rates],
            "handle_time_seconds": 300,
            "busyness": instances.gamma_grid(2, 1, 0.2, busiest, scenarios),
        },
        "service": {"target": target, "within_seconds": 20},
        "shift_catalog": {"templates": [{"name": "day", "wage_per_hour": wage, **lengths}]},
        "model": {"kind": "global_service_level", "max_expected_shortfall": 0.1, "guardrails": False} | model,
    }
    prices = {"add_cost_per_hour": 1.4 * wage, "release_refund_per_hour": 0.5 * wage}
    return request | ({"update": {"at": "11:00", "signal": "perfect", **prices}} if update else {})


def ordinary_day(update):
    """Every default: 200 scenarios and guardrails, for 48 quarter-hours and 104 shifts."""
    step = np.arange(48)
    calls = 30 + 150 * np.exp(-(((step - 12) / 8) ** 2)) + 120 * np.exp(-(((step - 30) / 9) ** 2))
    request = instances.example("global-service-level", solver={})
    request["forecast"] |= {"interval_minutes": 15, "calls": calls.round().tolist()}
    request["forecast"]["busyness"] = {"kind": "gamma", "mean": 1, "sd": 0.2}
    request["shift_catalog"]["templates"] = [
        {"name": f"{hours} hours", "min_minutes": hours * 60, "max_minutes": hours * 60, "wage_per_hour": 20}
        for hours in (4, 5, 6, 8)
    ]
    prices = {"add_cost_per_hour": 28, "release_refund_per_hour": 10}
    return request | ({"update": {"at": "10:00", **prices}} if update else {})


def erlang_c_curve(load, within):
    """The fewest agents with any service, and the service level from there until it is all but 1."""
    agents, blocking, levels = 0, 1.0, []
    while not levels or levels[-1] < 1 - 1e-7:
        agents += 1
        blocking = load * blocking / (agents + load * blocking)
        if agents > load:
            waits = agents * blocking / (agents - load * (1 - blocking))
            levels.append(1 - waits * np.exp(-(agents - load) * within))
    return agents - len(levels) + 1, np.array(levels)


def as_printed(cover, costs, loads, chances, target, limit, update=None, within=20 / 300):
    """(6.2)-(6.12), with releases as a saving and each curve's own width for the 1000 in (6.5).

    `loads` are by scenario and interval. `update` is its first interval and its two prices for an interval.
    """
    program, (intervals, shifts) = Program(), cover.shape
    scheduled = program.variables(shifts, whole=True)
    staffing = program.variables(loads.shape, whole=True)
    cost, terms = Linear.of(scheduled, costs), [(1, staffing), (-cover, scheduled)]
    if update:
        first, add, refund = update
        late = cover * (np.arange(intervals) >= first)[:, None]
        added, released = (program.variables((len(loads), shifts), whole=True) for _ in range(2))
        program.rows([(1, released), (-1, scheduled)], upper=0)
        prices = np.outer(chances, late.sum(axis=0))
        cost += Linear.of(added, add * prices) + Linear.of(released, -refund * prices)
        terms += [(-late, added), (late, released)]
    program.rows(terms, 0, 0)

    served = program.variables(loads.size, upper=1, whole=True)
    above, level = program.variables(loads.size), program.variables(loads.size)
    firsts, curves = zip(*(erlang_c_curve(load, within) for load in loads.ravel()), strict=True)
    program.rows([(1, staffing.ravel()), (-np.diag(firsts), served), (-1, above)], lower=0)
    program.rows([(1, above), (-np.diag([len(curve) for curve in curves]), served)], upper=0)
    program.rows([(1, level), (-1, served)], upper=0)
    for cell, curve in enumerate(curves):
        slopes = np.diff(curve, append=curve[-1])
        lines = [(np.ones((len(curve), 1)), level[[cell]]), (-slopes[:, None], above[[cell]])]
        program.rows(lines, upper=curve - slopes * np.arange(len(curve)))
    short = program.variables(len(loads))
    shares = sparse.kron(sparse.eye_array(len(loads)), loads[:1] / loads[0].sum())
    program.rows([(shares, level), (1, short)], lower=target)
    program.at_most(Linear.of(short, chances), limit)
    program.minimise(cost)
    return program


def ours(request, seconds):
    started = time.process_time()
    result = solver.solve(Problem(**request, solver={"time_limit_seconds": seconds}))
    service = f"{result.expected.service_level:.1%}", f"{result.expected.service_level_shortfall:.2%}"
    return result.objective, result.bound, time.process_time() - started, service


def theirs(request, seconds):
    started, problem = time.process_time(), Problem(**request)
    forecast, layout = problem.forecast, Layout.of(problem, 0)
    cover, busyness = layout.coverage.toarray(), forecast.busyness
    loads = np.outer(busyness.values, forecast.calls) * 5 / forecast.interval_minutes
    update = problem.update and (layout.corrections[0].effective, 1.4, 0.5)
    chances, target = np.array(busyness.probabilities), problem.service.target
    program = as_printed(cover, cover.sum(axis=0), loads, chances, target, 0.1, update)
    found = run(program, "highs", Budget(time.monotonic() + seconds), whole=True)
    return found and found.objective, found and found.bound, time.process_time() - started, ("", "")


def report(name, method, solve, request, seconds):
    request.pop("solver", None)
    (cost, bound, took, service), memory = in_a_fresh_process(solve, request, seconds)
    proof = (f"{bound:,.1f}", f"{1 - bound / cost:.2%}") if cost and bound else ("none", "")
    row(
        name,
        method,
        f"{cost:,.1f}" if cost else "no plan",
        *proof,
        f"{took:.0f} s",
        f"{memory:.0f} MB",
        *service,
    )


def main(seconds=60):
    heading("Problem", "Method", "Cost", "Bound", "Gap", "Time", "Peak memory", "Service level", "Shortfall")
    for section in SECTIONS:
        for update in (False, True):
            name = f"Section {section}, {'update' if update else 'static'}"
            report(name, "exact", ours, thesis(section, update), seconds)
            report(name, "as printed", theirs, thesis(section, update), seconds)
            report(name, "linear", ours, thesis(section, update, curve="linear"), seconds)
    for update in (False, True):
        report(f"Defaults, {'update' if update else 'static'}", "exact", ours, ordinary_day(update), seconds)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
