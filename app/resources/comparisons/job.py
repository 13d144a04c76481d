"""The comparison as a kind of job."""

import solver
from app.jobs.kind import JobKind
from solver.problem import Comparison, ComparisonResult

KIND = JobKind(
    name="comparison",
    path="/v1/comparisons",
    input_model=Comparison,
    result_model=ComparisonResult,
    work=solver.compare,
)
