"""The outlook of a day in progress."""

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.distributions import Outcomes
from solver.demand.generation import certain, paths_for, scenarios_for
from solver.demand.posterior import counted_in, given_counts
from solver.demand.scenarios import Scenarios
from solver.evaluation.days import batches
from solver.problem.decision import LiveInterval, Outlook, Situation
from solver.problem.faults import refuse
from solver.problem.problem import Problem
from solver.problem.result import Result


def outlook(problem: Problem, result: Result, situation: Situation) -> Outlook:
    """What the rest of the day can expect, given its counts and the changes made. It optimises nothing."""
    timeline, calls = problem.forecast.timeline, situation.calls
    if problem.forecast.calls is None:
        refuse("", "This run has required_agents and no calls to compare with. Submit it with calls.")
    if len(calls) > timeline.intervals:
        refuse("/calls", f"{len(calls)} counts were given for {timeline.intervals} intervals. Send no more.")
    known = counted_in(calls, range(timeline.intervals))
    now = int(known[-1]) + 1 if len(known) else 0
    span = timeline.span_of(min(now, timeline.intervals - 1))
    day = range(timeline.first_of_span(span), timeline.first_of_span(span + 1))
    prior, agents = paths_for(scenarios_for(problem)), staffing_now(result, situation)
    days, rest, profile = (
        given_counts(prior, calls, day),
        range(now, day.stop),
        floats(problem.forecast.calls),
    )

    expected = days.probabilities @ days.mean_calls
    answered, level, short = _means(days, agents)
    actual = np.zeros(timeline.intervals)
    actual[known] = [calls[each] for each in known]
    level[known] = certain(problem, actual[None, :]).service_given(ints([0]), agents[None, :])[0][0, 0, known]
    window = rest if profile[rest].sum() > 0 else day
    busyness = Outcomes(
        days.rates[:, window].sum(axis=1) / max(profile[window].sum(), 1e-9), days.probabilities
    )
    low, high = busyness.quantile(floats([0.05, 0.95])).tolist()
    today, before = counted_in(calls, day), prior.probabilities @ prior.mean_calls
    return Outlook(
        counted_busyness=actual[today].sum() / profile[today].sum() if profile[today].sum() > 1e-6 else None,
        busyness=busyness.mean,
        busyness_sd=float(np.sqrt(busyness.probabilities @ (busyness.values - busyness.mean) ** 2)),
        busyness_low=low,
        busyness_high=high,
        service_level=min(answered[rest].sum() / expected[rest].sum(), 1) if expected[rest].sum() else None,
        shortfall_agent_hours=short[rest].sum() * timeline.interval_hours,
        intervals=[
            LiveInterval(
                start=timeline.clock(each),
                day=timeline.day(each),
                forecast_calls=before[each],
                actual_calls=calls[each] if each < len(calls) else None,
                expected_calls=expected[each],
                agents=int(agents[each]),
                service_level=min(level[each], 1),
            )
            for each in range(timeline.intervals)
        ],
    )


def staffing_now(result: Result, situation: Situation) -> Ints:
    return ints((situation.changes[-1] if situation.changes else result).agents_per_interval)


def _means(days: Scenarios, agents: Ints) -> tuple[Floats, Floats, Floats]:
    """For each interval: the calls answered in time, the service level and the agents short."""
    sums = np.zeros((3, len(agents)))
    for part in batches(len(days.probabilities), days.calls[0].size):
        rows = np.arange(len(days.probabilities))[part]
        level = days.service_given(rows, agents[None, :])[0]
        weights = np.outer(days.probabilities[rows], days.layer_probabilities)
        for total, each in zip(
            sums, (level * days.calls[rows], level, np.maximum(days.required[rows] - agents, 0)), strict=True
        ):
            total += np.tensordot(weights, each, 2)
    return sums[0], sums[1], sums[2]
