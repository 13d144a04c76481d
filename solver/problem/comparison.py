"""Several models on the same sampled days."""

from typing import Annotated, Self

from pydantic import Field, ValidationError, model_validator

from solver.problem.base import Buffer, Frozen, Money, Name, Seed
from solver.problem.faults import faults_from, refuse, shown
from solver.problem.forecast import Forecast
from solver.problem.models import Model, SingleShift
from solver.problem.problem import Problem, SolverOptions
from solver.problem.result import Caution, Result
from solver.problem.service import Service
from solver.problem.shifts import ShiftCatalog
from solver.problem.simulated import DayFigures, Estimate
from solver.problem.simulation import Days, check_days, check_has_calls
from solver.problem.update import Update


class Candidate(Frozen):
    """One way to plan."""

    name: Name | None = None
    """What the answer calls it. By default its model and update."""
    model: Model
    """What it optimises."""
    update: Update | None = None
    """Lets it correct the day."""
    service: Service | None = None
    """The goals that it plans for, in place of the comparison's. It is still judged by the comparison's."""
    shift_catalog: ShiftCatalog | None = None
    """The shifts that it chooses from, in place of the comparison's."""
    volume_buffer: Buffer | None = None
    """Plans for the mean day with this share more calls, blind to uncertainty: 0.1 with `cover` is
    Erlang C with a buffer of 10%."""

    @property
    def label(self) -> str:
        method = f" {self.model.method}" if isinstance(self.model, SingleShift) else ""
        buffer = "" if self.volume_buffer is None else f" on the mean day {self.volume_buffer:+.0%}"
        goal = f" for {self.service.target:.0%} in {self.service.within_seconds:g} s" if self.service else ""
        shifts = " on its own shifts" if self.shift_catalog else ""
        update = " with update" if self.update else ""
        return self.name or f"{self.model.kind}{method}{goal}{buffer}{shifts}{update}"


class ComparisonChoices(Frozen):
    """Everything about a comparison but its forecast."""

    service: Service
    """The service goals, and how callers and agents behave. All candidates are judged by these."""
    shift_catalog: ShiftCatalog | None = None
    """The shifts to choose from. Required unless the candidates have their own or are `single_shift`."""
    candidates: Annotated[list[Candidate], Field(min_length=1, max_length=20)]
    """The ways to plan. All are costed at the prices of the first that has a price of understaffing."""
    understaffing_cost_per_hour: Money | None = None
    """The price of being one agent short for an hour, at which all are costed instead."""
    solver: SolverOptions = SolverOptions()
    """How long and how exactly to solve each plan. Perfect information gets the same time in all."""
    days: Days | None = None
    """How many days to draw. By default 2,000."""
    seed: Seed = 0
    """The same seed and forecast give the same days."""


class Comparison(ComparisonChoices):
    """Ways to plan for one forecast."""

    forecast: Forecast
    """The forecast to plan for and to draw days from."""

    def problem(self, candidate: Candidate) -> Problem:
        return Problem(
            forecast=self.forecast,
            service=candidate.service or self.service,
            shift_catalog=candidate.shift_catalog or self.shift_catalog,
            model=candidate.model,
            update=candidate.update,
            solver=self.solver,
        )

    @model_validator(mode="after")
    def _has_comparable_candidates(self) -> Self:
        check_has_calls(self.forecast)
        check_days(self.days, self.forecast.timeline.intervals)
        self.service.check_intervals(self.forecast.timeline.intervals)
        first = self.candidates[0].model
        for number, candidate in enumerate(self.candidates):
            if isinstance(candidate.model, SingleShift) != isinstance(first, SingleShift):
                refuse(
                    f"/candidates/{number}/model/kind",
                    f"{shown(candidate.model.kind)} cannot be compared with {shown(first.kind)}, as only "
                    "single_shift does back-office work. Compare them apart.",
                )
            try:
                self.problem(candidate)
            except ValidationError as error:
                refuse_candidate(number, candidate, error)
        return self


def refuse_candidate(number: int, candidate: Candidate, error: ValidationError) -> None:
    """Refuse a comparison for a fault in one candidate's problem."""
    fault = faults_from(error.errors(), None)[0]
    own = fault.pointer.startswith(tuple(f"/{name}" for name, value in candidate if value is not None))
    refuse(f"/candidates/{number}{fault.pointer}" if own else fault.pointer, fault.detail)


class Approach(DayFigures):
    """One way to plan, on the sampled days."""

    name: str
    """What it is called."""
    days: int
    """On how many of the days it was tried."""


class ComparedCandidate(Approach):
    """A candidate's plan and figures. Differences are taken day by day, which makes them far surer."""

    plan: Result
    """Its plan, as a run would return it."""
    cost_over_perfect_information: Estimate | None
    """What a day costs more than with perfect information; null if that was not reached in time."""
    value_of_modelling_uncertainty: Estimate
    """What its model, without an update, saves a day against the plan for the mean day."""
    value_of_updating: Estimate | None
    """What its update saves a day against the same model without one; null without an update."""
    pay_saved_by_modelling_uncertainty: Estimate | None = None
    """The part of `value_of_modelling_uncertainty` that is money; the rest is the price of understaffing.
    Negative means more pay. Null for a comparison from before this was recorded."""
    pay_saved_by_updating: Estimate | None = None
    """The same part of `value_of_updating`."""


class ComparisonResult(Frozen):
    """Ways to plan, side by side."""

    days: int
    """How many days were drawn."""
    understaffing_cost_per_hour: float | None
    """The price of an agent-hour short at which all were costed; null if there is none."""
    candidates: list[ComparedCandidate]
    """The candidates, in the order given."""
    mean_day: Approach
    """The plan that takes the mean day for certain."""
    perfect_information: Approach | None
    """The cheapest plan for each day, had its calls been known; null if not one was solved in time."""
    warnings: list[Caution]
    """What to know about these figures."""
