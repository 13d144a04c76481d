"""The search for a schedule and rules within a limit, where the whole program is out of reach.

With a price on the limit, days and bands fall apart as they do in `search.priced`.

1. Rules for the schedule that was made without the update. They show how far the price can fall.
2. The schedule again, with a few broad bands, until the shortfall at its price about meets the limit.
3. Rules for every band, at ever better prices. Each time, those that just keep the limit are chosen.
4. A bound: that of the priced costs, less price × limit.

No step depends on the time that is left.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.engine import Budget
from solver.models.blocks.layout import Decisions
from solver.models.search import bounds
from solver.models.search.limited.limit import LimitRecord
from solver.models.search.limited.rescheduling import rescheduled
from solver.models.search.limited.rule_search import RuleSearch

_MOST_SCHEDULES = 6
# Shortfall is about inversely proportional to its price. The price moves a little less, and at most so far.
_DAMPING, _FURTHEST = 0.85, 3.0
# Prices within this factor give about the same plan.
_SAME_PRICE = 1.06
# Schedules whose pay differs by less than this share differ by chance.
_SAME_PAY = 2e-3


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
    price: float
    excess: float
    """The logarithm of shortfall ÷ limit, with the best rules at that price."""
    rules: RuleSearch


def search_by_prices(record: LimitRecord, start: Start, budget: Budget) -> None:
    is_given = record.limit.costs.layout.has_given_schedule
    first = _trial(RuleSearch(record, start.plan, budget), start.price)
    trials, latest, price = [], first, _next_price([first])
    for _ in range(_MOST_SCHEDULES):
        if record.is_done:
            return
        rules = latest.rules
        if not is_given and (plan := rescheduled(record.limit, rules.plan, price, budget)):
            rules = RuleSearch(record, plan, budget, like=rules.plan)
        before, latest = latest.rules.least_pay, _trial(rules, price)
        trials.append(latest)
        price = _next_price(trials)
        has_stalled = before < math.inf and math.isclose(rules.least_pay, before, rel_tol=_SAME_PAY)
        if has_stalled or abs(math.log(price / latest.price)) < math.log(_SAME_PRICE):
            break
    closest = min(trials, key=lambda trial: abs(trial.excess))
    closest.rules.refine(closest.price)
    if not record.is_done:
        relaxed = record.limit.relaxed(closest.rules.plan, price)
        if (least := bounds.by_days_and_groups(relaxed.costs, start.hour_prices, budget)) is not None:
            record.raise_bound(least + relaxed.constant)
    cheapest = min([first, *trials], key=lambda trial: trial.rules.least_pay)
    if cheapest.rules.least_pay < closest.rules.least_pay:
        cheapest.rules.refine(cheapest.price)


def _trial(rules: RuleSearch, price: float) -> _Trial:
    share_of_the_limit = rules.try_price(price, every_band=False)
    return _Trial(price, float(np.log(np.clip(share_of_the_limit, 1e-2, 1e2))), rules)


def _next_price(trials: list[_Trial]) -> float:
    """Between the nearest prices that were too low and too high, once there are both."""
    low = max((each for each in trials if each.excess > 0), key=lambda each: each.price, default=None)
    high = min((each for each in trials if each.excess <= 0), key=lambda each: each.price, default=None)
    if low and high:
        way = np.clip(low.excess / (low.excess - high.excess), 0.1, 0.9)
        return float(low.price * (high.price / low.price) ** way)
    latest = trials[-1]
    return latest.price * float(np.clip(math.exp(_DAMPING * latest.excess), 1 / _FURTHEST, _FURTHEST))
