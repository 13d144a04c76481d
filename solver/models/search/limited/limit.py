"""What the search needs to know of a limit, and the best plan that keeps it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solver.arrays import Ints
from solver.demand.shortfall_curves import Curves
from solver.engine import Budget
from solver.models.blocks.correction import Correction
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions, Schedule
from solver.models.search.limited.drawn_costs import DrawnCosts, steps_at
from solver.models.search.record import Record


@dataclass(frozen=True)
class Floors:
    """The fewest agents on duty that a plan may have."""

    scheduled: Ints
    """By interval."""
    by_day: Mapping[Correction, Ints]
    """By band and interval of the correction."""
    never_falling: bool = False
    """Whether each band has at least the agents of the one before, in every interval."""


@dataclass(frozen=True)
class Relaxation:
    """Costs that, with the constant, are at most the pay of any plan that keeps the limit."""

    costs: DrawnCosts
    constant: float


class Limit(Protocol):
    costs: Costs
    """For the layout, the bands and the pay. Its curves are the agent-hours short."""
    floors: Floors
    allowed: float

    def shortfall(self, plan: Decisions) -> float:
        """The figure that is limited, just as the plan's evaluation finds it."""

    def near(self, plan: Decisions) -> DrawnCosts:
        """Curves that follow that figure, but for a constant, for plans like this one."""

    def relaxed(self, plan: Decisions, price: float) -> Relaxation:
        """The limit at a price. It is tight if the plan is about the best at that price."""


class LimitRecord(Record):
    """Its costs are pay alone, and it takes only plans that keep the limit."""

    def __init__(self, limit: Limit, budget: Budget) -> None:
        self._pay = DrawnCosts.redrawn(limit.costs, _flat)
        super().__init__(self._pay, budget)
        self.limit = limit

    def offer(self, decisions: Decisions) -> None:
        if self.pay(decisions) <= self.cost + 1e-10 * abs(self.cost):
            self.judge(decisions)

    def pay(self, plan: Decisions) -> float:
        return self._pay.total(plan)

    def judge(self, plan: Decisions) -> float:
        """Offer a plan, and return its shortfall."""
        shortfall = self.limit.shortfall(plan)
        on_duty = self._pay.layout.on_duty(plan.schedule)
        if shortfall <= self.limit.allowed and (on_duty >= self.limit.floors.scheduled).all():
            super().offer(plan)
        return shortfall

    def offer_judged(self, plan: Decisions) -> None:
        """For a plan that is known to keep the limit and the floors."""
        super().offer(plan)

    def unchanged(self, schedule: Schedule) -> Decisions:
        """A schedule that was made without the update, with rules that change nothing."""
        layout = self._pay.layout
        own = layout.adopted(schedule, layout.without_updates) if layout.updates else schedule
        return layout.without_changes(own, self._pay.band_counts)


def _flat(curves: Curves) -> Curves:
    return steps_at(np.zeros((curves.bands, len(curves.intervals)), dtype=np.int64), 0, curves.intervals)
