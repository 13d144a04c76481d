"""The histogram of solve times, which all workers add to."""

import math
from collections import defaultdict

import sqlalchemy as sa
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.utils import floatToGoString
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from app.operations.metrics.tables import SolveTimes
from app.storage.database import engine, writing

BUCKETS = (0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 900, 3600, math.inf)


def record_solve(kind: str, outcome: str, seconds: float) -> None:
    insert = sqlite.insert(SolveTimes) if engine().name == "sqlite" else postgresql.insert(SolveTimes)
    bucket = {
        "kind": kind,
        "outcome": outcome,
        "up_to_seconds": min(top for top in BUCKETS if top >= seconds),
    }
    added = {"solves": SolveTimes.solves + 1, "total_seconds": SolveTimes.total_seconds + seconds}
    first = insert.values(**bucket, solves=1, total_seconds=seconds)
    with writing() as session:
        session.execute(first.on_conflict_do_update(index_elements=list(bucket), set_=added))


def solve_histogram(session: Session) -> HistogramMetricFamily:
    family = HistogramMetricFamily(
        "shiftcast_solve_seconds",
        "Time in the solver process; the outcome is `succeeded` or an error code.",
        labels=["kind", "outcome"],
    )
    series = defaultdict(list)
    for row in session.scalars(sa.select(SolveTimes)):
        series[row.kind, row.outcome].append(row)
    for labels, rows in sorted(series.items()):
        buckets = [
            (floatToGoString(top), sum(row.solves for row in rows if row.up_to_seconds <= top))  # type: ignore[no-untyped-call]
            for top in BUCKETS
        ]
        family.add_metric(labels, buckets, sum(row.total_seconds for row in rows))
    return family
