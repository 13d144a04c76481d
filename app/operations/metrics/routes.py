"""/metrics"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, REGISTRY, Metric, generate_latest

from app.operations.metrics.backlog import backlog_gauges
from app.operations.metrics.deliveries import delivery_gauges
from app.operations.metrics.solve_times import solve_histogram
from app.storage.database import reading
from app.web.routing import new_router


@dataclass(frozen=True)
class _Everything:
    job_kinds: Sequence[str]

    def collect(self) -> Iterator[Metric]:
        with reading() as session:
            yield from backlog_gauges(session, self.job_kinds)
            yield from delivery_gauges(session)
            yield solve_histogram(session)
        yield from REGISTRY.collect()


def metrics_router(job_kinds: Sequence[str]) -> APIRouter:
    router = new_router("/metrics", tag="Probes")

    @router.get("", response_class=PlainTextResponse)
    def read_metrics() -> PlainTextResponse:
        """Queue depth, solve times, webhook deliveries and request times, in Prometheus's text format."""
        return PlainTextResponse(generate_latest(_Everything(job_kinds)), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    return router
