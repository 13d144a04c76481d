"""Picking an update's rule from counted calls."""

import numpy as np

from solver.arrays import floats
from solver.demand.generation import scenarios_for
from solver.demand.posterior import counted_in
from solver.demand.signal import Signal, band_of, estimate
from solver.problem.decision import Counts, Decision
from solver.problem.faults import refuse
from solver.problem.problem import Problem
from solver.problem.result import Caution, Result


def decide(problem: Problem, result: Result, counts: Counts) -> Decision:
    """The change that a plan's policy makes for these counts. A missing count is left out, never zero."""
    policy, update, times = result.update_policy, problem.update, problem.update_times
    if policy is None or update is None or times is None:
        refuse("", "This run has no update policy. Submit it again with update.")
    if len(counts.calls) > times.counted.stop:
        refuse(
            "/calls",
            f"{len(counts.calls)} counts were given, but only {times.counted.stop} intervals end by the "
            f"update at {update.at}. Send the counts up to then.",
        )
    known = counted_in(counts.calls, times.counted).tolist()
    expected = floats(problem.forecast.calls)[known]
    if expected.sum() < 1e-6:
        refuse(
            "/calls",
            f"No count is given for an interval before {update.at} in which calls were expected, so "
            "busyness cannot be estimated. Send at least one.",
        )
    busyness = float(estimate(update, floats([counts.calls[each] for each in known]), expected))
    rule = policy.rules[int(band_of(floats([each.busyness_from for each in policy.rules[1:]]), busyness))]
    warnings = []
    if missing := [each for each in times.counted if each not in known]:
        spans = problem.forecast.timeline.spans(missing)
        detail = f"There are no counts for {spans}. The estimate rests on the others, and is less sure."
        warnings.append(Caution(code="counts_missing", detail=detail))
    scenarios = scenarios_for(problem)
    signal = Signal(scenarios, update.model_copy(update={"signal": "calls"}))
    foreseen = signal.estimates(floats([-5, 5]))[scenarios.probabilities > 0]
    if not np.min(foreseen) <= busyness <= np.max(foreseen):
        detail = (
            f"A busyness of {busyness:.2f} lies outside the {foreseen.min():.2f} to {foreseen.max():.2f} "
            "that the forecast allows. This is the nearest rule. Check the counts before acting on it."
        )
        warnings.append(Caution(code="outside_the_forecast", detail=detail))
    return Decision(**dict(rule.adjustment), busyness=busyness, warnings=warnings)
