"""/healthz and /readyz"""

from typing import Annotated, Literal

from fastapi import Query

from app.exceptions import UnavailableError
from app.operations.workers.heartbeat import live_workers
from app.storage.database import reading
from app.web.routing import new_router
from solver.problem import Frozen

MinWorkers = Annotated[int, Query(ge=0, description="Answer 503 unless at least this many workers are live.")]

router = new_router("", tag="Probes")


class Health(Frozen):
    """The process answers."""

    status: Literal["ok"]
    """Always `ok`."""


class Readiness(Health):
    """The database answers too."""

    workers: int
    """The number of live workers. With none, jobs are accepted and wait."""


@router.get("/healthz")
async def check_health() -> Health:
    """Whether the process is alive."""
    return Health(status="ok")


@router.get("/readyz")
def check_readiness(min_workers: MinWorkers = 0) -> Readiness:
    """Whether requests can be served; 503 if the database does not answer, or too few workers do."""
    with reading() as session:
        workers = len(live_workers(session))
    if workers < min_workers:
        raise UnavailableError(f"Live workers: {workers} of {min_workers}. Start `shiftcast worker`.")
    return Readiness(status="ok", workers=workers)
