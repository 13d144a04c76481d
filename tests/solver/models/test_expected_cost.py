import numpy as np
import pytest

from benchmarks import instances, printed
from tests.support.plans import RandomDay, discrete, plain_requirement, solve

MODEL = {"kind": "expected_cost", "understaffing_cost_per_hour": 60}


@pytest.mark.parametrize("seed", range(25))
def test_agrees_with_4_7_as_printed(seed):
    day = RandomDay(seed)
    edges = np.sort(day.rng.uniform(0.5, 1.6, day.rng.integers(0, 4)))
    weights = day.rng.choice([0.5, 1, 2], day.intervals)
    result = solve(day.request(MODEL | {"interval_weights": weights.tolist()}, band_edges=edges.tolist()))
    recourse = printed.Recourse(day.first, 14, 5)
    best = printed.optimum(
        printed.two_stage(day.cover, day.costs, day.required, day.joint(edges), 60 * weights, recourse)
    )
    assert result.outcome == "optimal"
    assert (result.objective, result.bound, result.expected.total_cost) == pytest.approx(
        (best,) * 3, rel=1e-7
    )


@pytest.mark.parametrize("engine", ["glop", "highs", "scip", "cp_sat"])
def test_every_engine_agrees_under_a_perfect_signal(engine):
    day = RandomDay(3)
    result = solve(day.request(MODEL, signal="perfect") | {"solver": {"engine": engine, "relative_gap": 0}})
    recourse = printed.Recourse(day.first, 14, 5)
    best = printed.optimum(
        printed.two_stage(day.cover, day.costs, day.required, np.diag(day.chances), 60, recourse)
    )
    assert len(result.update_policy.rules) == len(day.busyness)
    assert result.objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(5))
def test_noise_and_listed_scenarios_agree_with_the_printed_static_model(seed):
    day = RandomDay(seed)
    rates = np.outer(np.outer(day.busyness, [0.8, 1.3]).ravel(), day.calls)
    chances = np.outer(day.chances, [0.6, 0.4]).ravel()
    no_update = printed.Recourse(day.intervals, 0, 0)
    best = printed.optimum(
        printed.two_stage(day.cover, day.costs, plain_requirement(rates), chances[:, None], 60, no_update)
    )
    noisy, listed = day.request(MODEL), day.request(MODEL)
    noisy["forecast"]["interval_noise"] = discrete([0.8, 1.3], [0.6, 0.4])
    listed["forecast"] |= {
        "busyness": None,
        "scenarios": {"calls": rates.tolist(), "probabilities": chances.tolist()},
    }
    assert (solve(noisy).objective, solve(listed).objective) == pytest.approx((best, best))


def test_the_hospital_day():
    result = solve(instances.hospital_update())
    assert (result.outcome, result.objective) == ("optimal", pytest.approx(28_052.3, abs=0.05))
    assert [each.code for each in result.warnings] == ["update_trusts_the_morning"]
    assert result.update_policy.rules[0].release
    assert result.update_policy.rules[-1].add


def test_more_freedom_never_costs_more():
    day = RandomDay(7)
    static = solve(day.request(MODEL)).objective
    counted = solve(day.request(MODEL, bands=4)).objective
    perfect = solve(day.request(MODEL, signal="perfect")).objective
    assert perfect <= counted + 1e-6 <= static + 2e-6


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_keeps_to_notice_and_caps(seed):
    day = RandomDay(seed)
    limits = {"notice_minutes": 45, "min_add_minutes": 120, "max_agents_added": 2, "max_agents_released": 1}
    result, free = (
        solve(day.request(MODEL, signal="perfect", **limits)),
        solve(day.request(MODEL, signal="perfect")),
    )
    for rule in result.update_policy.rules:
        assert sum(each.agents for each in rule.add) <= 2
        assert sum(each.agents for each in rule.release) <= 1
    assert result.update_policy.effective_from == f"{9 + day.first:02}:00"
    assert result.objective >= free.objective - 1e-6


def test_caps_of_zero_leave_the_static_plan():
    day = RandomDay(2)
    frozen = solve(day.request(MODEL, max_agents_added=0, max_agents_released=0))
    assert frozen.objective == pytest.approx(solve(day.request(MODEL)).objective)


def test_rare_and_impossible_bands_get_sensible_rules():
    request = instances.example("hospital-update")
    request["update"]["band_edges"] = [0.01, 0.4, 1, 2, 9]
    rules = solve(request).update_policy.rules
    noon = [rule.agents_per_interval[8] for rule in rules]
    assert noon == sorted(noon)
    assert (noon[0], noon[-1]) == (noon[1], noon[-2])
    assert noon[-1] > 2 * plain_requirement(6564 * 2) * 0.95


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_money_does_not_matter(unit):
    day = RandomDay(4)
    request = day.request(MODEL | {"understaffing_cost_per_hour": 60 * unit})
    request["shift_catalog"] = {"shifts": [each | {"cost": each["cost"] * unit} for each in day.shifts]}
    assert solve(request).objective == pytest.approx(solve(day.request(MODEL)).objective * unit, rel=1e-7)


@pytest.mark.parametrize("engine", ["glop", "highs"])
def test_a_prohibitive_price_does_not_drown_the_wages(engine):
    request = instances.example("hospital-update", update=None, solver={"engine": engine})
    request["model"] |= {"understaffing_cost_per_hour": 1e9, "interval_weights": [1000] * 25}
    never_short = solve(
        request | {"model": {"kind": "shortfall_limit", "max_shortfall_share": 0}, "solver": {}}
    )
    assert solve(request).objective == pytest.approx(never_short.objective)
