"""The least expected cost: (4.7) in the thesis, or (4.62) without an update.

    minimise  Σ_j c_j x_j + Σ_k P(k) Σ_r (d_r y_kr − r_r z_kr) + Σ_l Σ_k P(l, k) Σ_i u_i (r_li − n_ki)⁺

for scenarios l with requirements r_li, and bands k of the busyness estimated at the update. `Costs` is this
objective, `PricedProgram` its rows, and `search.priced` the way to a plan.
"""

from solver.demand.bands import daily_bands
from solver.demand.scenarios import Scenarios
from solver.engine import Budget
from solver.evaluation.prices import Prices
from solver.models.blocks.costs import Costs
from solver.models.blocks.layout import Layout
from solver.models.draft import Draft, total_cost
from solver.models.search.priced import least_costs


def solve(scenarios: Scenarios, budget: Budget) -> Draft:
    layout, bands = Layout.of(scenarios.problem, int(scenarios.required.max())), daily_bands(scenarios)
    costs = Costs.in_bands(layout, scenarios, Prices.of(scenarios.problem).understaffing, bands)
    record = least_costs(costs, budget)
    return Draft.of(scenarios, layout, record.best, bands, total_cost, record.bound)
