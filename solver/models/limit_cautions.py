"""Warnings of a headcount or seat limit that binds and costs service."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Mask, floats, ints
from solver.evaluation.plan import first_interval
from solver.problem.models import PricedShortfall
from solver.problem.problem import Problem
from solver.problem.result import Caution, Result


def binding_limits(problem: Problem, result: Result) -> Iterator[Caution]:
    if problem.shift_catalog is None or problem.schedule is not None:
        return
    timeline, limits = problem.forecast.timeline, problem.shift_catalog.limits
    wanting = _would_take_more_agents(problem, result)
    if limits.seats is not None:
        rules = (rule.agents_per_interval for policy in result.update_policies for rule in policy.rules)
        is_full = np.max([result.agents_per_interval, *rules], axis=0) >= ints(limits.seats)
        if intervals := np.flatnonzero(is_full & wanting).tolist():
            yield Caution(
                code="seat_limit_binds",
                detail=f"All seats are taken from {timeline.spans(intervals)}, {_loss(result, intervals)}. "
                "Raise limits.seats for better service.",
            )
    if limits.max_agents is not None:
        full_days = [
            day for day, heads in enumerate(_most_heads(problem, result)) if heads >= limits.max_agents
        ]
        day_of = ints([timeline.span_of(interval) for interval in range(timeline.intervals)])
        if intervals := np.flatnonzero(np.isin(day_of, full_days) & wanting).tolist():
            yield Caution(
                code="headcount_limit_binds",
                detail=f"All {limits.max_agents} agents are used, and too few for "
                f"{timeline.spans(intervals)}, {_loss(result, intervals)}. "
                "Raise limits.max_agents for better service.",
            )


def _would_take_more_agents(problem: Problem, result: Result) -> Mask:
    """Where the chance of being short is above what the price of understaffing would accept."""
    chance_short, accepted = floats([each.chance_short for each in result.intervals]), 0.5
    hours = sum(entry.agents * entry.minutes / 60 for entry in result.schedule)
    if isinstance(problem.model, PricedShortfall) and problem.model.understaffing_cost_per_hour and hours:
        # Shifts cannot follow the calls exactly, so some intervals are always well above the mean risk.
        accepted = min(
            2 * result.expected.wages / hours / problem.model.understaffing_cost_per_hour, accepted
        )
    return chance_short > accepted


def _most_heads(problem: Problem, result: Result) -> list[int]:
    """By day: the agents scheduled, and those whom the busiest rule adds."""
    timeline = problem.forecast.timeline
    heads = [0] * timeline.days
    for entry in result.schedule:
        heads[timeline.span_of(first_interval(timeline, entry))] += entry.agents
    for update, policy in zip(problem.updates, result.update_policies, strict=True):
        day = timeline.span_of(update.times(timeline).effective)
        heads[day] += max(sum(each.agents for each in rule.add) for rule in policy.rules)
    return heads


def _loss(result: Result, intervals: list[int]) -> str:
    worst = max(result.intervals[each].shortfall_agents for each in intervals)
    return f"where up to {worst:.1f} agents are missing on average"
