"""/v1/backtests"""

from typing import Self

from pydantic import ValidationError, model_validator

import solver
from app.jobs.routing import job_router
from app.resources import samples
from app.resources.backtests.inline_history import check_history
from app.resources.backtests.job import KIND
from app.resources.histories.queue_choice import QueueChoice
from app.resources.histories.store import load_history
from app.resources.runs.request import CatalogById
from app.resources.runs.stored_inputs import stored_inputs
from solver.problem import Backtest, History
from solver.problem.backtest import BacktestChoices
from solver.problem.base import exactly_one
from solver.problem.faults import faults_from, refuse

SAMPLE = {
    "service": samples.SERVICE,
    "shift_catalog": samples.SHIFT_CATALOG,
    "model": samples.RUN["model"],
    "update": samples.RUN["update"] | {"at": "09:00"},
    "first_date": "2026-03-25",
    "history": samples.HISTORY,
}


class BacktestRequest(BacktestChoices, QueueChoice, CatalogById):
    """Replay a history day by day, each day planned from earlier days only, and set the chosen model beside
    Erlang C with buffers and perfect information.

    The example holds an invented history. For your own, upload it to `POST /v1/histories`, and give the `id`
    from that answer as `history_id` in place of `history`.
    """

    history: History | None = None
    """The calls that came. Give this or `history_id`."""
    history_id: str | None = None
    """The id of an uploaded history, in place of `history`."""

    @model_validator(mode="after")
    def _has_one_history(self) -> Self:
        exactly_one(self, "history_id", "history")
        if self.history is not None:
            if self.queues is not None:
                refuse("/queues", "Only an uploaded history has queues. Remove them, or give history_id.")
            check_history(self.history)
        return self


def resolve(request: BacktestRequest) -> Backtest:
    given = request.given_for(Backtest) | stored_inputs(request)
    if request.history_id is not None:
        given["history"] = load_history(request.history_id, "/history_id", request.queues)
    backtest = Backtest.model_validate(given)
    try:
        solver.check(backtest)
    except ValidationError as error:
        fault = faults_from(error.errors(), None)[0]
        # The request has no dates or forecasts of its own: they come from the history.
        of_history = fault.pointer.startswith(("/history", "/date", "/forecast"))
        source = "/history" if request.history else "/history_id"
        refuse(source if of_history else fault.pointer, fault.detail)
    return backtest


router = job_router(KIND, BacktestRequest, resolve, SAMPLE)
