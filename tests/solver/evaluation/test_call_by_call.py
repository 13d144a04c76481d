import ciw
import numpy as np
import pytest

import solver
from solver.problem import Simulation, StaffingQuestion
from tests.support.ciw_arrivals import PoissonIntervals
from tests.support.plans import SERVICE


def follow(calls, agents, days=100, minutes=240, call_by_call=None, **service):
    forecast = {"start": "00:00", "interval_minutes": minutes, "calls": calls, "handle_time_seconds": 180}
    simulation = Simulation(
        forecast=forecast,
        service=SERVICE | service,
        agents_per_interval=agents,
        wage_per_hour=1,
        days=days,
        call_by_call=call_by_call or {},
    )
    return solver.simulate(simulation)


def standard_error(estimate):
    return (estimate.ci_high - estimate.mean) / 2


@pytest.mark.parametrize(
    ("agents", "service"), [(13, {}), (10, {"patience_seconds": 120}), (5, {"concurrency": 3})]
)
def test_a_settled_queue_agrees_with_erlang_c_and_a(agents, service):
    settled = follow([800, 800], [agents] * 2, days=200, **service).call_by_call.intervals[1]
    question = StaffingQuestion(
        interval_minutes=240, calls=[800], handle_time_seconds=180, service=SERVICE | service, agents=[agents]
    )
    formula = solver.staffing(question).intervals[0]
    for name in ("service_level", "wait_probability", "abandon_rate", "average_wait_seconds"):
        found = getattr(settled, name)
        assert found.mean == pytest.approx(getattr(formula, name), abs=4 * standard_error(found)), name


def test_lognormal_calls_and_a_rush_agree_with_ciw():
    ours = follow(
        [60, 130, 40],
        [8] * 3,
        1500,
        30,
        {"handle_times": "lognormal", "handle_time_cv": 0.6},
        patience_seconds=200,
    )
    log_sd, in_time = np.sqrt(np.log1p(0.36)), []
    for seed in range(120):
        ciw.seed(seed)
        rates = [60 / 1800, 130 / 1800, 40 / 1800]
        network = ciw.create_network(
            arrival_distributions=[PoissonIntervals(rates, [1800, 3600, 5400], 5400)],
            service_distributions=[ciw.dists.Lognormal(np.log(180) - log_sd**2 / 2, log_sd)],
            reneging_time_distributions=[ciw.dists.Exponential(1 / 200)],
            number_of_servers=[8],
        )
        queue = ciw.Simulation(network)
        queue.simulate_until_max_time(20_000)
        records = queue.get_all_records()
        in_time.append(
            np.mean([each.record_type == "service" and each.waiting_time <= 20 for each in records])
        )
    daily = ours.call_by_call.daily_service_level
    error = np.hypot(np.std(in_time) / np.sqrt(len(in_time)), standard_error(daily))
    assert daily.mean == pytest.approx(np.mean(in_time), abs=4 * error)


def test_a_queue_that_carries_over_shows_where_the_formulas_flatter():
    result = follow([100, 100], [0, 14], minutes=30)
    first, second = result.call_by_call.intervals
    assert first.average_wait_seconds.mean > 900
    assert second.formula_service_level > 0.88 > 0.2 > second.service_level.mean
    assert (result.warnings[0].code, result.warnings[0].detail[:19]) == (
        "formulas_flatter",
        "From 00:30 to 01:00",
    )


def test_with_nobody_on_duty_calls_go_unanswered():
    calls = follow([5, 0], [0, 0]).call_by_call
    assert (calls.unanswered_rate.mean, calls.service_level.mean, calls.intervals[1].service_level) == (
        1,
        0,
        None,
    )
