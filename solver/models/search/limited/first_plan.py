"""A plan and a bound that take next to no time."""

import numpy as np

from solver.arrays import Ints
from solver.engine import Budget
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Decisions, Schedule
from solver.models.search import bounds
from solver.models.search.limited.drawn_costs import DrawnCosts, steps_at
from solver.models.search.limited.limit import Limit
from solver.models.search.without_updates import ScheduleSearch

# An agent short costs as much as this many of the dearest shift, which may need others beside it.
_SHIFTS_PER_AGENT_SHORT = 20


def covering(costs: Costs, agents: Ints, budget: Budget) -> Schedule:
    """A schedule without updates that has these agents on duty, as far as the shifts and limits allow."""
    static = costs.without_updates
    price = _SHIFTS_PER_AGENT_SHORT * (float(static.layout.wages.max()) or 1)
    search = ScheduleSearch(
        DrawnCosts.like(static, steps_at(agents[None], price, np.arange(len(agents))), {}), budget
    )
    search.record.is_quiet = True
    search.first_plan()
    return search.record.best.schedule


def loose_bound(limit: Limit, plan: Decisions, price: float) -> float:
    relaxed = limit.relaxed(plan, price)
    return max(bounds.at_the_lowest_wage(relaxed.costs) + relaxed.constant, 0)
