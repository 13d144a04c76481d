"""/v1/backtests"""

from typing import Self

from pydantic import ValidationError, model_validator

import solver
from app import samples
from app.backtests.job import KIND
from app.fitting.queues import QueueChoice
from app.histories.store import load_history
from app.jobs.kind import JobRequest
from app.jobs.routing import job_router
from app.shift_catalogs.tables import ShiftCatalogRecord
from solver.problem import Backtest, ShiftCatalog
from solver.problem.backtest import BacktestChoices
from solver.problem.base import exactly_one
from solver.problem.faults import faults_from, refuse

EXAMPLE = {
    "history_id": "the id of an uploaded history",
    "service": samples.SERVICE,
    "shift_catalog": samples.SHIFT_CATALOG,
    "model": {"kind": "expected_cost", "understaffing_cost_per_hour": 100},
    "update": {"at": "09:00", "add_cost_per_hour": 24, "release_refund_per_hour": 10},
}


class BacktestRequest(BacktestChoices, QueueChoice, JobRequest):
    """Replay a history day by day, each day planned from earlier days only, and set the chosen model beside
    Erlang C with buffers and perfect information."""

    history_id: str
    """The id of an uploaded history."""
    shift_catalog_id: str | None = None
    """The id of a stored shift catalog, in place of `shift_catalog`."""

    @model_validator(mode="after")
    def _has_one_catalog(self) -> Self:
        if self.shift_catalog is not None:
            exactly_one(self, "shift_catalog", "shift_catalog_id")
        return self


def resolve(request: BacktestRequest) -> Backtest:
    """Copy in the stored inputs that the request names."""
    given = {name: value for name, value in request if name in Backtest.model_fields}
    given["history"] = load_history(request.history_id, "/history_id", request.queues)
    if (catalog_id := request.shift_catalog_id) is not None:
        given["shift_catalog"] = ShiftCatalogRecord.load(ShiftCatalog, catalog_id, "/shift_catalog_id")
    backtest = Backtest.model_validate(given)
    try:
        solver.check(backtest)
    except ValidationError as error:
        fault = faults_from(error.errors(), None)[0]
        # The request has no dates or forecasts of its own: they come from the history.
        of_history = fault.pointer.startswith(("/history", "/date", "/forecast"))
        refuse("/history_id" if of_history else fault.pointer, fault.detail)
    return backtest


router = job_router(KIND, BacktestRequest, resolve, EXAMPLE)
