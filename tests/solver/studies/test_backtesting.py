import numpy as np
import pytest
from pyworkforce.queuing import ErlangC

import solver
from solver.problem import Backtest, Counts, FitRequest, History, Problem, Revision, SolveError
from solver.problem.backtest import DayReplay
from solver.studies.backtesting.equal_service import at_equal_service
from solver.studies.backtesting.wording import in_words
from tests.support import reference_queue
from tests.support.histories import Centre, day
from tests.support.plans import refusal

HISTORY = Centre(calls=600, day_sd=0.15, wander_sd=0.1, hours=(8, 12)).history(31)
ALL_DAY = {"name": "all", "start": "08:00", "minutes": 240, "cost": 80}
CHOICES = {
    "service": {"target": 0.8, "within_seconds": 20},
    "shift_catalog": {"shifts": [ALL_DAY]},
    "model": {"kind": "expected_cost", "understaffing_cost_per_hour": 50},
    "update": {"at": "09:00", "add_cost_per_hour": 24, "release_refund_per_hour": 10, "bands": 5},
}


def backtest(progress=None, **changes):
    request = {"history": HISTORY, "first_date": day(30), "buffers": [0.1], "handle_time_seconds": 300}
    return solver.backtest(Backtest(**request | CHOICES | changes), progress)


def with_last_day(**changes):
    return History(
        interval_minutes=30, days=[*HISTORY.days[:-1], HISTORY.days[-1].model_copy(update=changes)]
    )


def queues(calls, seconds=300):
    return [ErlangC(transactions=each, aht=seconds / 60, asa=1 / 3, interval=30) for each in calls]


def required(calls, seconds=300):
    return np.array([each.required_positions(0.8)["raw_positions"] for each in queues(calls, seconds)])


def codes(result):
    return {warning.code for warning in result.warnings}


def test_a_day_is_scored_as_by_hand():
    result, came = backtest(), HISTORY.days[-1].calls
    replayed, needed = result.days[0], required(came)

    def cost(agents):
        return 80 * agents + 25 * np.maximum(needed - agents, 0).sum()

    assert replayed.perfect_information.total_cost == pytest.approx(min(map(cost, range(60))))
    average = np.mean([each.calls for each in HISTORY.days[:-1] if each.date.weekday() == 2], axis=0)
    team = int(required(1.1 * average).max())
    assert replayed.erlang_c[0].total_cost == pytest.approx(cost(team))

    forecast = solver.fit_forecast(HISTORY, FitRequest(date=day(30), handle_time_seconds=300)).forecast
    plan = solver.solve(problem := Problem(forecast=forecast, **CHOICES))
    change = solver.decide(problem, plan, Counts(calls=came[:2]))
    short = np.maximum(needed - change.agents_per_interval, 0).sum()
    assert replayed.model.total_cost == pytest.approx(plan.expected.wages + change.update_cost + 25 * short)


def test_service_is_that_of_the_replayed_calls():
    result = backtest(model={"kind": "cover"}, update=None, first_date=day(20), buffers=[-0.15])
    generator, levels = np.random.default_rng(0), []
    for replayed, came in zip(result.days, HISTORY.days[-len(result.days) :], strict=True):
        counts, team = np.array(came.calls, dtype=int), round(replayed.erlang_c[0].wages / 80)
        for _ in range(20):
            arrivals = np.sort(np.repeat(np.arange(8), counts) + generator.random(counts.sum())) * 1800
            handle_times, deadlines = (
                generator.exponential(300, len(arrivals)),
                np.full(len(arrivals), np.inf),
            )
            answers = reference_queue.answer_times(arrivals, handle_times, deadlines, [team] * 8, 1800)
            levels.append(np.mean(answers - arrivals <= 20))
    miss = np.maximum(0.8 - np.array(levels), 0).mean()
    assert miss > 0.03
    assert result.erlang_c[0].service_level_shortfall == pytest.approx(miss, abs=0.02)


def test_plans_made_ahead_ignore_the_days_between_and_checkpoints_do_not():
    doubled = [each.model_copy(update={"calls": [2 * n for n in each.calls]}) for each in HISTORY.days[-6:]]
    surge = History(interval_minutes=30, days=[*HISTORY.days[:-6], *doubled])
    update = CHOICES["update"] | {"every_minutes": 60}
    usual, surged = (
        backtest(history=each, days_ahead=14, update=update).days[0] for each in (HISTORY, surge)
    )
    assert (usual.forecast_calls, usual.weekday_average_calls, usual.model.wages) == (
        surged.forecast_calls,
        surged.weekday_average_calls,
        surged.model.wages,
    )

    known = History(
        interval_minutes=30, days=[each for each in surge.days if (day(30) - each.date).days >= 14]
    )
    request = FitRequest(date=day(30), handle_time_seconds=300)
    planned, fresher = (solver.fit_forecast(each, request).forecast for each in (known, surge))
    plan = solver.solve(problem := Problem(**CHOICES | {"update": update}, forecast=planned))
    changes = []
    for at, counted in (("09:00", 2), ("10:00", 4), ("11:00", 6)):
        situation = {
            "calls": doubled[-1].calls[:counted],
            "changes": changes,
            "confirmed": list(range(counted)),
        }
        revision = Revision(problem=problem, result=plan, situation=situation, at=at, forecast=fresher)
        changes.append(solver.revise(revision))
    assert surged.model.update_cost == pytest.approx(sum(each.update_cost for each in changes))
    assert surged.model.update_cost > 0


def test_days_ahead_needs_enough_history():
    short = History(interval_minutes=30, days=HISTORY.days[:20])
    assert refusal(CHOICES | {"history": short, "days_ahead": 42}, Backtest).pointer == "/days_ahead"


@pytest.mark.slow
def test_the_default_buffers_grow_until_they_bracket_the_models_service():
    risen = [each.model_copy(update={"calls": [3 * n for n in each.calls]}) for each in HISTORY.days[-8:]]
    history = History(interval_minutes=30, days=[*HISTORY.days[:-8], *risen])
    result = solver.backtest(
        Backtest(**CHOICES, history=history, first_date=day(28), handle_time_seconds=300)
    )
    buffers = [each.buffer for each in result.erlang_c]
    assert 0.3 < result.equal_service.buffer <= max(buffers)
    assert [len(each.erlang_c) for each in result.days] == [len(buffers)] * 3
    assert "At equal service it paid" in result.summary
    assert "In money it paid" in result.summary


def days_of(pay, misses):
    costs = dict.fromkeys(DayReplay.model_fields, 0)
    return [DayReplay(**costs | {"pay": pay, "service_level_shortfall": each}) for each in misses]


def test_pay_at_equal_service_is_interpolated_and_a_loss_is_said():
    rivals = {0: days_of(100, [0.09, 0.09]), 0.2: days_of(120, [0.01, 0.01])}
    won, lost = (at_equal_service(days_of(pay, [0.04, 0.04]), rivals) for pay in (99, 121))
    assert (won.erlang_c_pay, won.buffer, won.share_saved) == pytest.approx((110, 0.1, 0.1))
    assert won.standard_error == pytest.approx(0)
    assert at_equal_service(days_of(99, [0.01, 0.07]), rivals).standard_error > 0.02
    assert [at_equal_service(days_of(99, [miss] * 2), rivals) for miss in (0.005, 0.2)] == [None, None]
    result = backtest()
    assert "No saving is shown" in result.summary
    assert "10.0% more" in (words := in_words(result.model_copy(update={"equal_service": lost})))
    assert "did not beat" in words


def test_a_promise_is_set_beside_what_was_achieved_and_limits_skip_no_day():
    catalog = {"shifts": [ALL_DAY | {"max_agents": 22}]}
    model = {"kind": "service_chance", "chance": 0.5}
    result = backtest(model=model, update=None, shift_catalog=catalog, first_date=day(29))
    assert result.promise.promised == pytest.approx(np.mean([each.promised_chance for each in result.days]))
    assert result.promise.achieved == result.model.days_met_target / 2
    assert "understaffing_not_priced" not in codes(result)
    assert result.model.pay == result.model.total_cost


def test_the_plans_know_nothing_of_what_comes_after_the_update():
    came = HISTORY.days[-1].calls
    usual = backtest().days[0]
    flooded = backtest(history=with_last_day(calls=came[:2] + [3 * each for each in came[2:]])).days[0]
    for first, second in zip([usual.model, *usual.erlang_c], [flooded.model, *flooded.erlang_c], strict=True):
        assert (first.wages, first.update_cost) == (second.wages, second.update_cost)
        assert not second.met_target
    assert flooded.perfect_information.wages > 2 * usual.perfect_information.wages


def test_days_add_up_and_one_with_a_gap_is_skipped():
    stages = []
    history = with_last_day(calls=[None, *HISTORY.days[-1].calls[1:]])
    result = backtest(lambda share, stage: stages.append(share), history=history, first_date=day(28))
    assert stages == pytest.approx([0, 1 / 3, 2 / 3])
    assert [(each.date, "08:00 to 08:30" in each.reason) for each in result.skipped_days] == [(day(30), True)]
    costs = np.array([(each.model.total_cost, each.perfect_information.total_cost) for each in result.days])
    assert result.model.share_over_perfect_information == pytest.approx(
        costs[:, 0].sum() / costs[:, 1].sum() - 1
    )
    assert result.model.days_met_target == sum(each.model.service_level >= 0.8 for each in result.days)
    assert codes(result) >= {"few_days", "days_skipped"}


def test_a_day_is_scored_with_its_own_handle_times():
    cover = {"model": {"kind": "cover"}, "update": None, "handle_time_seconds": None}
    result = backtest(history=with_last_day(handle_time_seconds=[600] * 8), **cover)
    assert result.perfect_information.total_cost == 80 * required(HISTORY.days[-1].calls, 600).max()
    assert result.model.shortfall_agent_hours > 0 == result.model.understaffing_cost
    assert "understaffing_not_priced" in codes(result)


def test_a_model_without_a_price_can_be_given_one():
    result = backtest(model={"kind": "cover"}, update=None, buffers=[0], understaffing_cost_per_hour=50)
    assert result.model.understaffing_cost == pytest.approx(50 * result.model.shortfall_agent_hours)
    assert result.model.total_cost == result.erlang_c[1].total_cost >= result.perfect_information.total_cost


@pytest.mark.parametrize("risk", [{"understaffing_cost_per_hour": 50}, {"max_share_of_intervals_short": 0.1}])
def test_a_single_shift_is_replayed_with_its_overtime(risk):
    work = {"overtime_per_hour": 30, "back_office_hours": {"kind": "normal", "mean": 40, "sd": 2}}
    model = {"kind": "single_shift", "method": "stochastic", "wage_per_hour": 20, **work, **risk}
    result = backtest(
        model=model, update=None, shift_catalog=None, understaffing_cost_per_hour=50, buffers=[0]
    )
    assert result.erlang_c[0].overtime_cost > 0
    assert min(each.share_over_perfect_information for each in (result.model, *result.erlang_c)) >= -1e-9


def test_a_backtest_fails_if_no_day_has_a_plan():
    with pytest.raises(SolveError, match="No day could be replayed"):
        backtest(
            model={"kind": "shortfall_limit", "max_shortfall_share": 0.01},
            shift_catalog={"shifts": [ALL_DAY | {"max_agents": 1}]},
            update=None,
        )


def test_a_shift_that_needs_a_finer_grid_changes_nothing_if_nobody_works_it():
    dear = ALL_DAY | {"name": "dear", "start": "08:15", "minutes": 60, "cost": 10_000}
    usual, finer = backtest().days[0], backtest(shift_catalog={"shifts": [ALL_DAY, dear]}).days[0]
    assert finer.perfect_information.total_cost == pytest.approx(usual.perfect_information.total_cost)
    assert finer.erlang_c[0].model_dump() == pytest.approx(usual.erlang_c[0].model_dump(), abs=0.05)


def test_every_way_to_plan_has_the_shifts_of_the_days_weekday():
    cheap = ALL_DAY | {"name": "cheap", "cost": 1, "weekdays": ["sun"]}
    by_weekday = {"shifts": [ALL_DAY | {"weekdays": ["wed"]}, cheap]}
    assert backtest(shift_catalog=by_weekday).days == backtest().days
