"""The cheapest plan within a limit on the overall service level's shortfall: (6.2)-(6.12) in the thesis.

    minimise    Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr)
    subject to  Σ_l Σ_k P(l, k) (g − Σ_i ρ_li f_li(n_ki))⁺ ≤ s̄

for whole days l, bands k, the target g, each interval's share ρ of the calls and its service curve f.
`ServiceLimit` is the constraint, `BaseProgram` the rows around it, and `search` the way to a plan.
"""

from dataclasses import replace

from solver.demand.bands import daily_bands
from solver.demand.scenarios import Scenarios
from solver.engine import Budget
from solver.models.draft import Draft, staffing_cost
from solver.models.global_service_level.guardrails import abandonment, ignored_goals
from solver.models.global_service_level.limit import ServiceLimit
from solver.models.global_service_level.search import least_pay


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    bands = daily_bands(scenarios)
    limit = ServiceLimit(scenarios, bands)
    record = least_pay(limit, budget)
    warnings = list(ignored_goals(scenarios.problem))
    if not limit.model.guardrails:
        warnings += abandonment(limit.outcomes, limit.costs, record.best)
    draft = Draft.of(scenarios, limit.costs.layout, record.best, bands, staffing_cost, record.bound)
    return replace(draft, warnings=warnings)
