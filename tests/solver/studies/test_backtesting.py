import numpy as np
import pytest
from pyworkforce.queuing import ErlangC

import solver
from solver.problem import Backtest, Counts, FitRequest, History, Problem, SolveError
from tests.support.histories import Centre, day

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
    levels = [each.service_level(team) if team > each.intensity else 0 for each in queues(came)]
    assert replayed.erlang_c[0].service_level == pytest.approx(np.average(levels, weights=came))

    forecast = solver.fit_forecast(HISTORY, FitRequest(date=day(30), handle_time_seconds=300)).forecast
    plan = solver.solve(problem := Problem(forecast=forecast, **CHOICES))
    change = solver.decide(problem, plan, Counts(calls=came[:2]))
    short = np.maximum(needed - change.agents_per_interval, 0).sum()
    assert replayed.model.total_cost == pytest.approx(plan.expected.wages + change.update_cost + 25 * short)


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
    assert finer.erlang_c[0].model_dump() == pytest.approx(usual.erlang_c[0].model_dump())
