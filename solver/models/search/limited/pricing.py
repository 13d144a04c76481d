"""The search for a schedule and rules within a limit, where the whole program is out of reach.

With a price on the limit, days and bands fall apart as they do in `search.priced`.

1. Rules for the schedule that was made without the update. They show how far the price can fall.
2. The schedule again at that price, with a few broad bands, until price and limit agree.
3. A bound: that of the priced costs, less price × limit.
4. Rules for every band, at ever better prices. Each time, those that just keep the limit are chosen.

No step depends on the time that is left.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.engine import Budget, Search
from solver.models.blocks.layout import Decisions
from solver.models.blocks.priced_program import Detail, PricedProgram
from solver.models.search import bounds
from solver.models.search.choosing import Bother
from solver.models.search.limited.limit import LimitRecord
from solver.models.search.limited.menu import Choice, Menus
from solver.models.search.limited.rule_pool import RulePool
from solver.models.search.own_breaks import with_own_breaks_placed

_CORNERS_PER_CELL = 25
_BROAD_BANDS = 3
_MOST_SCHEDULES, _MOST_RULE_ROUNDS, _MOST_CHOICES = 3, 6, 5
# Shortfall is about inversely proportional to its price. The price moves a little less, and at most so far.
_DAMPING, _FURTHEST = 0.85, 4.0
# Prices within this factor give about the same plan.
_SAME_PRICE = 1.08


@dataclass(frozen=True)
class Start:
    """What the search without the update has found."""

    plan: Decisions
    """It need not keep the limit."""
    price: float
    hour_prices: Floats
    """What one more agent is worth in each interval."""


@dataclass(frozen=True)
class _Trial:
    """The best rules for one schedule at one price."""

    pool: RulePool
    plan: Decisions
    price: float
    better_price: float
    """The price at which the shortfall would about meet the limit."""

    @property
    def is_settled(self) -> bool:
        return abs(math.log(self.better_price / self.price)) < math.log(_SAME_PRICE)


class PriceSearch:
    def __init__(self, record: LimitRecord, budget: Budget) -> None:
        self._record, self._limit, self._budget = record, record.limit, budget
        self._layout = record.limit.costs.layout
        self._chosen: dict[RulePool, Choice] = {}
        self._pay: dict[RulePool, float] = {}

    def run(self, start: Start) -> None:
        trial = self._trial(start.plan, start.price)
        is_given = self._layout.fixed and self._layout.fixed.is_whole
        for _ in range(_MOST_SCHEDULES):
            if self._record.is_done:
                return
            if is_given:
                trial = self._trial(trial.plan, trial.better_price, trial.pool)
            elif plan := self._rescheduled(trial.plan, trial.better_price):
                trial = self._trial(plan, trial.better_price, near=trial.plan)
            if trial.is_settled:
                break
        self._bound(trial, start.hour_prices)
        self._refine(min(self._pay, key=self._pay.__getitem__, default=trial.pool), trial)

    def tidy(self, price: float) -> None:
        """Undo those moves of breaks in the best plan that gain nothing."""
        plan, limit = self._record.best, self._limit
        if not any(change.moved_breaks for changes in plan.changes.values() for change in changes):
            return
        pool = RulePool(self._layout, limit.floors, plan, Bother.only_for_ties(self._layout.interval_wage))
        pool.add_simpler(plan, self._budget)
        near = limit.near(plan)
        pool.grow(near.at_price(price), self._budget, every_band=True)
        menus, own = pool.menus(near), near.shortfall(plan)
        for room in (0, limit.allowed - limit.shortfall(plan)):
            self._record.offer(menus.tidied(plan, price, own + room).plan)

    def _trial(
        self, plan: Decisions, price: float, pool: RulePool | None = None, near: Decisions | None = None
    ) -> _Trial:
        """`near` has staffing like that which the rules will have, if the plan does not."""
        limit = self._limit
        pool = pool or RulePool(self._layout, limit.floors, plan, Bother.usual(self._layout.interval_wage))
        curves = limit.near(near or plan)
        pool.grow(curves.at_price(price), self._budget, every_band=False)
        menus = pool.menus(curves)
        priced = menus.at_price(price)
        shortfall = self._record.judge(priced.plan)
        self._keep_the_limit(pool, menus, price, shortfall - priced.shortfall)
        excess = (
            (shortfall / limit.allowed) ** _DAMPING
            if shortfall > limit.allowed or limit.allowed > 1e-8
            else 1
        )
        return _Trial(pool, priced.plan, price, price * float(np.clip(excess, 1 / _FURTHEST, _FURTHEST)))

    def _keep_the_limit(self, pool: RulePool, menus: Menus, price: float, error: float) -> None:
        """Choose rules, each time allowing for the `error` by which the curves missed the last choice."""
        allowed, latest = self._limit.allowed, None
        for attempt in range(_MOST_CHOICES):
            if not self._budget.seconds_left:
                return
            choice = menus.within(allowed - error, price)
            if latest and choice.shortfall == latest.shortfall:
                return
            shortfall, latest = self._record.judge(choice.plan), choice
            pay = self._record.pay(choice.plan) if shortfall <= allowed else math.inf
            if pay <= self._pay.get(pool, math.inf):
                self._chosen[pool] = choice
                if shortfall <= allowed:
                    self._pay[pool] = pay
            if 0 <= allowed - shortfall < 1e-3 * allowed:
                return
            error = shortfall - choice.shortfall + attempt * max(shortfall - allowed, 0)

    def _refine(self, pool: RulePool, trial: _Trial) -> None:
        price = trial.price
        for _ in range(_MOST_RULE_ROUNDS):
            if self._record.is_done or pool not in self._chosen:
                return
            choice, before = self._chosen[pool], self._pay.get(pool, math.inf)
            price = float(np.clip(choice.price, price / _FURTHEST, price * _FURTHEST))
            curves = self._limit.near(choice.plan)
            pool.grow(curves.at_price(price), self._budget, every_band=True)
            error = self._limit.shortfall(choice.plan) - curves.shortfall(choice.plan)
            self._keep_the_limit(pool, pool.menus(curves), price, error)
            if pool in self._pay and self._pay[pool] > before - 5e-4 * abs(self._pay[pool]):
                return

    def _rescheduled(self, plan: Decisions, price: float) -> Decisions | None:
        """The best schedule at this price, with rules that change nothing."""
        layout, floors = self._layout, self._limit.floors
        priced = self._limit.near(plan).at_price(price)
        groups = {day: _broad_bands(bands.chances) for day, bands in priced.by_day.items()}
        broad = priced.joined(groups)
        whole = PricedProgram(broad, Detail(_CORNERS_PER_CELL))
        program = whole.program
        program.lower[whole.workforce.on_duty] = floors.scheduled
        for day, recourse in whole.workforce.recourses.items():
            program.lower[recourse.on_duty] = np.minimum.reduceat(
                floors.by_day[day], np.unique(groups[day], return_index=True)[1]
            )
        search = Search(program, self._budget)
        days = [layout.timeline.span_of(day.effective) for day in broad.by_day]
        search.round(whole.values_of(layout.without_changes(plan.schedule, broad.band_counts)), days=days)
        if search.best is None:
            return None
        unchanged = self._limit.costs.unchanged
        found = whole.read(search.best.values)
        found = with_own_breaks_placed(layout, found, unchanged, self._budget, floors.scheduled)
        return layout.without_changes(found.schedule, priced.band_counts)

    def _bound(self, trial: _Trial, hour_prices: Floats) -> None:
        if self._record.is_done:
            return
        plan = self._chosen[trial.pool].plan if trial.pool in self._pay else trial.plan
        relaxed = self._limit.relaxed(plan, trial.better_price)
        if (least := bounds.by_days_and_groups(relaxed.costs, hour_prices, self._budget)) is not None:
            self._record.raise_bound(least + relaxed.constant)


def _broad_bands(chances: Floats) -> Ints:
    """The broad band of each band: neighbours are joined, about evenly by chance."""
    middle = (np.cumsum(chances) - chances / 2) / chances.sum()
    return ints(np.unique(np.minimum(ints(middle * _BROAD_BANDS), _BROAD_BANDS - 1), return_inverse=True)[1])
