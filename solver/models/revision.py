"""A further checkpoint: the least expected cost of what is left of the day, given all counts so far."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import floats, ints
from solver.demand.bands import Likelihood
from solver.demand.generation import paths_for, scenarios_for
from solver.demand.posterior import counted_in, given_counts
from solver.demand.signal import estimate
from solver.engine import Budget
from solver.evaluation.live import staffing_now
from solver.evaluation.prices import Prices
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Layout
from solver.models.blocks.listing import Listing, numbered
from solver.models.search.rules import Care, with_rules
from solver.problem.decision import Decision, Revision
from solver.problem.faults import refuse
from solver.problem.models import PricedShortfall
from solver.problem.problem import SolverOptions
from solver.problem.schedule import ScheduledShift, ShiftChange
from solver.problem.update import Update

_SECONDS = 10


def revise(revision: Revision) -> Decision:
    """The change to make at a checkpoint, on top of those already made. It never changes the past."""
    problem, situation, update = revision.problem, revision.situation, revision.update()
    times = update.times(problem.forecast.timeline)
    calls = situation.calls[: times.counted.stop]
    known = counted_in(calls, times.counted)
    expected = floats(problem.forecast.calls)[known]
    if expected.sum() < 1e-6:
        refuse("/situation/calls", f"No calls are counted before {update.at}. Send at least one count.")
    days = given_counts(paths_for(scenarios_for(problem)), calls, range(times.counted.start, times.day_end))
    layout = _with_what_is_left(Layout.of(problem, int(days.required.max())), update, situation.changes)
    prices = Prices.of(problem, _understaffing_price(revision, update)).understaffing
    costs = Costs.of(layout, days, prices, [Likelihood.certain(len(days.probabilities))])
    schedule, placed = numbered(layout, _schedule_now(revision.result.schedule, situation.changes))
    budget = Budget.start(SolverOptions(time_limit_seconds=_SECONDS))
    [(correction, [best])] = with_rules(
        costs, schedule, Care.full(layout, costs.is_hard), budget
    ).changes.items()

    change = Listing(layout, schedule, placed).adjustment(correction, best)
    difference = ints(change.agents_per_interval) - layout.on_duty(schedule)
    agents = (staffing_now(revision.result, situation) + difference).tolist()
    busyness = float(estimate(update, floats([calls[each] for each in known]), expected))
    return Decision(**dict(change) | {"agents_per_interval": agents}, busyness=busyness)


def _understaffing_price(revision: Revision, update: Update) -> float | None:
    """A model without a price gets the one at which adding agents keeps the plan's own risk.

    One more agent pays when the chance of being short exceeds the cost of adding ÷ that price.
    """
    if isinstance(revision.problem.model, PricedShortfall):
        return None
    risk = float(np.clip(revision.result.expected.share_of_intervals_short, 0.01, 0.5))
    return max(update.add_cost_per_hour, 1e-6) / risk


def _with_what_is_left(layout: Layout, update: Update, changes: Sequence[Decision]) -> Layout:
    """The caps on agents added and released, and the headcount, hold for the day as a whole."""
    added, timeline = sum(each.agents for change in changes for each in change.add), layout.timeline
    day_of = {shift.identity(timeline): timeline.span_of(shift.start) for shift in layout.shifts}
    released = np.zeros(timeline.days, dtype=np.int64)
    for part in (each for change in changes for each in change.release):
        released[day_of[_whole_shift(part)]] += part.agents

    def less(cap: int | None, used: int) -> int | None:
        return None if cap is None else max(cap - used, 0)

    caps = {
        "max_agents_added": less(update.max_agents_added, added),
        "max_agents_released": less(update.max_agents_released, int(released.sum())),
    }
    return replace(layout, updates=[update.model_copy(update=caps)], released=released)


def _whole_shift(part: ShiftChange) -> tuple[str, str, int, int]:
    return part.shift, part.shift_start, part.shift_day, part.shift_minutes


def _schedule_now(schedule: Sequence[ScheduledShift], changes: Sequence[Decision]) -> list[ScheduledShift]:
    """The agents who are to finish each shift, and their breaks as last placed."""
    entries = {(each.shift, each.start, each.day, each.minutes): each for each in schedule}
    for change in changes:
        for sign, parts in ((1, change.add), (-1, change.release)):
            for part in parts:
                key = name, start, day, minutes = _whole_shift(part)
                agents = (entries[key].agents if key in entries else 0) + sign * part.agents
                entries[key] = ScheduledShift(
                    shift=name, start=start, day=day, minutes=minutes, agents=agents
                )
        entries |= {(each.shift, each.start, each.day, each.minutes): each for each in change.breaks}
    return list(entries.values())
