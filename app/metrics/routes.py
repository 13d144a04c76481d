"""/metrics"""

from collections.abc import Iterator

from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, REGISTRY, Metric, generate_latest

from app.database import reading
from app.metrics.backlog import backlog_gauges
from app.metrics.deliveries import delivery_gauges
from app.metrics.solve_times import solve_histogram
from app.routing import new_router

router = new_router("/metrics", tag="Probes")


class _Everything:
    def collect(self) -> Iterator[Metric]:
        with reading() as session:
            yield from backlog_gauges(session)
            yield from delivery_gauges(session)
            yield solve_histogram(session)
        yield from REGISTRY.collect()


@router.get("", response_class=PlainTextResponse)
def read_metrics() -> PlainTextResponse:
    """Queue depth, solve times, webhook deliveries and request times, in Prometheus's text format."""
    return PlainTextResponse(generate_latest(_Everything()), media_type=CONTENT_TYPE_PLAIN_0_0_4)
