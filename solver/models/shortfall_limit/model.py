"""The cheapest plan within a limit on expected shortfall: (5.5), (5.14), (5.18) and (6.33) in the thesis.

    minimise    Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr)
    subject to  Σ_l p_l Σ_k P(k | l) Σ_i E(r_li − n_ki)⁺ ≤ M    for every p in the ambiguity set

`HoursLimit` is the constraint, `LimitProgram` its rows, and `search` the way to a plan.
"""

from dataclasses import replace

import numpy as np

from solver.demand.bands import daily_bands
from solver.demand.scenarios import Scenarios
from solver.engine import Budget
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Layout
from solver.models.draft import Draft, staffing_cost
from solver.models.shortfall_limit.limit import HoursLimit
from solver.models.shortfall_limit.search import least_pay


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    layout, bands = Layout.of(scenarios.problem, int(scenarios.required.max())), daily_bands(scenarios)
    hours = np.full(layout.timeline.intervals, layout.timeline.interval_hours)
    limit = HoursLimit(Costs.in_bands(layout, scenarios, hours, bands))
    record = least_pay(limit, budget)
    draft = Draft.of(scenarios, layout, record.best, bands, staffing_cost, record.bound)
    return replace(draft, worst_distribution=limit.worst_for(record.best) if limit.ambiguity else None)
