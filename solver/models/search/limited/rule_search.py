"""The search for the cheapest rules with which one schedule keeps a limit."""

import math

import numpy as np

from solver.engine import Budget
from solver.models.blocks.layout import Decisions
from solver.models.search.choosing import Bother
from solver.models.search.limited.limit import LimitRecord
from solver.models.search.limited.menu import Menus
from solver.models.search.limited.rule_pool import RulePool

_MOST_ROUNDS, _MOST_CHOICES = 6, 4
# From one round to the next, the price moves by at most this factor.
_FURTHEST = 2.0
# A round at about the price that keeps the limit is the last. So is one that gains less than this share.
_SAME_PRICE, _GAIN = 1.1, 5e-4
_NEARLY_ALL = 0.995


class RuleSearch:
    def __init__(
        self, record: LimitRecord, plan: Decisions, budget: Budget, like: Decisions | None = None
    ) -> None:
        """It is for this plan's schedule. The rules are expected to give staffing `like` another plan's."""
        self._record, self._limit, self._budget = record, record.limit, budget
        layout = self._limit.costs.layout
        self._pool = RulePool(layout, self._limit.floors, plan, Bother.usual(layout.interval_wage))
        self.plan = like or plan
        """The best guess so far at the staffing, around which the limit's curves are drawn."""
        self.least_pay = math.inf
        """Of its plans that keep the limit."""
        self._keeping_price: float | None = None

    def try_price(self, price: float, every_band: bool) -> float:
        """Find rules at a price, and offer the best choice. Returns the share of the limit used at it."""
        if not self._budget.seconds_left:
            return 1.0
        curves = self._limit.near(self.plan)
        self._pool.grow(curves.at_price(price), self._budget, every_band)
        menus = self._pool.menus(curves)
        priced = menus.at_price(price)
        if not self._budget.seconds_left:
            return 1.0
        self.plan, shortfall = priced.plan, self._judge(priced.plan)
        self._keep_the_limit(menus, price, error=shortfall - priced.shortfall)
        is_all_or_nothing = shortfall <= self._limit.allowed < 1e-8
        return 1.0 if is_all_or_nothing else shortfall / self._limit.allowed

    def refine(self, price: float) -> None:
        """Find rules for every band, each time at the price that just kept the limit with those before."""
        price = self._towards_keeping(price, furthest=_SAME_PRICE**2)
        for attempt in range(_MOST_ROUNDS):
            if self._record.is_done:
                return
            before = self.least_pay
            self.try_price(price, every_band=True)
            last, price = price, self._towards_keeping(price, _FURTHEST)
            is_settled = abs(math.log(price / last)) < math.log(_SAME_PRICE)
            has_stalled = attempt and self.least_pay > before * (1 - _GAIN)
            if self.least_pay < math.inf and (is_settled or has_stalled):
                return

    def _towards_keeping(self, price: float, furthest: float) -> float:
        return float(np.clip(self._keeping_price or price, price / furthest, price * furthest))

    def _keep_the_limit(self, menus: Menus, price: float, error: float) -> None:
        """Choose rules, each time allowing for the `error` by which the curves missed the last choice."""
        allowed, latest = self._limit.allowed, None
        for attempt in range(_MOST_CHOICES):
            choice = menus.within(allowed - error, price)
            if not self._budget.seconds_left or (latest and choice.shortfall == latest.shortfall):
                return
            shortfall, latest, self._keeping_price = self._judge(choice.plan), choice, choice.price
            if _NEARLY_ALL * allowed <= shortfall <= allowed:
                return
            error = shortfall - choice.shortfall + (1 + attempt) * max(shortfall - allowed, 0) / 4

    def _judge(self, plan: Decisions) -> float:
        shortfall = self._record.judge(plan)
        if shortfall <= self._limit.allowed:
            self.least_pay = min(self.least_pay, self._record.pay(plan))
        return shortfall


def tidy(record: LimitRecord, price: float, budget: Budget) -> None:
    """Undo those moves of breaks in the best plan that gain nothing."""
    plan, limit, layout = record.best, record.limit, record.limit.costs.layout
    if not any(change.moved_breaks for changes in plan.changes.values() for change in changes):
        return
    pool = RulePool(layout, limit.floors, plan, Bother.only_for_ties(layout.interval_wage))
    pool.add_simpler(plan, budget)
    curves = limit.near(plan)
    pool.grow(curves.at_price(price), budget, every_band=True)
    menus, own = pool.menus(curves), curves.shortfall(plan)
    for room in (0, limit.allowed - limit.shortfall(plan)):
        record.offer(menus.tidied(plan, price, own + room).plan)
