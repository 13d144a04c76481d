"""Placing the schedule's own breaks when an update places them anew.

Where moving a break is free, a model is indifferent to where the schedule has those that have not begun.
They still matter: they are what is published, and what holds on a day without a decision.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.demand.shortfall_curves import Curves
from solver.engine import Budget, InfeasibleError, Program, Search
from solver.models.blocks.layout import Decisions, Layout, Schedule
from solver.models.blocks.priced_program import corners_for
from solver.models.blocks.shortfall import Shortfall
from solver.models.blocks.workforce import Workforce
from solver.shifts.breaks import NEVER

_CORNERS_PER_CELL = 30


def with_own_breaks_placed(
    layout: Layout, decisions: Decisions, unchanged: Curves, budget: Budget, floor: Ints | int = 0
) -> Decisions:
    """Move them to the least shortfall without an update, with at least `floor` agents on duty.

    No rule's staffing or cost changes.
    """
    pools, schedule = layout.pools, decisions.schedule
    moved_from = pools.moved_from[pools.slot_pool]
    is_free = (moved_from != NEVER) & (pools.slot_start >= moved_from)
    if not is_free.any() or any(update.move_break_cost for update in layout.updates):
        return decisions
    program, before = Program(), layout.on_duty(schedule)
    workforce = Workforce(program, layout)
    program.fix(workforce.scheduled, schedule.agents)
    program.fix(workforce.breaks[~is_free], schedule.breaks[~is_free])
    program.lower[workforce.on_duty] = np.minimum(floor, before)
    shortfall = Shortfall(
        program, workforce.on_duty, unchanged, corners_for(unchanged, _CORNERS_PER_CELL, before)
    )
    program.minimise(shortfall.amount())
    start = np.zeros(len(program.lower))
    workforce.write(start, Decisions(schedule, {}))
    shortfall.write(start)

    search = Search(program, replace(budget, engine="auto"))
    search.offer(start)
    with suppress(InfeasibleError):
        search.round(start)
    placed = Schedule(schedule.agents, workforce.read_schedule(search.answer().values).breaks)
    return layout.with_same_changes(placed, decisions)
