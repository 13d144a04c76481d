"""/v1/staffing"""

from typing import Annotated

import solver
from app.resources import samples
from app.web.routing import example, new_router
from solver.problem import StaffingAnswer, StaffingQuestion

QUESTION = {
    "interval_minutes": 30,
    "calls": [100, 150],
    "handle_time_seconds": 180,
    "service": samples.SERVICE,
}

router = new_router("/v1/staffing", tag="Staffing")


@router.post("")
def calculate_staffing(question: Annotated[StaffingQuestion, example(QUESTION)]) -> StaffingAnswer:
    """The agents that each interval needs, and the service they give. Answers at once and stores nothing."""
    return solver.staffing(question)
