"""The cost of a team of y agents, (3.5) in the thesis:

    C(y, θ, w) = c n y + u Σ_i (v_i(θ) − y)⁺ + r (w − Σ_i (y − v_i(θ))⁺)⁺

Each method is a choice of the days θ, the work w, and the mean or the tail of that cost.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints, floats
from solver.demand.distributions import Outcomes
from solver.demand.generation import certain, mean_day
from solver.demand.scenarios import Scenarios
from solver.evaluation.days import spare_hours
from solver.evaluation.prices import Prices, hours_left
from solver.problem.models import SingleShift


@dataclass(frozen=True)
class TeamCost:
    days: Scenarios
    work: Outcomes
    wage_per_hour: float
    overtime_per_hour: float
    understaffing_per_hour: float
    tail_share: float
    required: Ints
    """v by day and interval."""

    @classmethod
    def expected(cls, days: Scenarios, model: SingleShift) -> Self:
        """(3.6): the mean cost under the forecast."""
        work, price = Prices.of(days.problem).back_office, model.understaffing_cost_per_hour or 0.0
        return cls(days, work, model.wage_per_hour, model.overtime_per_hour, price, 1.0, days.required[:, 0])

    def for_method(self, model: SingleShift) -> Self:
        """(3.12) for `cvar`, (3.33) for `deterministic`, (A.14) for `mixed_robust`, (3.28) for `robust`."""
        if model.method in ("stochastic", "cvar"):
            return replace(self, tail_share=(model.tail_share or 0.1) if model.method == "cvar" else 1.0)
        sds = 1.0 if model.protection_sds is None else model.protection_sds
        day = _raised_day(self.days, 0.0 if model.method == "deterministic" else sds)
        raised_work = floats([model.back_office_hours.mean + sds * model.back_office_hours.sd])
        work = Outcomes(raised_work, floats([1])) if model.method == "robust" else self.work
        return replace(self, days=day, work=work, required=day.required[:, 0])

    @property
    def interval_hours(self) -> float:
        return self.days.problem.forecast.interval_minutes / 60

    @property
    def wage(self) -> float:
        """What one agent costs for the day."""
        return self.wage_per_hour * self.interval_hours * int(self.required.shape[1])

    @property
    def most_useful(self) -> int:
        """A team that is never short and never needs overtime."""
        hours_each = self.interval_hours * self.required.shape[1] * self.days.presence.min()
        return int(self.required.max() + np.ceil(self.work.values[-1] / hours_each))

    def __call__(self, agents: int) -> float:
        return self.wage * agents + self.beyond_wages(agents)

    def beyond_wages(
        self, agents: int, flexible: int | None = None, back_office: int = 0, backlog: Floats | float = 0.0
    ) -> float:
        """Understaffing and overtime for `agents` on calls, of whom only `flexible` do other work too.

        `back_office` agents do nothing else (3.53). `backlog` is priced as agents short, by day.
        """
        surplus = agents - self.required
        short = np.maximum(-surplus, 0).sum(axis=1) + backlog
        understaffing = short * (self.understaffing_per_hour * self.interval_hours)
        spare = spare_hours(self.days, slice(None), np.clip(surplus, 0, flexible) + back_office)
        chances = self.days.probabilities
        if self.tail_share == 1:
            return float(chances @ (understaffing + self.overtime_per_hour * hours_left(self.work, spare)))
        overtime = self.overtime_per_hour * np.maximum(self.work.values - spare[:, None], 0)
        costs, joint = understaffing[:, None] + overtime, np.outer(chances, self.work.probabilities)
        return _tail_mean(costs.ravel(), joint.ravel(), self.tail_share)


def _tail_mean(costs: Floats, chances: Floats, share: float) -> float:
    """The mean of the dearest `share` of outcomes: the conditional value at risk (3.11)."""
    order = np.argsort(-costs)
    taken = np.diff(np.minimum(np.cumsum(chances[order]), share), prepend=0)
    return float(taken @ costs[order] / share)


def _raised_day(days: Scenarios, sds: float) -> Scenarios:
    """The day whose busyness is this many standard deviations above its mean, both as given."""
    problem, mean_calls = days.problem, mean_day(days.problem).calls[:, 0]
    forecast, busyness = problem.forecast, problem.forecast.daily_busyness[0]
    mean, sd = busyness.mean, busyness.sd
    if forecast.has_error_factors or forecast.scenarios:
        totals = days.mean_calls.sum(axis=1)
        mean = float(days.probabilities @ totals)
        sd = float(np.sqrt(days.probabilities @ (totals - mean) ** 2))
    if mean == 0:
        return certain(problem, floats([forecast.calls]) * sds * sd)
    return certain(problem, mean_calls * (1 + sds * sd / mean))
