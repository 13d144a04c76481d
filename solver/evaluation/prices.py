"""What shortfall and unfinished back-office work cost."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solver.arrays import Floats, floats
from solver.demand.distributions import Outcomes, outcomes
from solver.problem.distributions import Distribution, fixed_at
from solver.problem.models import PricedShortfall, ServiceChance, SingleShift
from solver.problem.problem import Problem


@dataclass(frozen=True)
class Prices:
    understaffing: Floats
    """For one agent short in each interval."""
    overtime_per_hour: float
    back_office_hours: Distribution

    @classmethod
    def of(cls, problem: Problem, understaffing_per_hour: float | None = None) -> Self:
        """The problem's prices. `understaffing_per_hour` stands in for its own price, or gives it one."""
        model, timeline = problem.model, problem.forecast.timeline
        if understaffing_per_hour is None and isinstance(model, PricedShortfall | SingleShift):
            understaffing_per_hour = model.understaffing_cost_per_hour
        weights = model.interval_weights if isinstance(model, PricedShortfall | ServiceChance) else None
        hours = floats(weights or [1] * timeline.intervals) * timeline.interval_hours
        understaffing = hours * (understaffing_per_hour or 0)
        if isinstance(model, SingleShift):
            return cls(understaffing, model.overtime_per_hour, model.back_office_hours)
        return cls(understaffing, 0.0, fixed_at(0))

    @cached_property
    def back_office(self) -> Outcomes:
        return outcomes(self.back_office_hours, 100).rising()


def hours_left(work: Outcomes, spare_hours: Floats) -> Floats:
    """E[(work − spare)⁺], for work in rising order. It is linear between the values of the work."""
    above = np.cumsum(work.probabilities[::-1])[::-1]
    amount = np.cumsum((work.probabilities * work.values)[::-1])[::-1]
    at_values = amount - above * work.values
    return floats(
        np.interp(spare_hours, work.values, at_values) + np.maximum(work.values[0] - spare_hours, 0)
    )
