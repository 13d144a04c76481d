"""A day of checkpoints."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.stats import norm

import solver
from solver.models.steering.changing import schedule_now
from solver.models.steering.worth import Later, worth
from solver.problem import Counts, Forecast, Problem, Revision, Simulation, Situation
from solver.problem.timeline import minute_of
from tests.support.plans import assert_change_adds_up, plain_requirement, refusal, solve

CALLS = [120, 160, 200, 220, 220, 200, 180, 180, 200, 210, 200, 180, 160, 140, 120, 100]
FADING = np.linalg.cholesky(0.08**2 * 0.8 ** np.abs(np.subtract.outer(range(16), range(16)))).T
TEMPLATE = {"name": "day", "min_minutes": 180, "max_minutes": 360, "wage_per_hour": 20}
REQUEST = {
    "forecast": {
        "start": "08:00",
        "interval_minutes": 30,
        "calls": CALLS,
        "handle_time_seconds": 300,
        "busyness": {"kind": "lognormal", "mean": 1, "sd": 0.12},
        "error_factors": FADING.tolist(),
    },
    "service": {"target": 0.8, "within_seconds": 20},
    "shift_catalog": {"templates": [TEMPLATE]},
    "model": {"kind": "expected_cost", "understaffing_cost_per_hour": 60},
    "update": {
        "at": "09:00",
        "every_minutes": 60,
        "notice_minutes": 30,
        "min_add_minutes": 120,
        "add_cost_per_hour": 24,
        "release_refund_per_hour": 10,
        "bands": 3,
    },
    "solver": {"relative_gap": 0.005},
}


def changed(**parts):
    return REQUEST | {name: REQUEST[name] | fields for name, fields in parts.items()}


def run_of(request):
    return Problem(**request), solve(request)


@pytest.fixture(scope="module")
def run():
    return run_of(REQUEST)


@pytest.fixture(scope="module")
def week():
    """Three days, of which the second is closed, with a break that needs quarter-hours."""
    day = [0] * 16 + CALLS + [0] * 16
    forecast = {"first_date": "2030-03-04", "start": "00:00", "calls": day + [0] * 48 + day}
    template = TEMPLATE | {"length_every_minutes": 180, "breaks": [{"minutes": 15, "after_minutes": 90}]}
    closed = {"error_factors": None, "closed_hours": [{"start": "16:00", "end": "08:00"}]}
    request = changed(forecast=forecast | closed, update={"every_day": True})
    request["shift_catalog"] = {"templates": [template]}
    return request, *run_of(request)


def revised(run, at, forecast=None, **situation):
    revision = Revision(problem=run[0], result=run[1], situation=situation, at=at, forecast=forecast)
    return solver.revise(revision)


def steered(run, calls, times=None, **situation):
    changes = []
    for at in times or solver.checkpoint_times(run[0]):
        changes.append(revised(run, at, calls=list(calls), changes=changes, **situation))
    return changes


def scaled(factor, intervals=16):
    return [factor * each for each in CALLS[:intervals]]


def test_checkpoints_come_at_their_pace_while_there_is_something_to_change(run, week):
    hours = [f"{hour:02}:00" for hour in range(9, 16)]
    assert solver.checkpoint_times(run[0]) == solver.checkpoint_times(week[1], day=2) == hours
    assert solver.checkpoint_times(Problem(**changed(update={"every_minutes": None}))) == ["09:00"]
    assert "multiple of 30" in str(refusal(changed(update={"every_minutes": 45})))


def test_figures_say_that_they_leave_out_the_later_checkpoints(run):
    code, once = "later_checkpoints_left_out", solve(changed(update={"every_minutes": None}))
    simulated = solver.simulate(Simulation.of_run(*run, days=10))
    for figures in (run[1], simulated):
        [detail] = [each.detail for each in figures.warnings if each.code == code]
        assert "update at 09:00" in detail
    assert once.objective == pytest.approx(run[1].objective)
    assert code not in [each.code for each in once.warnings]


def test_an_agent_is_worth_what_drawing_the_later_news_gives():
    rng, chance, learnt = np.random.default_rng(0), 0.3, 0.6
    level = norm.isf(chance)
    then = norm.sf(level, np.sqrt(learnt) * rng.normal(size=200_000), np.sqrt(1 - learnt))
    later = Later(np.array([learnt]), np.array([24.0]), np.array([10.0]))
    found = worth(np.array([[chance]]), np.array([60.0]), later)
    assert found[0, 0] == pytest.approx((60 * then).clip(10, 24).mean(), rel=0.03)


@pytest.mark.parametrize("factor", [0.7, 1.3])
def test_a_checkpoint_commits_only_to_what_cannot_wait(run, factor):
    once = Problem(**changed(update={"every_minutes": None})), run[1]
    alone, followed = (revised(each, "09:00", calls=scaled(factor, 2)) for each in (once, run))
    assert 0 < followed.update_cost / alone.update_cost < 0.7
    assert all(each.start < "10:30" for each in followed.add + followed.release)
    assert {each.minutes for each in followed.add} <= {120}


@pytest.mark.slow
def test_steering_keeps_every_rule_and_costs_less_than_one_correction(run):
    rng, once = np.random.default_rng(1), (Problem(**changed(update={"every_minutes": None})), run[1])
    savings = []
    for _ in range(24):
        rates = CALLS * np.exp(rng.normal(0, 0.12) + rng.normal(size=16) @ FADING - 0.0104)
        calls, required = rng.poisson(rates).tolist(), [plain_requirement(2 * each) for each in rates]
        hourly, single = steered(run, calls), steered(once, calls)
        before = run[1].agents_per_interval
        for number, (at, change) in enumerate(zip(solver.checkpoint_times(run[0]), hourly, strict=True)):
            assert_change_adds_up(REQUEST, schedule_now(run[1].schedule, hourly[:number]), before, change, at)
            assert all(minute_of(each.start) >= minute_of(at) + 30 for each in change.add + change.release)
            assert all(each.minutes >= 120 for each in change.add)
            before = change.agents_per_interval
        costs = [
            sum(each.update_cost for each in changes)
            + 30 * np.maximum(np.subtract(required, changes[-1].agents_per_interval), 0).sum()
            for changes in (single, hourly)
        ]
        savings.append(costs[0] - costs[1])
    assert np.mean(savings) > 2 * np.std(savings) / np.sqrt(len(savings))


def test_a_change_is_not_undone_for_a_trifle_even_if_that_is_free():
    free = run_of(changed(update={"add_cost_per_hour": 20, "release_refund_per_hour": 20}))
    first = revised(free, "09:00", calls=scaled(1.3, 2))
    a_trifle, a_turn = (
        revised(free, "09:30", calls=[*scaled(1.3, 2), factor * CALLS[2]], changes=[first])
        for factor in (1.27, 0.8)
    )
    assert first.add
    assert a_trifle.agents_per_interval[4] >= first.agents_per_interval[4] > a_turn.agents_per_interval[4]


def test_a_fresher_forecast_and_longer_calls_each_bring_more_agents(run):
    usual = revised(run, "10:00", calls=CALLS[:4])
    fresher = Forecast(**REQUEST["forecast"] | {"calls": CALLS[:4] + scaled(1.4)[4:]})
    for more in (
        revised(run, "10:00", fresher, calls=CALLS[:4]),
        revised(run, "10:00", calls=CALLS[:4], handle_time_seconds=[420, None, 420, 420]),
    ):
        assert more.agents_per_interval[5] > 1.2 * usual.agents_per_interval[5]
    slow = solver.decide(*run, Counts(calls=CALLS[:2], handle_time_seconds=[450, 450]))
    assert (slow.add, slow.warnings[0].code) == (run[1].update_policy.rules[-1].add, "handle_time_differs")
    with pytest.raises(ValidationError, match="same intervals"):
        revised(run, "10:00", Forecast(**REQUEST["forecast"] | {"start": "09:00"}), calls=CALLS[:4])


@pytest.mark.parametrize("wild", [1_019_998, 0])
def test_a_wild_count_changes_nothing_until_it_is_confirmed(run, wild):
    def answers(calls, **more):
        return solver.decide(*run, Counts(calls=calls, **more)), revised(run, "09:00", calls=calls, **more)

    for held, missing in zip(answers([120, wild]), answers([120, None]), strict=True):
        assert held.agents_per_interval == missing.agents_per_interval
        assert [each.code for each in held.warnings] == ["counts_held_back"]
    assert all(each.agents_per_interval == run[1].agents_per_interval for each in answers([wild, wild]))
    by_rule, revision = answers([wild, wild], confirmed=[0, 1])
    assert by_rule.busyness == revision.busyness == pytest.approx(wild / 140)
    assert revision.add if wild else revision.release
    found = solver.outlook(*run, Situation(calls=[120, wild]))
    assert (found.counted_busyness, found.warnings[0].code) == (1, "counts_held_back")
    assert (found.intervals[1].actual_calls, found.intervals[1].held_back) == (wild, True)


def test_a_day_of_a_dated_run_on_a_finer_grid(week):
    request, *run = week
    calls, date = [None] * 16 + scaled(1.4), "2030-03-06"
    decision = solver.decide(*run, Counts(calls=calls[:18], date=date))
    assert decision == solver.decide(*run, Counts(calls=calls[:18], day=2))
    assert decision.add == run[1].update_policies[1].rules[-1].add
    changes = steered(run, calls, ["09:00", "10:00"], date=date)
    request = request | {"update": request["update"] | {"day": 2, "every_day": False}}
    assert_change_adds_up(request, run[1].schedule, run[1].agents_per_interval, changes[0], "09:00")
    assert {(each.day, str(each.date), each.start) for each in changes[0].add} >= {(2, date, "09:30")}
    assert (changes[1].interval_minutes, len(changes[1].agents_per_interval)) == (15, 288)
    before, after = (
        solver.outlook(*run, Situation(calls=calls[:20], date=date, changes=each)) for each in ([], changes)
    )
    assert [str(each.date) for each in after.intervals] == [date] * 48
    assert after.shortfall_agent_hours < before.shortfall_agent_hours
    assert after.intervals[21].agents == pytest.approx(
        np.mean(changes[1].agents_per_interval[234:236]), abs=0.5
    )
    assert len(solver.outlook(*run, Situation(calls=calls[:20])).intervals) == 144


def test_a_fresher_forecast_may_hold_only_the_days_open_hours(week):
    fresher = REQUEST["forecast"] | {"first_date": "2030-03-06", "calls": scaled(2)}
    found = solver.outlook(*week[1:], Situation(day=2), Forecast(**fresher))
    assert [each.forecast_calls for each in found.intervals] == pytest.approx([0] * 16 + scaled(2) + [0] * 16)
    with pytest.raises(ValidationError, match="same intervals"):
        revised(week[1:], "09:00", Forecast(**fresher), day=0)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"date": "2030-03-05"}, "no update policy"),
        ({"date": "2030-03-07"}, "not among the 3 days"),
        ({"day": 3}, "no day 3"),
        ({"date": "2030-03-06", "day": 0}, "is day 2"),
        ({"handle_time_seconds": [300, 300]}, "2 handle times were given for 1"),
        ({"confirmed": [1]}, "no count at position 1"),
    ],
)
def test_counts_that_cannot_be_placed_are_refused(week, fields, words):
    with pytest.raises(ValidationError, match=words):
        solver.decide(*week[1:], Counts(calls=[1], **fields))


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_centre_that_never_closes_is_steered_into_the_next_morning(cyclic):
    forecast = {"start": "00:00", "interval_minutes": 120, "calls": [600] * 24, "error_factors": None}
    night = TEMPLATE | {"min_minutes": 480, "max_minutes": 480, "start_every_minutes": 360}
    update = {"at": "18:00", "every_minutes": 120, "notice_minutes": 0}
    request = changed(forecast=forecast | {"cyclic": cyclic}, update=update)
    request["shift_catalog"] = {"templates": [night]}
    run = run_of(request)
    # Two shifts overlap from 18:00 to 20:00, so the night's agents can be called in later.
    first, second, _ = steered(run, [900] * 12)
    assert (first.add, [(each.start, each.minutes) for each in second.add]) == ([], [("20:00", 360)])
    schedule = schedule_now(run[1].schedule, [first])
    assert_change_adds_up(request, schedule, first.agents_per_interval, second, "20:00")
    assert second.agents_per_interval[11] >= plain_requirement(450) - 4
