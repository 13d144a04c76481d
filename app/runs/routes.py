"""/v1/runs"""

from typing import Annotated

import solver
from app import samples
from app.forecasts.tables import ForecastRecord
from app.jobs.routing import job_router
from app.jobs.store import load_succeeded
from app.routing import PathId, example
from app.runs.job import KIND
from app.runs.request import RunRequest
from app.shift_catalogs.tables import ShiftCatalogRecord
from solver.problem import Counts, Decision, Forecast, Problem, ShiftCatalog


def resolve(request: RunRequest) -> Problem:
    """Copy in the stored inputs that the request names."""
    stored: dict[str, object] = {}
    if request.forecast_id is not None:
        stored["forecast"] = ForecastRecord.load(Forecast, request.forecast_id, "/forecast_id")
    if (catalog_id := request.shift_catalog_id) is not None:
        stored["shift_catalog"] = ShiftCatalogRecord.load(ShiftCatalog, catalog_id, "/shift_catalog_id")
    return request.to_problem(**stored)


router = job_router(KIND, RunRequest, resolve, samples.RUN)


@router.post("/{id}/decisions")
def decide_update(id: PathId, counts: Annotated[Counts, example(samples.COUNTS)]) -> Decision:
    """Whom to add or release, by the run's update policy, given the calls counted so far. Stores nothing."""
    problem, result = load_succeeded(KIND, id)
    return solver.decide(problem, result, counts)
