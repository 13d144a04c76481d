"""A forecast as it is stored and answered."""

from typing import Annotated

from pydantic import Field

from app.storage.records import Resource
from solver.problem import Forecast
from solver.problem.fitting import Fit
from solver.problem.result import Caution

# A forecast that was not fitted is answered as it was sent, so that it can be sent again.
ONLY_IF_FITTED = Field(exclude_if=lambda value: value is None)


class ExplainedForecast(Forecast):
    fit: Annotated[Fit | None, ONLY_IF_FITTED] = None
    """For a fitted forecast: what it was fitted to, what moves it, and how far to trust it."""
    warnings: Annotated[list[Caution] | None, ONLY_IF_FITTED] = None
    """For a fitted forecast: what to know before planning on it."""


class StoredForecast(ExplainedForecast, Resource):
    """A forecast that runs can name as `forecast_id`."""
