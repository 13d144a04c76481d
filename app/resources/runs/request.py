"""The body of a run, and how it becomes a problem."""

from typing import Self

from pydantic import BaseModel, model_validator

from app.jobs.kind import JobRequest
from solver import check
from solver.problem import Forecast, PlanningChoices, Problem
from solver.problem.base import exactly_one
from solver.problem.problem import OwnSchedule


class CatalogById(JobRequest):
    """A job's request, in which an id may stand for the shift catalog."""

    shift_catalog_id: str | None = None
    """The id of a stored shift catalog, in place of `shift_catalog`."""

    @model_validator(mode="after")
    def _has_the_catalog_once(self) -> Self:
        if getattr(self, "shift_catalog", None) is not None:
            exactly_one(self, "shift_catalog", "shift_catalog_id")
        return self

    def given_for(self, model: type[BaseModel]) -> dict[str, object]:
        """The fields that were given and that the solver's `model` has too."""
        return {name: value for name, value in self if name in model.model_fields and value is not None}


class InputsById(CatalogById):
    """A job's request, in which an id may stand for the forecast too."""

    forecast: Forecast | None = None
    """The calls to expect, and how uncertain they are. Give this or `forecast_id`."""
    forecast_id: str | None = None
    """The id of a stored forecast, in place of `forecast`."""

    @property
    def needs_a_forecast(self) -> bool:
        return True

    @model_validator(mode="after")
    def _has_the_forecast_once(self) -> Self:
        if self.needs_a_forecast or self.forecast is not None:
            exactly_one(self, "forecast", "forecast_id")
        return self


class RunRequest(OwnSchedule, PlanningChoices, InputsById):
    """Ask for the best schedule for a forecast and, with `update`, for the policy that corrects it."""

    def to_problem(self, **stored_inputs: object) -> Problem:
        """Refuses all that can be refused before solving."""
        problem = Problem.model_validate(self.given_for(Problem) | stored_inputs)
        check(problem)
        return problem
