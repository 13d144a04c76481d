import numpy as np
import pytest

import solver
from benchmarks import instances
from solver.problem import Forecast, Problem, Simulation
from tests.support.plans import SERVICE, RandomDay, discrete, plain_service_level, refusal, solve

PRICED = {"kind": "expected_cost", "understaffing_cost_per_hour": 60}


def simulated(request, **changes):
    result = solve(request)
    return result, solver.simulate(Simulation.of_run(Problem(**request), result, **changes))


def test_expected_figures_agree_with_plain_sums():
    day, edges = RandomDay(11), [0.9, 1.2]
    result = solve(day.request(PRICED, band_edges=edges))
    staffing = np.array([rule.agents_per_interval for rule in result.update_policy.rules])
    joint, short = day.joint(edges), np.maximum(day.required[:, None] - staffing, 0)
    levels = (
        np.vectorize(plain_service_level)(staffing, np.outer(day.busyness, day.calls / 12)[:, None])
        @ day.calls
        / day.calls.sum()
    )
    by_pair = {
        "shortfall_agent_hours": short.sum(axis=2),
        "share_of_intervals_short": (short > 0).mean(axis=2),
        "chance_of_any_shortfall": short.any(axis=2),
        "service_level": levels,
        "service_level_shortfall": np.maximum(0.8 - levels, 0),
        "chance_of_meeting_target": levels >= 0.8,
    }
    for name, values in by_pair.items():
        assert getattr(result.expected, name) == pytest.approx((joint * values).sum(), abs=1e-8), name


@pytest.mark.parametrize(
    "request_",
    [
        RandomDay(1).request(PRICED, estimator="square_root"),
        RandomDay(2).request(PRICED, signal="perfect"),
        instances.example("small-centre"),
        instances.example("real-floor", solver={"relative_gap": 0.01}),
        instances.single_shift(work=1000, price=None, max_share_of_intervals_short=0.1),
    ],
)
def test_sampled_days_agree_with_the_expected_figures(request_):
    result, simulation = simulated(request_, days=4000)
    for name, value in result.expected:
        found = getattr(simulation, name)
        assert found.mean == pytest.approx(value or 0, abs=2.5 * (found.ci_high - found.mean) + 1e-9), name
    assert sum(simulation.total_cost_histogram.days) == 4000
    for exact, sampled in zip(result.intervals, simulation.intervals, strict=True):
        assert sampled.chance_short.mean == pytest.approx(exact.chance_short, abs=0.035)


def test_a_seed_repeats_and_a_busier_forecast_calls_agents_in():
    request = RandomDay(1).request(PRICED, signal="calls")
    usual = simulated(request)[1]
    assert usual == simulated(request)[1] != simulated(request, seed=1)[1]
    busier = Forecast(
        **request["forecast"] | {"calls": [1.3 * each for each in request["forecast"]["calls"]]}
    )
    assert simulated(request, forecast=busier)[1].update_cost.ci_low > usual.update_cost.ci_high
    assert usual.days == 10_000


def test_an_own_schedule_takes_costs_and_breaks_from_the_catalog():
    request = RandomDay(3).request(PRICED)
    result, of_run = simulated(request)
    own = [entry.model_dump(exclude={"cost", "breaks"}) for entry in result.schedule]
    assert simulated(request, schedule=own)[1] == of_run
    bare = simulated(request, agents_per_interval=result.agents_per_interval)[1]
    assert (bare.service_level, bare.warnings[0].code) == (of_run.service_level, "unpriced_staffing")


def test_the_resampling_test_of_table_5_2():
    trusting = simulated(instances.shortfall_limit(), days=10)[1].limit_test
    careful = simulated(instances.shortfall_limit("dispersion", 0.2), days=10)[1].limit_test
    assert trusting.chance_of_violation.mean == pytest.approx(0.4719, abs=0.03)
    assert careful.chance_of_violation.mean == pytest.approx(0.1025, abs=0.02)
    assert trusting.mean_excess_agent_hours * 4 == pytest.approx(29.73, rel=0.1)


def test_one_day_has_no_spread():
    cost = simulated(RandomDay(1).request(PRICED), days=1)[1].total_cost
    assert (cost.sd, cost.ci_low, cost.p05) == (None, None, cost.mean)


@pytest.mark.parametrize(
    ("entry", "pointer"),
    [
        ({"start": "08:22"}, "/schedule/0/start"),
        ({"breaks": [{"start": "10:00", "minutes": 60, "agents": 1}]}, "/schedule/0/breaks/0/start"),
        ({"breaks": [{"start": "09:00", "minutes": 60, "agents": 4}]}, "/schedule/0/breaks/0/agents"),
    ],
)
def test_a_faulty_own_schedule_is_refused(entry, pointer):
    forecast = {
        "start": "08:00",
        "interval_minutes": 60,
        "calls": [9, 9],
        "handle_time_seconds": 60,
        "busyness": discrete([1], [1]),
    }
    request = {
        "forecast": forecast,
        "service": SERVICE,
        "schedule": [{"start": "08:00", "minutes": 120, "agents": 3} | entry],
    }
    assert refusal(request, Simulation).pointer == pointer
