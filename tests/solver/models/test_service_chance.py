import numpy as np
import pytest
from scipy import stats

import solver
from solver import simulator
from solver.models.steering.revision import Steering
from solver.problem import Comparison, Problem, Simulation, Situation
from tests.support.plans import SERVICE, refusal

CALLS = [20, 45, 60, 50, 40, 25]
QUARTER_PAST = {"name": "late", "start": "08:15", "minutes": 120, "cost": 38}
UPDATE = {"at": "10:00", "add_cost_per_hour": 26, "release_refund_per_hour": 10, "bands": 5}


def request(chance=0.9, model=(), catalog=(), forecast=(), **parts):
    template = {"name": "any", "min_minutes": 120, "max_minutes": 360, "wage_per_hour": 20}
    return {
        "forecast": {
            "start": "08:00",
            "interval_minutes": 60,
            "calls": [2 * each for each in CALLS],
            "handle_time_seconds": 300,
            "busyness": {"kind": "gamma", "mean": 1, "sd": 0.15},
            **dict(forecast),
        },
        "service": SERVICE,
        "shift_catalog": {"templates": [template], **dict(catalog)},
        "model": {"kind": "service_chance", "chance": chance, **dict(model)},
        **parts,
    }


def solve(*arguments, **parts):
    problem = Problem(**request(*arguments, **parts))
    return problem, solver.solve(problem)


def simulated_chance(problem, result, **changes):
    simulation = Simulation.of_run(problem, result, days=1200, call_by_call={}, **changes)
    return solver.simulate(simulation).call_by_call.chance_of_meeting_target.mean


def warning(result, code):
    return next(each.detail for each in result.warnings if each.code == code)


@pytest.mark.parametrize(
    ("chance", "parts"),
    [
        (0.9, {}),
        (0.7, {"update": UPDATE}),
        (0.8, {"update": UPDATE, "catalog": {"shifts": [QUARTER_PAST]}}),
        (0.95, {"forecast": {"busyness": None}}),
        (0.3, {"forecast": {"busyness": None}}),
        (
            0.8,
            {
                "forecast": {"handle_time_factor": {"kind": "gamma", "mean": 1, "sd": 0.1}},
                "service": SERVICE
                | {
                    "patience_seconds": 90,
                    "shrinkage": 0.2,
                    "absence": {"kind": "gamma", "mean": 0.05, "sd": 0.03},
                },
            },
        ),
    ],
)
def test_a_simulation_bears_out_the_promise(chance, parts):
    problem, result = solve(chance, **parts)
    promise = result.promise
    assert promise.ci_low < promise.chance < promise.ci_high < promise.ci_low + 0.05
    assert chance <= promise.ci_high
    assert promise.chance < chance + 0.08
    assert simulated_chance(problem, result) == pytest.approx(promise.chance, abs=0.04)
    assert result.expected.chance_of_meeting_target == promise.chance
    pay = result.expected.wages + result.expected.update_cost
    assert result.objective == pytest.approx(pay) == result.expected.total_cost
    assert (result.outcome, result.bound) == ("feasible", None)


def test_one_shift_gets_the_fewest_agents_that_keep_the_promise():
    catalog = {"templates": [], "shifts": [{"name": "day", "start": "08:00", "minutes": 360, "cost": 120}]}
    problem, result = solve(catalog=catalog)
    [entry] = result.schedule
    assert simulated_chance(problem, result) > 0.89
    assert simulated_chance(problem, result, agents_per_interval=[entry.agents - 1] * 6) < 0.9


def test_the_price_found_gives_expected_cost_the_same_pay():
    _, result = solve()
    model = {"kind": "expected_cost", "understaffing_cost_per_hour": result.understaffing_cost_per_hour}
    priced = solver.solve(Problem(**request() | {"model": model}))
    assert result.promise.interval_target == 0.8
    assert priced.expected.wages == pytest.approx(result.objective, rel=0.01)


def test_an_interval_that_is_dear_to_staff_is_not_given_up():
    shifts = [
        {"name": "day", "start": "08:00", "minutes": 300, "cost": 100},
        {"name": "late", "start": "13:00", "minutes": 60, "cost": 400},
        {"name": "early", "start": "08:00", "minutes": 120, "cost": 40},
    ]
    calls = [100, 100, 100, 100, 100, 20]
    _, result = solve(0.6, catalog={"templates": [], "shifts": shifts}, forecast={"calls": calls})
    assert (np.array(result.agents_per_interval) > np.array(calls) / 12).all()


@pytest.mark.slow
def test_a_week_is_easier_to_promise_than_each_of_its_days_and_closed_days_do_not_count():
    day = [0] * 8 + CALLS + [0] * 10
    week = {"start": "00:00", "calls": day * 4 + [0] * 72}
    (_, daily), (problem, weekly) = (solve(model={"over": over}, forecast=week) for over in ("day", "week"))
    assert weekly.objective < daily.objective
    assert simulated_chance(problem, weekly) == pytest.approx(weekly.promise.chance, abs=0.03)
    by_day = [each.chance_of_meeting_target for each in daily.by_day]
    assert by_day[4:] == [None] * 3
    assert np.mean(by_day[:4]) == pytest.approx(daily.promise.chance)
    levels = []
    for first in range(8, 96, 24):
        one_day = request(forecast={"calls": CALLS})
        del one_day["shift_catalog"]
        agents = daily.agents_per_interval[first : first + 6]
        followed = solver.simulate(
            Simulation(**one_day, agents_per_interval=agents, days=500, call_by_call={})
        )
        levels.append(followed.call_by_call.chance_of_meeting_target.mean)
    assert np.mean(levels) == pytest.approx(daily.promise.chance, abs=0.04)


@pytest.mark.parametrize(
    ("parts", "named"),
    [
        ({"catalog": {"limits": {"seats": 12}}}, "limits.seats"),
        ({"catalog": {"limits": {"max_agents": 12}}}, "limits.max_agents"),
        (
            {
                "catalog": {
                    "templates": [],
                    "shifts": [{"name": "a", "start": "09:00", "minutes": 180, "cost": 60}],
                }
            },
            "No shift",
        ),
        ({"schedule": [{"shift": "any", "start": "08:00", "minutes": 360, "agents": 11}]}, "schedule"),
    ],
)
def test_out_of_reach_it_says_what_can_be_had_and_why(parts, named):
    problem, result = solve(**parts)
    detail = warning(result, "chance_out_of_reach")
    assert named in detail
    assert f"{result.promise.chance:.1%}" in detail
    assert simulated_chance(problem, result) == pytest.approx(result.promise.chance, abs=0.04)


def test_weights_move_agents_and_kept_agents_stay():
    keep = [{"shift": "any", "start": "08:00", "minutes": 180, "agents": 2}]
    _, even = solve(keep=keep)
    _, weighted = solve(model={"interval_weights": [1, 1, 1, 1, 1, 50]}, keep=keep)
    assert weighted.agents_per_interval[-1] > even.agents_per_interval[-1]
    assert any((each.start, each.minutes) == ("08:00", 180) and each.agents >= 2 for each in even.schedule)


@pytest.mark.slow
def test_the_promise_holds_when_real_checkpoints_steer_the_day():
    update = UPDATE | {"at": "09:00", "every_minutes": 60, "min_add_minutes": 120, "bands": 2}
    forecast = {
        "calls": [8 * each for each in CALLS],
        "busyness": {"kind": "lognormal", "mean": 1, "sd": 0.2},
    }
    problem, result = solve(0.7, forecast=forecast, update=update)
    steering, generator, met = Steering(problem, result), np.random.default_rng(0), []
    for busyness in stats.lognorm.ppf((np.arange(30) + 0.5) / 30, 0.198, scale=np.exp(-(0.198**2) / 2)):
        counts, changes = generator.poisson(busyness * np.array(forecast["calls"])), []
        for at in solver.checkpoint_times(problem):
            changes.append(steering.revise(Situation(calls=counts.tolist(), changes=changes), at))
        calls = simulator.draw_calls(np.tile(counts, (10, 1)), np.array([300]), 3600, None, generator)
        in_time = simulator.follow(calls, np.array(changes[-1].agents_per_interval), 20).in_time
        met += list(in_time.sum(axis=1) >= 0.8 * counts.sum())
    assert 0.68 < result.promise.chance < 0.76
    assert np.mean(met) == pytest.approx(result.promise.chance, abs=0.1)


def test_checkpoints_that_may_change_nothing_leave_the_chance_of_the_schedule():
    update = UPDATE | {"every_minutes": 60, "max_agents_added": 0, "max_agents_released": 0}
    problem, result = solve(update=update)
    assert simulated_chance(problem, result) == pytest.approx(result.promise.chance, abs=0.03)


def test_it_can_be_compared():
    parts = request()
    candidates = [{"model": parts.pop("model"), "update": UPDATE}]
    [candidate] = solver.compare(Comparison(**parts, candidates=candidates, days=50)).candidates
    assert candidate.plan.promise.ci_high >= 0.9


def test_without_time_there_is_still_a_plan_and_its_chance(monkeypatch):
    monkeypatch.setattr("solver.models.solving._SPARE_SECONDS", 60)  # Even on a slow machine.
    _, result = solve(solver={"time_limit_seconds": 0.01})
    assert result.schedule
    assert "time_limit_seconds" in warning(result, "chance_is_rough")


@pytest.mark.parametrize(
    ("parts", "pointer", "words"),
    [
        ({"chance": 90}, "/model/chance", "0.999 or less"),
        ({"model": {"interval_weights": [1]}}, "/model/interval_weights", "6 intervals"),
        ({"forecast": {"calls": [4e6] * 6, "handle_time_seconds": 1}}, "/forecast/calls", "20,000,000"),
    ],
)
def test_refusals(parts, pointer, words):
    fault = refusal(request(**parts))
    assert fault.pointer == pointer
    assert words in fault.detail
