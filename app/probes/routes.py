"""/healthz and /readyz"""

from typing import Literal

from app.routing import new_router
from app.workers.heartbeat import count_live_workers
from solver.problem import Frozen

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
def check_readiness() -> Readiness:
    """Whether requests can be served; 503 if the database does not answer."""
    return Readiness(status="ok", workers=count_live_workers())
