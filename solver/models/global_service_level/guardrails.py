"""What keeps a plan from abandoning callers, since a lost interval costs the model nothing more."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats, Ints, floats, ints, round_up
from solver.demand.generation import mean_day
from solver.models.global_service_level.outcomes import Outcomes
from solver.problem.problem import Problem
from solver.problem.result import Caution

_OTHER_GOALS = ("max_average_wait_seconds", "max_abandon_rate", "max_occupancy")


def fewest_agents(problem: Problem) -> Ints:
    """The agents to schedule in each interval for `service.min_agents`, at the mean absence."""
    day = mean_day(problem)
    return round_up(np.where(problem.forecast.closed, 0, day.service.min_agents / day.presence[0, 0]))


def above_the_load(outcomes: Outcomes, rule_chances: Floats) -> tuple[Ints, Ints]:
    """The agents who exceed the median day's load: by interval, and by rule and interval.

    A rule for quieter days than the median one only has to exceed the load of its own median day.
    """
    days = outcomes.days
    load = (days.load / days.presence)[:, 0] / days.service.concurrency
    needed = np.where(load > 0, ints(load + 1e-9) + 1, 0)
    usual = np.maximum(_median(needed, days.probabilities), days.probabilities @ needed > 0)
    by_rule = np.tile(usual, (len(rule_chances), 1))
    for rule in np.flatnonzero(np.cumsum(rule_chances) < 0.5 - 1e-9):
        own = outcomes.rule == rule
        by_rule[rule] = np.minimum(usual, _median(needed[outcomes.day[own]], outcomes.chance[own]))
    return usual, by_rule


def abandonment(outcomes: Outcomes, staffing: Ints, rule_chances: Floats) -> Iterator[Caution]:
    """Say where a plan made without guardrails gives callers up."""
    timeline = outcomes.days.problem.forecast.timeline
    needed = above_the_load(outcomes, rule_chances)[1]
    swamped = staffing < needed
    if (intervals := np.flatnonzero(swamped.any(axis=0))).size:
        yield Caution(
            code="abandoned_intervals",
            detail=f"The plan gives up on {timeline.spans(intervals.tolist())}: with a chance of "
            f"{rule_chances @ swamped.any(axis=1):.1%}, it leaves too few agents there for even an ordinary "
            "day's calls. Set model.guardrails to true to prevent that.",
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
