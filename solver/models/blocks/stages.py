"""Rough plans, for an update that is too large to solve together with its schedule in the time given."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.engine import Budget, InfeasibleError
from solver.evaluation.plan import on_duty
from solver.models.blocks.layout import Layout
from solver.models.blocks.policy import UNREACHED, shared_rules
from solver.models.draft import Draft
from solver.problem.faults import SolveError
from solver.problem.result import Caution
from solver.problem.schedule import Adjustment, ScheduledShift

Planner = Callable[[Budget], tuple[Draft, float]]
"""Gives a plan and its objective."""

# Rules × the changes and break times of each. From here on a first plan can take the engines a minute.
_HARD_CHOICES = 8_000
_ROUGH_GAP = 0.005


def with_a_rough_plan(layout: Layout, rules: int, whole: Planner, rough: Planner, budget: Budget) -> Draft:
    """The better of the two plans. The rough one is made first if the other may fail, else only if it has."""
    if layout.update is None or rules == 1:
        return whole(budget)[0]
    slots = int(layout.pools.movable[layout.pools.slot_pool].sum())
    loose, first = replace(budget, gap=max(budget.gap, _ROUGH_GAP)), None
    if hard := slots and rules * (slots + len(layout.remainders)) > _HARD_CHOICES:
        first = _attempt(rough, loose.share(0.8))
    try:
        draft, objective = whole(budget)
    except SolveError as error:
        if error.code == "time_limit" and (first := first if hard else _attempt(rough, loose.at_least(5))):
            return first[0]
        raise
    return replace(first[0], bound=draft.bound) if first and first[1] < objective else draft


def _attempt(planner: Planner, budget: Budget) -> tuple[Draft, float] | None:
    with suppress(SolveError, InfeasibleError):
        return planner(budget)
    return None


def rule_by_rule(
    layout: Layout,
    schedule: list[ScheduledShift],
    chances: Floats,
    rule_for: Callable[[int, Budget], Adjustment],
    budget: Budget,
    known: Mapping[int, Adjustment] | None = None,
) -> tuple[list[Adjustment], list[Caution]]:
    """The rules for a given schedule, the likeliest first. A band without one takes the nearest band's."""
    found = dict(known or {})
    reached = [band for band in np.argsort(-chances).tolist() if chances[band] > UNREACHED]
    waiting = [band for band in reached if band not in found]
    parts = len(waiting)
    while waiting and parts and budget.seconds_left:
        try:
            found[waiting[0]] = rule_for(waiting[0], budget.share(1 / min(parts, len(waiting))))
            del waiting[0]
        except SolveError:
            parts //= 2  # A few rules are better than none.
    warnings = [shared_rules(max(len(found), 1), len(chances))] if waiting else []
    if not found:
        agents = on_duty(layout.timeline, schedule).tolist()
        found[0] = Adjustment(add=[], release=[], agents_per_interval=agents, update_cost=0)
    nearest = (min(found, key=lambda other: abs(other - band - 0.1)) for band in range(len(chances)))
    return [found[band] for band in nearest], warnings
