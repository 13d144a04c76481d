"""The body of a run, and how it becomes a problem."""

from typing import Self

from pydantic import model_validator

from app.jobs.kind import JobRequest
from solver import check
from solver.problem import Forecast, PlanningChoices, Problem
from solver.problem.base import exactly_one


class RunRequest(PlanningChoices, JobRequest):
    """Ask for the best schedule for a forecast and, with `update`, for the policy that corrects it."""

    forecast: Forecast | None = None
    """The calls to expect, and how uncertain they are. Give this or `forecast_id`."""
    forecast_id: str | None = None
    """The id of a stored forecast, in place of `forecast`."""
    shift_catalog_id: str | None = None
    """The id of a stored shift catalog, in place of `shift_catalog`."""

    @model_validator(mode="after")
    def _has_each_input_once(self) -> Self:
        exactly_one(self, "forecast", "forecast_id")
        if self.shift_catalog is not None:
            exactly_one(self, "shift_catalog", "shift_catalog_id")
        return self

    def to_problem(self, **stored_inputs: object) -> Problem:
        """Refuses all that can be refused before solving."""
        given = {name: value for name, value in self if name in Problem.model_fields}
        problem = Problem.model_validate(given | stored_inputs)
        check(problem)
        return problem
