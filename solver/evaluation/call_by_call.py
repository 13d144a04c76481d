"""Sampled days followed call by call."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.evaluation import statistics
from solver.evaluation.days import DayScores
from solver.evaluation.trials import Batch
from solver.problem.result import Caution
from solver.problem.simulated import CallByCallResult, IntervalCalls
from solver.problem.simulation import CallByCall
from solver.problem.timeline import Timeline
from solver.simulator import draw_calls, follow, on_the_phones

# What is counted for each day and interval of arrival. The last two are the formulas' side.
_OFFERED, _IN_TIME, _WAITED, _ABANDONED, _UNANSWERED, _SECONDS, _RATE, _RATE_IN_TIME = range(8)
_FLATTERY = 0.03


def follow_calls(batch: Batch, scores: DayScores, agents: Ints, options: CallByCall) -> Iterator[Floats]:
    """For each day of the batch, its tallies (rows) by interval (columns)."""
    days, generator = batch.distinct, np.random.default_rng([*batch.seed, 2])
    presence = np.broadcast_to(days.presence, days.calls.shape)[batch.rows, 0]
    handle_seconds = np.broadcast_to(days.handle_seconds, days.calls.shape)[batch.rows, 0]
    service, seconds = days.service, 60.0 * days.problem.forecast.interval_minutes
    servers = on_the_phones(agents, presence, generator.random(len(agents))) * service.concurrency
    cv = (options.handle_time_cv or 1) if options.handle_times == "lognormal" else None
    rates_in_time = scores.calls * scores.interval_level
    for day, counts in enumerate(batch.counts(agents.shape[1])):
        calls = draw_calls(
            counts[None], handle_seconds[day], seconds, service.patience_seconds, generator, cv
        )
        tallies = follow(calls, servers[day], service.within_seconds)
        yield np.concatenate([counts[None], *tallies, scores.calls[None, day], rates_in_time[None, day]])


def summarise(tallies: Floats, timeline: Timeline, target: float) -> CallByCallResult:
    """From tallies by day, kind and interval."""
    by_day = tallies.sum(axis=2)
    levels = 1 - (by_day[:, _OFFERED] - by_day[:, _IN_TIME]) / np.maximum(by_day[:, _OFFERED], 1)
    return CallByCallResult(
        **_pooled(by_day),
        calls=int(by_day[:, _OFFERED].sum()),
        daily_service_level=statistics.spread(levels),
        chance_of_meeting_target=statistics.chance(levels >= target),
        intervals=[
            IntervalCalls(**_pooled(tallies[:, :, each]), start=timeline.clock(each), day=timeline.day(each))
            for each in range(timeline.intervals)
        ],
    )


def flattery(result: CallByCallResult, timeline: Timeline) -> list[Caution]:
    """Warn of intervals in which the formulas promise clearly more than the calls got."""
    gaps = {
        number: each.formula_service_level - each.service_level.mean
        for number, each in enumerate(result.intervals)
        if each.service_level
        and each.service_level.ci_high is not None
        and each.formula_service_level is not None
        and each.formula_service_level > max(each.service_level.ci_high, each.service_level.mean + _FLATTERY)
    }
    if not gaps:
        return []
    detail = (
        f"From {timeline.spans(gaps)} the interval formulas promise a service level up to "
        f"{100 * max(gaps.values()):.0f} points higher than the calls got, most often because work carries "
        "over from before. Add agents in or just before those times."
    )
    return [Caution(code="formulas_flatter", detail=detail)]


def _pooled(tallies: Floats) -> dict[str, Any]:
    kinds = {
        "service_level": _IN_TIME,
        "wait_probability": _WAITED,
        "abandon_rate": _ABANDONED,
        "unanswered_rate": _UNANSWERED,
        "average_wait_seconds": _SECONDS,
    }
    rate = tallies[:, _RATE].sum()
    figures = {name: statistics.ratio(tallies[:, kind], tallies[:, _OFFERED]) for name, kind in kinds.items()}
    return {**figures, "formula_service_level": tallies[:, _RATE_IN_TIME].sum() / rate if rate else None}
