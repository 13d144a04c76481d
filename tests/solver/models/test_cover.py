from itertools import product

import numpy as np
import pytest

from benchmarks import instances
from tests.support.plans import RandomDay, plain_requirement, solve


def covering(required, start="08:00", forecast=None, **catalog):
    forecast = {"start": start, "interval_minutes": 60, "required_agents": required} | (forecast or {})
    return {"forecast": forecast, "shift_catalog": catalog, "model": {"kind": "cover"}}


@pytest.mark.parametrize("seed", range(10))
def test_agrees_with_enumeration(seed):
    day = RandomDay(seed)
    required = day.rng.integers(0, 4, day.intervals)
    plans = np.array(list(product(range(4), repeat=len(day.costs))))
    best = (plans @ day.costs)[(plans @ day.cover.T >= required).all(axis=1)].min()
    result = solve(covering(required.tolist(), shifts=day.shifts))
    assert (result.outcome, result.objective) == ("optimal", pytest.approx(best, rel=1e-4))
    assert result.expected.service_level is None


def test_the_hospital_day():
    result = solve(instances.example("hospital-cover"))
    assert result.objective == pytest.approx(23_902.9)
    assert result.expected.chance_of_meeting_target == 1


def test_a_cycle_wraps_night_shifts_to_the_start():
    required = [6, 6, 6, 6, 6, 8, 9, 12, 18, 22, 25, 21, 21, 20, 18, 21, 21, 24, 24, 18, 18, 18, 12, 8]
    eight = {"name": "eight", "min_minutes": 480, "max_minutes": 480, "wage_per_hour": 0.125}
    assert solve(covering(required, "00:00", {"cyclic": True}, templates=[eight])).objective == 55


def test_a_night_shift_covers_the_next_morning():
    night = {"name": "night", "start": "22:00", "minutes": 480, "cost": 100}
    result = solve(covering([0] * 22 + [3] * 8 + [0] * 18, "00:00", shifts=[night]))
    assert (result.objective, result.agents_per_interval[2], result.agents_per_interval[26]) == (300, 0, 3)


@pytest.mark.parametrize(
    ("cap", "cost", "missing"), [(None, 160, "5 at 12:00"), (1, 80, "1 at 08:00, 1 at 09:00")]
)
def test_what_cannot_be_covered_is_named(cap, cost, missing):
    morning = {"name": "morning", "start": "08:00", "minutes": 240, "cost": 80, "max_agents": cap}
    result = solve(covering([2, 2, 2, 2, 5], shifts=[morning]))
    (warning,) = result.warnings
    assert (result.objective, warning.code) == (cost, "uncoverable_intervals")
    assert missing in warning.detail


def test_each_rule_covers_its_own_day():
    day = RandomDay(1)
    result = solve(day.request({"kind": "cover"}, signal="perfect"))
    assert result.objective == solve(day.request({"kind": "cover"})).objective
    assert (result.agents_per_interval >= plain_requirement(day.calls * (day.busyness @ day.chances))).all()
    for rule, required in zip(result.update_policy.rules, day.required, strict=True):
        assert (rule.agents_per_interval >= required)[day.first :].all()


@pytest.mark.slow
def test_a_cover_of_several_days_with_many_breaks_is_improved_until_it_stalls(monkeypatch):
    request = instances.week() | {"model": {"kind": "cover"}, "solver": {}}
    calls = [round(each / 20, 1) for each in request["forecast"]["calls"][:192]]
    request["forecast"] |= {"calls": calls, "busyness": None}
    del request["shift_catalog"]["templates"][0]
    for template in request["shift_catalog"]["templates"]:
        template |= {"max_minutes": template["min_minutes"], "start_every_minutes": 60}
    result = solve(request)
    assert not result.expected.shortfall_agent_hours
    monkeypatch.setattr("solver.models.cover._MOST_PASSES", 0)
    assert result.objective < solve(request).objective
