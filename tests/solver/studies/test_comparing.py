import numpy as np
import pytest

import solver
from benchmarks import instances, printed
from solver.problem import Comparison
from tests.support.plans import RandomDay, refusal

PRICED = {"kind": "expected_cost", "understaffing_cost_per_hour": 60}


def comparing(request, *candidates, **more):
    shared = {name: request[name] for name in ("forecast", "service", "shift_catalog") if name in request}
    return shared | {"candidates": list(candidates)} | more


def test_values_are_differences_on_the_same_days_and_perfect_information_is_4_60():
    day = RandomDay(8, breaks=False)
    request = day.request(PRICED, signal="perfect")
    candidates = (
        {"model": PRICED, "update": request["update"]},
        {"model": PRICED},
        {"model": {"kind": "cover"}, "volume_buffer": 0.1},
    )
    result = solver.compare(Comparison(**comparing(request, *candidates, days=20_000)))
    updated, static, buffered = result.candidates
    assert updated.value_of_updating.mean == pytest.approx(static.total_cost.mean - updated.total_cost.mean)
    assert updated.value_of_modelling_uncertainty.mean == pytest.approx(
        result.mean_day.total_cost.mean - static.total_cost.mean
    )
    assert updated.pay_saved_by_updating.mean == pytest.approx(
        static.wages.mean - updated.wages.mean - updated.update_cost.mean
    )
    assert updated.pay_saved_by_modelling_uncertainty.mean == pytest.approx(
        result.mean_day.wages.mean - static.wages.mean
    )
    assert static.pay_saved_by_updating is None
    assert (
        result.perfect_information.total_cost.mean
        < updated.total_cost.mean
        < static.total_cost.mean
        < buffered.total_cost.mean
    )
    assert buffered.name == "cover on the mean day +10%"
    recourse = printed.Recourse(day.first, 14, 5)
    known = [
        printed.optimum(printed.two_stage(day.cover, day.costs, each[None], np.ones((1, 1)), 60, recourse))
        for each in day.required
    ]
    cost = result.perfect_information.total_cost
    assert cost.mean == pytest.approx(day.chances @ known, abs=2 * (cost.ci_high - cost.mean))


def test_table_3_1():
    request = instances.single_shift(work=50, price=145)
    result = solver.compare(Comparison(**comparing(request, {"model": request["model"]}, days=1500)))
    for approach, cost in (
        (result.perfect_information, 29_765),
        (result.mean_day, 35_017),
        (result.candidates[0], 34_105),
    ):
        assert approach.total_cost.mean == pytest.approx(cost, rel=0.02)


def test_without_a_price_the_answer_says_how_to_read_it():
    limit = {"kind": "shortfall_limit", "max_shortfall_share": 0.01}
    result = solver.compare(Comparison(**comparing(RandomDay(1).request(limit), {"model": limit}, days=50)))
    assert result.warnings[0].code == "understaffing_not_priced"
    assert result.perfect_information.shortfall_agent_hours.mean == 0


def test_a_fault_points_at_its_candidate():
    request = RandomDay(1).request(PRICED, at="09:10")
    bad = comparing(request, {"model": PRICED}, {"model": PRICED, "update": request["update"]})
    assert refusal(bad, Comparison).pointer == "/candidates/1/update/at"


def test_candidates_may_plan_for_their_own_goals_and_shifts():
    request = RandomDay(3).request({"kind": "cover"})
    cover, catalog = {"model": request.pop("model")}, request.pop("shift_catalog")
    dearer = {"shifts": [each | {"cost": 2 * each["cost"]} for each in catalog["shifts"]]}
    usual = cover | {"shift_catalog": catalog}
    stricter = usual | {"service": {"target": 0.95, "within_seconds": 10}}
    candidates = [usual, stricter, cover | {"shift_catalog": dearer}]
    first, second, third = solver.compare(Comparison(**request, candidates=candidates, days=200)).candidates
    assert third.wages.mean == pytest.approx(2 * first.wages.mean)
    assert second.wages.mean > first.wages.mean
    assert second.chance_of_meeting_target.mean >= first.chance_of_meeting_target.mean
    assert "95% in 10 s" in second.name

    stricter["service"]["shrinkage"] = [0.1]
    assert (
        refusal(request | {"candidates": candidates}, Comparison).pointer == "/candidates/1/service/shrinkage"
    )
