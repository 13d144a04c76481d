"""What keeps a plan from abandoning callers, since a lost interval costs the model nothing more."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, floats, ints, round_up
from solver.demand.generation import mean_day
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions
from solver.models.global_service_level.outcomes import Outcomes
from solver.models.search.limited.limit import Floors
from solver.problem.problem import Problem
from solver.problem.result import Caution

_OTHER_GOALS = ("max_average_wait_seconds", "max_abandon_rate", "max_occupancy")


def fewest_agents(problem: Problem) -> Ints:
    """The agents to schedule in each interval for `service.min_agents`, at the mean absence."""
    day = mean_day(problem)
    return round_up(np.where(problem.forecast.closed, 0, day.service.min_agents / day.presence[0, 0]))


def above_the_load(outcomes: Outcomes, costs: Costs) -> Floors:
    """The agents who exceed the median day's load.

    A rule for quieter days than the median one only has to exceed the load of its own median day.
    """
    days = outcomes.days
    load = (days.load / days.presence)[:, 0] / days.service.concurrency
    needed = np.where(load > 0, ints(load + 1e-9) + 1, 0)
    usual = np.maximum(_median(needed, days.probabilities), days.probabilities @ needed > 0)
    by_day = {}
    for (day, bands), band_of in zip(costs.by_day.items(), outcomes.bands.T, strict=True):
        by_band = by_day[day] = np.tile(usual[day.intervals], (len(bands.chances), 1))
        for band in np.flatnonzero(np.cumsum(bands.chances) < 0.5 - 1e-9):
            own = band_of == band
            its_median = _median(needed[outcomes.day[own], day.intervals], outcomes.chance[own])
            by_band[band] = np.minimum(by_band[band], its_median)
    return Floors(usual, by_day, never_falling=True)


def floors_for(outcomes: Outcomes, costs: Costs, guardrails: bool) -> Floors:
    fewest, guarded = fewest_agents(outcomes.days.problem), above_the_load(outcomes, costs)
    by_day = {
        day: np.maximum(fewest[day.intervals], agents * guardrails) for day, agents in guarded.by_day.items()
    }
    return Floors(np.maximum(fewest, guarded.scheduled * guardrails), by_day, never_falling=guardrails)


def abandonment(outcomes: Outcomes, costs: Costs, plan: Decisions) -> Iterator[Caution]:
    """Say where a plan made without guardrails gives callers up."""
    needed = above_the_load(outcomes, costs)
    swamped = costs.layout.on_duty(plan.schedule) < needed.scheduled
    chance = float(swamped[costs.settled].any())
    for day, changes in plan.changes.items():
        by_band = np.array([change.staffing for change in changes]) < needed.by_day[day]
        swamped[day.intervals] = by_band.any(axis=0)
        chance = max(chance, float(costs.by_day[day].chances @ by_band.any(axis=1)))
    if intervals := np.flatnonzero(swamped).tolist():
        yield Caution(
            code="abandoned_intervals",
            detail=f"The plan gives up on {costs.layout.timeline.spans(intervals)}: with a chance of "
            f"{chance:.1%}, it leaves too few agents there for even an ordinary day's calls. Set "
            "model.guardrails to true to prevent that.",
        )


def ignored_goals(problem: Problem) -> Iterator[Caution]:
    if goals := [f"service.{name}" for name in _OTHER_GOALS if getattr(problem.service, name) is not None]:
        yield Caution(
            code="goals_not_enforced",
            detail=f"This model limits only the overall service level, so the plan may break "
            f"{' and '.join(goals)}. Use shortfall_limit or expected_cost to plan for every goal.",
        )


def _median(values: Ints, chances: Floats) -> Ints:
    """By column. Of two middle values it is the higher."""
    if not len(values):
        return np.zeros(values.shape[1], dtype=np.int64)
    return -ints(np.quantile(-values, 0.5 - 1e-9, axis=0, weights=floats(chances), method="inverted_cdf"))
