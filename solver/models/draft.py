"""What a model hands over to be evaluated."""

from collections.abc import Callable
from dataclasses import dataclass, field

from solver.demand.scenarios import Scenarios
from solver.problem.result import Caution, Expected, SingleShiftDetails, WorstDistribution
from solver.problem.schedule import ScheduledShift, UpdatePolicy


@dataclass(frozen=True)
class Draft:
    scenarios: Scenarios
    """The forecast's own scenarios, on which the plan is evaluated."""
    schedule: list[ScheduledShift]
    policy: UpdatePolicy | None
    objective: Callable[[Expected], float]
    """The model's cost of the plan, which for most models is part of the plan's evaluation."""
    bound: float | None
    warnings: list[Caution] = field(default_factory=list)
    single_shift: SingleShiftDetails | None = None
    worst_distribution: WorstDistribution | None = None
    stands_alone: bool = False
    """Whether the schedule was made for a day without an update, so that its own breaks are well placed."""


def staffing_cost(expected: Expected) -> float:
    return expected.wages + expected.update_cost
