import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks import instances, printed
from solver.models.shortfall_limit.ambiguity import worst_probabilities
from solver.problem import SolveError
from solver.problem.models import Ambiguity
from tests.support.plans import RandomDay, discrete, plain_requirement, solve


def limited(hours, kind=None, radius=0):
    model = {"kind": "shortfall_limit", "max_shortfall_agent_hours": hours}
    return model | ({"ambiguity": {"kind": kind, "radius": radius}} if kind else {})


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", [None, "dispersion", "relative"])
def test_agrees_with_chapter_5_as_printed(seed, kind):
    day = RandomDay(seed)
    limit, radius = day.rng.uniform(0.2, 6), day.rng.uniform(0, 1.2)
    request = day.request(limited(limit, kind, radius))
    request["forecast"]["interval_noise"] = discrete([0.9, 1.2], [0.7, 0.3])
    required = plain_requirement(np.einsum("s,l,i->sli", day.busyness, [0.9, 1.2], day.calls))
    program = printed.robust_limit(
        day.cover, day.costs, required, day.chances, [0.7, 0.3], limit, kind, radius
    )
    result = solve(request)
    assert (result.outcome, result.objective) == ("optimal", pytest.approx(printed.optimum(program)))
    worst = result.worst_distribution or result.expected
    assert result.expected.shortfall_agent_hours <= worst.shortfall_agent_hours + 1e-9 <= limit + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_with_an_update_it_is_6_33(seed):
    day = RandomDay(seed)
    program = printed.periodic_limit(
        day.cover, day.costs, day.required, day.chances, 2, printed.Recourse(day.first, 14, 5)
    )
    assert solve(day.request(limited(2), signal="perfect")).objective == pytest.approx(
        printed.optimum(program)
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_worst_dispersed_distribution_solves_5_10(seed):
    rng = np.random.default_rng(seed)
    nominal, shortfall, radius = (
        rng.dirichlet(np.full(8, 0.7)),
        rng.integers(0, 9, 8) * 1.0,
        rng.exponential(1),
    )
    cost = np.tile(1 / np.sqrt(nominal), 2)
    bounds = [(0, None)] * 8 + [(0, each) for each in nominal]
    best = linprog(np.append(-shortfall, shortfall), [cost], [radius], [[1] * 8 + [-1] * 8], [0], bounds)
    worst = worst_probabilities(
        Ambiguity(kind="dispersion", radius=radius), np.append(nominal, 0), np.append(shortfall, 99)
    )
    assert worst[:8] @ shortfall == pytest.approx(nominal @ shortfall - best.fun)
    assert (worst.sum(), worst[8]) == (pytest.approx(1), 0)
    assert np.abs(worst[:8] - nominal) @ cost[:8] <= radius + 1e-9


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({"hours": 0}, 48_956.8),
        ({"kind": "dispersion", "radius": 1}, 33_446.4),
        ({"kind": "relative", "radius": 0.5}, 28_364.8),
    ],
)
def test_set_b_of_the_thesis(changes, cost):
    assert solve(instances.shortfall_limit(**changes)).objective == pytest.approx(cost, rel=1e-4)


def test_a_share_is_of_the_expected_required_hours():
    day = RandomDay(1)
    hours = 0.03 * day.chances @ day.required.sum(axis=1)
    by_share = solve(day.request({"kind": "shortfall_limit", "max_shortfall_share": 0.03}))
    assert by_share.objective == pytest.approx(solve(day.request(limited(hours))).objective)


@pytest.mark.parametrize("hours", [0, 0.5])
def test_an_impossible_limit_names_the_intervals(hours):
    request = RandomDay(1).request(limited(hours))
    last = len(request["forecast"]["calls"]) - 1
    request["shift_catalog"] = {"shifts": [{"name": "a", "start": "08:00", "minutes": 60 * last, "cost": 9}]}
    with pytest.raises(
        SolveError, match=f"no shift is on duty from {8 + last}:00 to {9 + last}:00"
    ) as caught:
        solve(request)
    assert caught.value.code == "infeasible"
