import math

import numpy as np
import pytest

from benchmarks import instances, printed
from solver.problem import SolveError
from tests.support.plans import RandomDay, discrete, plain_requirement, solve


class Team(RandomDay):
    def __init__(self, seed, price=None):
        super().__init__(seed)
        self.work, self.work_chances = self.rng.uniform(0, 120, 3), self.rng.dirichlet([2, 2, 2])
        self.price = price or self.rng.uniform(25, 200)
        self.data = self.required, self.chances, self.work, self.work_chances, 15, self.price, 20

    def solve(self, method="stochastic", engine="auto", **model):
        model = {
            "kind": "single_shift",
            "method": method,
            "wage_per_hour": 15,
            "overtime_per_hour": 20,
            "understaffing_cost_per_hour": self.price,
            "back_office_hours": discrete(self.work.tolist(), self.work_chances.tolist()),
        } | model
        return solve(self.request(model) | {"shift_catalog": None, "solver": {"engine": engine}})

    def cost(self, agents, required=None, backlog=0, work=None):
        """(3.5), with the backlog of (3.57)."""
        surplus = agents - (self.required if required is None else required)
        spare, short = np.maximum(surplus, 0).sum(axis=1), np.maximum(-surplus, 0).sum(axis=1)
        overtime = np.maximum((self.work if work is None else work) - spare[:, None], 0) @ self.work_chances
        return 15 * self.intervals * agents + self.chances @ (self.price * (short + backlog) + 20 * overtime)

    def cost_with_overflow(self, agents):
        loads, backlog = np.outer(self.busyness, self.calls) / 12, np.zeros(len(self.busyness))
        for day, row in enumerate(loads):
            for interval in range(self.intervals - 1):
                blocking = 1.0
                for server in range(1, agents + 1):
                    blocking = row[interval] * blocking / (server + row[interval] * blocking)
                lost = row[interval] * blocking
                row[interval : interval + 2] += -lost, lost
                backlog[day] += math.ceil(lost - 1e-9)
        return self.cost(agents, plain_requirement(np.maximum(loads, 0) * 12), backlog)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("tail", [None, 0.25])
def test_search_and_program_agree_with_3_6_and_3_12(seed, tail):
    team = Team(seed)
    best = printed.optimum(printed.single_shift(*team.data, tail))
    for engine in ("auto", "glop"):
        result = team.solve("cvar" if tail else "stochastic", engine, tail_share=tail)
        assert (result.outcome, result.objective) == ("optimal", pytest.approx(best))
        assert result.expected.total_cost == pytest.approx(team.cost(result.agents_per_interval[0]))


@pytest.mark.parametrize("seed", range(12))
def test_a_price_below_overtime_is_not_convex_and_still_exact(seed):
    team = Team(seed, price=10 + seed * 0.7)
    assert team.solve().objective == pytest.approx(min(map(team.cost, range(60))))


@pytest.mark.parametrize("seed", range(4))
def test_exact_overflow_agrees_with_enumeration(seed):
    team = Team(seed)
    exact, iterated = team.solve(overflow="exact"), team.solve(overflow="iterated")
    assert (exact.outcome, exact.objective) == (
        "optimal",
        pytest.approx(min(map(team.cost_with_overflow, range(1, 80)))),
    )
    assert (iterated.outcome, iterated.bound) == ("feasible", None)
    assert iterated.objective >= exact.objective - 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_pools_agree_with_3_48(seed):
    team = Team(seed)
    team.work *= 1 + seed % 3 * 3
    result = team.solve()
    pools = result.single_shift.pools
    program, counts = printed.three_pools(*team.data)
    best = printed.optimum(program)
    program.fix(counts, [pools.call_agents, pools.back_office_agents, pools.flexible_agents])
    assert printed.optimum(program) == pytest.approx(best, abs=1e-4)


def test_the_gain_from_blending_is_3_47():
    team = Team(2)
    apart = (
        min(team.cost(agents, work=np.zeros(3)) for agents in range(60)) + 15 * team.work @ team.work_chances
    )
    result = team.solve()
    assert result.single_shift.blending_gain == pytest.approx(apart - result.objective)


@pytest.mark.parametrize(
    ("changes", "agents"),
    [
        ({"work": 50, "price": 145}, 184),
        ({"work": 50, "price": 145, "method": "deterministic"}, 167),
        ({"work": 50, "price": 145, "method": "robust", "protection_sds": 2}, 234),
        ({"work": 1000, "price": 166, "method": "robust", "protection_sds": 0.1}, 198),
        ({"work": 1000, "price": 166, "method": "mixed_robust", "protection_sds": 2}, 255),
    ],
)
def test_tables_3_1_and_a_2(changes, agents):
    assert solve(instances.single_shift(**changes)).agents_per_interval == [agents] * 11


def test_the_price_found_for_a_risk_is_the_lowest_that_keeps_to_it():
    result = solve(instances.single_shift(price=None, max_share_of_intervals_short=0.05))
    price = result.single_shift.understaffing_cost_per_hour
    assert result.expected.share_of_intervals_short <= 0.05
    assert solve(instances.single_shift(price=price)).expected == result.expected
    assert solve(instances.single_shift(price=price * 0.995)).expected.share_of_intervals_short > 0.05


def test_a_risk_that_the_method_cannot_reach_is_infeasible():
    with pytest.raises(SolveError, match=r"max_share_of_intervals_short.*09:00"):
        solve(instances.single_shift(price=None, max_share_of_intervals_short=0.01, method="deterministic"))
