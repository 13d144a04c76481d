"""Lower bounds on `Costs`, from relaxations that are far smaller than the whole program's.

Bands are split into groups, each a fair sample of them all, and each group may have a schedule of its own.
Days are split too: where a shift reaches into the next day's part, the two trade its hours at set prices,
which cancel in the sum. Both only give the planner more freedom, so the optima add up to a bound.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints, floats
from solver.engine import Budget, Linear, Program, Search
from solver.models.blocks.correction import Correction
from solver.models.blocks.costs import BandCosts, Costs
from solver.models.blocks.layout import Layout
from solver.models.blocks.priced_program import corners_for
from solver.models.blocks.shortfall import Shortfall
from solver.models.blocks.workforce import Workforce

# The work of a relaxation grows with about the square of its bands × changes and break times.
_CHOICES_IN_A_GROUP = 2_000
_CORNERS_PER_CELL = 20


def at_the_lowest_wage(costs: Costs) -> float:
    """A loose bound that takes no time: as if agents could be hired interval by interval in each band."""
    layout = costs.layout
    on_duty = floats(
        [shift.length - sum(window.length for window in shift.windows) for shift in layout.shifts]
    )
    rates = [layout.wages / np.maximum(on_duty, 1e-9)]
    for correction in costs.by_day:
        late = floats([part.end - part.start for part in correction.remainders])
        rates.append(
            floats([part.added_hours for part in correction.remainders])
            * correction.update.add_cost_per_hour
            / late
        )
        # An agent who is released again has cost the wage less the refund, for at most the time before.
        before = np.maximum(floats([correction.effective - shift.start for shift in layout.shifts]), 1e-9)
        rates.append(np.maximum(layout.wages - correction.refunds @ correction.by_remainder, 0) / before)
        rates[-1][(before < 1) | (correction.by_remainder.sum(axis=0) == 0)] = np.inf
    wage = float(np.concatenate(rates).min())
    least = costs.unchanged.of_intervals(costs.settled).least_at(floats([wage]))
    return least + sum(bands.curves.least_at(wage * bands.chances) for bands in costs.by_day.values())


def by_days_and_groups(costs: Costs, hour_prices: Floats, budget: Budget) -> float | None:
    """`hour_prices` are those of an agent in each interval. Any give a bound, and the duals of the
    schedule without updates give a close one."""
    timeline, total = costs.layout.timeline, 0.0
    corrections = {timeline.span_of(each.effective): each for each in costs.by_day}
    first = 0
    for day in range(timeline.days):
        correction = corrections.get(day)
        end = max(timeline.first_of_span(day + 1), correction.intervals.stop if correction else 0, first)
        part = _DaysPart(costs, day, np.arange(first, end), hour_prices)
        if correction and correction.remainders:
            optima = [
                part.least(correction, group, budget)
                for group in _groups(correction, costs.by_day[correction])
            ]
        else:
            optima = [part.least(None, None, budget)]
        if None in optima:
            return None
        total, first = total + sum(filter(None, optima)), end
    return total


def _groups(correction: Correction, bands: BandCosts) -> Iterator[BandCosts]:
    """Bands are dealt out forwards and backwards in turn, so that the groups are about equally busy."""
    possible = np.flatnonzero(bands.chances > 0)
    choices = len(correction.remainders) + len(correction.slots)
    count = max(min(math.ceil(len(possible) * choices / _CHOICES_IN_A_GROUP), len(possible) // 2), 1)
    place = np.arange(len(possible)) % (2 * count)
    for group in range(count):
        own = possible[np.minimum(place, 2 * count - 1 - place) == group]
        yield replace(bands, curves=bands.curves.of_bands(own), chances=bands.chances[own])


class _DaysPart:
    """Some intervals, the shifts that start on their day, and the visiting shifts that reach into them."""

    def __init__(self, costs: Costs, day: int, intervals: Ints, hour_prices: Floats) -> None:
        self._costs, self._day, self._intervals = costs, day, intervals
        self._layout = _around(costs.layout, day, intervals)
        inside = np.zeros(len(hour_prices))
        inside[intervals] = hour_prices[intervals]
        self._bought, self._sold = inside, hour_prices - inside

    def least(self, correction: Correction | None, group: BandCosts | None, budget: Budget) -> float | None:
        """The relaxation's optimum for a group of bands, times the group's chance."""
        layout, program = self._layout, Program()
        own = next(
            (each for each in layout.corrections if correction and each.effective == correction.effective),
            None,
        )
        workforce = Workforce(program, layout, {own: len(group.chances)} if own and group else {})
        settled = self._intervals[workforce.settled[self._intervals]]
        curves = self._costs.unchanged.of_intervals(settled)
        shortfalls = [
            Shortfall(
                program, workforce.on_duty[settled], curves, corners_for(curves, _CORNERS_PER_CELL, None)
            )
        ]
        cost, chance = self._pay(workforce), 1.0
        if own and group:
            chance, recourse = float(group.chances.sum()), workforce.recourses[own]
            curves = group.curves.times(1 / chance)
            shortfalls.append(
                Shortfall(program, recourse.on_duty, curves, corners_for(curves, _CORNERS_PER_CELL, None))
            )
            cost += recourse.cost(group.chances / chance)
        program.minimise(Linear.total([cost, *(each.amount() for each in shortfalls)]))
        program.upper[workforce.scheduled] = np.minimum(program.upper, program.caps)[workforce.scheduled]
        search = Search(program, replace(budget, engine="auto"))
        search.relax()
        if search.relaxed is None or search.relaxed.duals is None:
            return None
        duals = search.relaxed.duals
        return chance * (search.relaxed.objective - sum(each.overstated(duals) for each in shortfalls))

    def _pay(self, workforce: Workforce) -> Linear:
        """The day's shifts cost their wage less the hours that they sell. Visitors cost the hours bought."""
        layout = self._layout
        shifts = np.where(
            layout.day_of_shift == self._day,
            layout.wages - self._sold @ layout.coverage,
            self._bought @ layout.coverage,
        )
        breaks = np.where(
            layout.day_of_slot == self._day, self._sold @ layout.away, -self._bought @ layout.away
        )
        return Linear.of(workforce.scheduled, shifts) + Linear.of(workforce.breaks, breaks)


def _around(layout: Layout, day: int, intervals: Ints) -> Layout:
    if layout.timeline.days == 1:
        return layout
    is_own = layout.day_of_shift == day
    numbers = np.flatnonzero(is_own | (layout.coverage[intervals].sum(axis=0) > 0))
    # Only some of another day's shifts are here, so what that day must have cannot be asked of them.
    lifted = {"min_agents": 0, "part_time": False}
    shifts = [
        layout.shifts[each]
        if is_own[each]
        else replace(layout.shifts[each], source=layout.shifts[each].source.model_copy(update=lifted))
        for each in numbers.tolist()
    ]
    updates = [
        each
        for each in layout.updates
        if layout.timeline.span_of(each.times(layout.timeline).effective) in (day, day + 1)
    ]
    return replace(
        layout, shifts=shifts, updates=updates, fixed=layout.fixed and layout.fixed.of_shifts(numbers)
    )
