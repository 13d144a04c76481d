"""The rough plans that stand in when an update is too large for the time limit."""

import pytest

from solver.engine import out_of_time
from solver.models import cover, shortfall_limit, worst_case
from tests.support.plans import RandomDay, solve

PRICED = {"kind": "expected_cost", "understaffing_cost_per_hour": 60}
WORST = PRICED | {"kind": "worst_case", "busyness_min": 0.6, "busyness_max": 1.5, "pieces": 3}


def too_slow(*_):
    raise out_of_time()


def codes(result):
    return {each.code for each in result.warnings}


@pytest.mark.parametrize("seed", range(3))
def test_expected_cost_gives_the_static_schedule_its_best_rules(monkeypatch, seed):
    request = RandomDay(seed).request(PRICED, bands=3)
    best = solve(request)
    monkeypatch.setattr("solver.models.expected_cost._at_once", too_slow)
    monkeypatch.setattr("solver.models.blocks.stages._ROUGH_GAP", 0)
    rough = solve(request)
    monkeypatch.undo()
    static = solve(request | {"update": None})
    assert (rough.outcome, rough.bound, rough.schedule) == ("feasible", None, static.schedule)
    assert "planned_in_stages" in codes(rough)
    assert best.objective - 1e-6 <= rough.objective < static.objective


def test_a_rough_plan_made_first_gives_way_to_the_optimum(monkeypatch):
    lunch = {"minutes": 60, "after_minutes": 60, "latest_after_minutes": 120}
    template = {"name": "t", "min_minutes": 240, "max_minutes": 240, "wage_per_hour": 10, "breaks": [lunch]}
    request = RandomDay(0).request(PRICED, bands=3, at="09:00") | {"shift_catalog": {"templates": [template]}}
    best = solve(request)
    monkeypatch.setattr("solver.models.blocks.stages._HARD_CHOICES", 0)
    result = solve(request)
    assert (result.outcome, result.objective) == ("optimal", pytest.approx(best.objective))


def test_a_shortfall_limit_holds_with_one_rule(monkeypatch):
    step = "solver.models.shortfall_limit._Search._hold_limit_under"
    request = RandomDay(1).request({"kind": "shortfall_limit", "max_shortfall_agent_hours": 2}, bands=3)
    hold = shortfall_limit._Search._hold_limit_under
    monkeypatch.setattr(
        step, lambda self, chances: too_slow() if self.bands.count > 1 else hold(self, chances)
    )
    result = solve(request)
    assert (result.bound, len(result.update_policy.rules)) == (None, 3)
    assert "shared_rules" in codes(result)
    assert result.expected.shortfall_agent_hours <= 2


@pytest.mark.parametrize("slow", [["_cheapest_elsewhere"], ["_cheapest_elsewhere", "_cheapest_rule"]])
def test_the_worst_case_stays_the_best_whichever_rules_are_left_out(monkeypatch, slow):
    request = RandomDay(2).request(WORST, signal="calls")
    best = solve(request)
    for name in slow:
        monkeypatch.setattr(worst_case, name, too_slow)
    result = solve(request)
    assert result.objective == pytest.approx(best.objective)
    assert ("shared_rules" in codes(result)) == (len(slow) == 2)


def test_cover_keeps_its_schedule_when_no_rule_is_found(monkeypatch):
    request = RandomDay(0).request({"kind": "cover"}, bands=3)
    monkeypatch.setattr(cover, "read_adjustment", too_slow)
    result = solve(request)
    assert "shared_rules" in codes(result)
    assert all(rule.agents_per_interval == result.agents_per_interval for rule in result.update_policy.rules)
