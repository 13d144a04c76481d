"""A whole plan's staffing as one array: the schedule's by interval, then each day's by band and interval."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, floats, ints
from solver.demand.shortfall_curves import Curves
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions
from solver.models.search.limited.drawn_costs import DrawnCosts
from solver.models.search.limited.limit import Floors

_POINTS_EACH_SIDE = 6


@dataclass(frozen=True)
class Points:
    """Points on a falling curve for each cell, from its floor up."""

    cell: Ints
    agents: Ints
    value: Floats

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(
            np.concatenate([part.cell for part in parts]),
            np.concatenate([part.agents for part in parts]),
            np.concatenate([part.value for part in parts]),
        )


class Cells:
    def __init__(self, costs: Costs, floors: Floors, enough: Ints, bands: Ints) -> None:
        """`bands` are those of each outcome (rows) on each day that is corrected."""
        self._costs, intervals = costs, np.arange(len(costs.prices))
        self.of_outcome = np.tile(intervals, (len(bands), 1))
        """By outcome and interval, the cell that staffs it."""
        self.interval, self.floor, self._chance = intervals, floors.scheduled, np.ones(len(intervals))
        for (day, own), band in zip(costs.by_day.items(), bands.T, strict=True):
            late, first = intervals[day.intervals], len(self.interval)
            self.of_outcome[:, day.intervals] = first + band[:, None] * len(late) + np.arange(len(late))
            self.interval = np.append(self.interval, np.tile(late, len(own.chances)))
            self.floor = np.append(self.floor, floors.by_day[day])
            self._chance = np.append(self._chance, np.repeat(own.chances, len(late)))
        self._top = np.maximum(enough[self.interval], self.floor)
        self.of_interval = [np.flatnonzero(self.interval == each) for each in intervals]

    def staffing(self, plan: Decisions) -> Ints:
        rules = (change.staffing for changes in plan.changes.values() for change in changes)
        return np.concatenate([self._costs.layout.on_duty(plan.schedule), *rules])

    def around(self, staffing: Ints) -> Ints:
        """By cell, some levels of staffing from the floor to the top, closest together near this one."""
        floor, top = self.floor[:, None], self._top[:, None]
        middle, steps = np.clip(staffing[:, None], floor, top), np.arange(_POINTS_EACH_SIDE)
        nearest = np.sqrt(middle) / 8 + 1

        def distances(furthest: Ints) -> Ints:
            spaced = np.round(nearest * np.maximum(furthest / nearest, 1) ** (steps / steps[-1]))
            return ints(np.minimum(np.maximum(spaced, steps + 1), furthest))

        return np.hstack(
            [middle - distances(middle - floor)[:, ::-1], middle, middle + distances(top - middle)]
        )

    def rough_pay(self, staffing: Ints, levels: Ints) -> Floats:
        """What these levels would cost by cell, if the update could change each interval by itself."""
        layout, change = self._costs.layout, levels - staffing[self.interval, None]
        if not layout.updates:
            return floats(layout.interval_wage * change)
        update, hours = layout.updates[0], layout.timeline.interval_hours
        # Another schedule could leave an agent out, for more than the refund.
        saving = (update.release_refund_per_hour * hours + layout.interval_wage) / 2
        pay = np.where(change > 0, update.add_cost_per_hour * hours, saving) * change * self._chance[:, None]
        scheduled = slice(len(self.of_interval))
        pay[scheduled] = layout.interval_wage * change[scheduled]
        return floats(pay)

    def totals(self, amounts: Floats) -> Floats:
        """By cell, for amounts by outcome and interval."""
        return floats(np.bincount(self.of_outcome.ravel(), amounts.ravel(), len(self.interval)))

    def costs_through(self, points: Points, price_below_the_floor: float = 0) -> tuple[DrawnCosts, float]:
        """Curves through these points, and the constant that is left at their ends.

        Below the floor each is as steep as anywhere, and an agent there is worth at least the given price.
        """
        base = int(points.agents.max()) + 1
        bottoms = np.arange(len(self.interval)) * base
        keys, one = np.unique(np.append(points.cell * base + points.agents, bottoms), return_index=True)
        values = np.append(points.value, np.zeros(len(bottoms)))[one]
        every = Curves(1, np.arange(len(bottoms)), base, ints(keys), np.zeros(len(keys)))
        is_above = every.level > self.floor[every.cell]
        slopes = np.where(is_above, -np.diff(values, prepend=0) / np.maximum(np.diff(keys, prepend=0), 1), 0)
        slopes = np.maximum(slopes, 0)
        steepest = np.maximum(np.maximum.reduceat(slopes, every.first), price_below_the_floor * self._chance)
        slopes = np.where(is_above, slopes, steepest[every.cell]) * (every.level > 0)
        every = replace(every, masses=(slopes - np.append(slopes[1:], 0)) * (every.level > 0))
        return self._split(every), float(values[every.last].sum())

    def _split(self, every: Curves) -> DrawnCosts:
        def part(first: int, bands: int, intervals: Ints) -> Curves:
            own = every.of_intervals(first + np.arange(bands * len(intervals)))
            return replace(own, bands=bands, intervals=intervals)

        first, by_day = len(self._costs.prices), {}
        unchanged = part(0, 1, np.arange(first))
        for day, bands in self._costs.by_day.items():
            by_day[day] = part(first, len(bands.chances), np.r_[day.intervals])
            first += len(by_day[day].first)
        return DrawnCosts.like(self._costs, unchanged, by_day)
