"""Splitting the team by skill: (3.48) in the thesis."""

from functools import cache

from solver.models.single_shift.cost import TeamCost
from solver.models.single_shift.search import convex_minimum, first_where
from solver.problem.result import Pools

# The thesis pays flexible agents 15.0001 for 15, so that the fewest are used at practically the same cost.
_FLEXIBLE_PREMIUM = 0.0001 / 15


def split(cost: TeamCost, agents: int) -> Pools:
    premium = max(cost.wage * _FLEXIBLE_PREMIUM, 1e-9)

    @cache
    def best_with(back_office: int) -> tuple[float, int]:
        def total(flexible: int) -> float:
            return premium * flexible + cost.beyond_wages(agents - back_office, flexible, back_office)

        flexible = convex_minimum(total, agents - back_office)
        return total(flexible), flexible

    # Agents can be kept off the phones only while that costs less than all the premiums together.
    affordable = cost.beyond_wages(agents) + premium * agents
    most = first_where(lambda off: cost.beyond_wages(agents - off - 1, None, off + 1) > affordable, 0, agents)
    back_office = convex_minimum(lambda off: best_with(off)[0], most)
    flexible = best_with(back_office)[1]
    return Pools(
        call_agents=agents - back_office - flexible, back_office_agents=back_office, flexible_agents=flexible
    )
