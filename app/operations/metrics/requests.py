"""The histogram of this process's request times."""

from prometheus_client import Histogram
from starlette.types import Scope

REQUEST_SECONDS = Histogram(
    "shiftcast_request_seconds",
    "Time that this process took to answer, including any wait asked for with `Prefer`.",
    ["operation", "status"],
    buckets=(0.01, 0.05, 0.25, 1, 5, 30),
)


def record_request(scope: Scope, status: int, seconds: float) -> None:
    # The route's name, not the path, so that callers cannot multiply the series.
    REQUEST_SECONDS.labels(getattr(scope.get("route"), "name", "other"), status).observe(seconds)
