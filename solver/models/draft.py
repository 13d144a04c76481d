"""What a model hands over to be evaluated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Self

from solver.demand.bands import Bands
from solver.demand.scenarios import Scenarios
from solver.models.blocks.layout import Decisions, Layout
from solver.models.blocks.listing import Listing
from solver.models.blocks.policy import policy_from
from solver.problem.result import Caution, Expected, Result, SingleShiftDetails, WorstDistribution
from solver.problem.schedule import ScheduledShift, UpdatePolicy


@dataclass(frozen=True)
class Draft:
    scenarios: Scenarios
    """The forecast's own scenarios, on which the plan is evaluated."""
    schedule: list[ScheduledShift]
    policies: list[UpdatePolicy]
    objective: Callable[[Expected], float]
    """The model's cost of the plan, which for most models is part of the plan's evaluation."""
    bound: float | None
    warnings: list[Caution] = field(default_factory=list)
    single_shift: SingleShiftDetails | None = None
    worst_distribution: WorstDistribution | None = None
    amend: Callable[[Result], Result] = lambda result: result
    """Adds what the model knows better than the evaluation."""

    @classmethod
    def of(
        cls,
        scenarios: Scenarios,
        layout: Layout,
        decisions: Decisions,
        bands: Sequence[Bands],
        objective: Callable[[Expected], float],
        bound: float | None,
    ) -> Self:
        """`bands` are those of each day that is corrected."""
        listing = Listing(layout, decisions.schedule)
        policies = [
            policy_from(
                [listing.adjustment(correction, change) for change in decisions.changes[correction]], own
            )
            for correction, own in zip(layout.corrections, bands, strict=True)
        ]
        return cls(scenarios, listing.entries(), policies, objective, bound)


def total_cost(expected: Expected) -> float:
    return expected.total_cost


def staffing_cost(expected: Expected) -> float:
    return expected.wages + expected.update_cost
