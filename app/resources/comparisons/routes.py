"""/v1/comparisons"""

import solver
from app.jobs.routing import job_router
from app.resources import samples
from app.resources.comparisons.job import KIND
from app.resources.runs.request import InputsById
from app.resources.runs.stored_inputs import stored_inputs
from solver.problem import Comparison
from solver.problem.comparison import ComparisonChoices

SAMPLE = {
    "forecast": samples.FORECAST,
    "service": samples.SERVICE,
    "shift_catalog": samples.SHIFT_CATALOG,
    "candidates": [
        {"model": samples.RUN["model"], "update": samples.RUN["update"]},
        {"name": "Erlang C with 10% more calls", "model": {"kind": "cover"}, "volume_buffer": 0.1},
    ],
    "days": 1000,
}


class ComparisonRequest(ComparisonChoices, InputsById):
    """Try several ways to plan on the same sampled days, beside the mean day and perfect information."""


def resolve(request: ComparisonRequest) -> Comparison:
    comparison = Comparison.model_validate(request.given_for(Comparison) | stored_inputs(request))
    solver.check(comparison)
    return comparison


router = job_router(KIND, ComparisonRequest, resolve, SAMPLE)
