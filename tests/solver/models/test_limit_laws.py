"""What holds for every plan within a limit, on seeded floors that combine the features."""

import numpy as np
import pytest

import solver
from solver.engine.budget import Log
from solver.problem import Problem, SolveError
from tests.support.floors import assert_rules_make_sense, minute_of_looks, moved_breaks, random_floor
from tests.support.plans import PRICED

HOURS = {"kind": "shortfall_limit", "max_shortfall_share": 0.03}
MODELS = {
    "hours": HOURS,
    "ambiguous": HOURS | {"ambiguity": {"kind": "dispersion", "radius": 0.3}},
    "service": {"kind": "global_service_level", "max_expected_shortfall": 0.02},
}
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def floor(seed, model, days=1):
    """Without the caps on staffing, which could put the limit out of reach."""
    request = random_floor(seed, model, days)
    for cap in ("max_agents", "seats"):
        request["shift_catalog"]["limits"].pop(cap, None)
    return request


def share_of_the_limit(request, result):
    model = request["model"]
    if model["kind"] == "global_service_level":
        return result.expected.service_level_shortfall / model["max_expected_shortfall"]
    days = solver.models.checks.checked_scenarios(Problem(**request))
    hours = model["max_shortfall_share"] * days.probabilities @ days.required[:, 0].sum(axis=1)
    return (result.worst_distribution or result.expected).shortfall_agent_hours / hours


def solve(request):
    result = solver.solve(Problem(**request))
    assert share_of_the_limit(request, result) <= 1 + 1e-8
    assert 0 <= result.bound <= result.objective
    assert_rules_make_sense(request, result)
    for policy in result.update_policies:
        staffing = np.array([rule.agents_per_interval for rule in policy.rules])
        changes = staffing - result.agents_per_interval
        for rule, change in zip(policy.rules, changes, strict=True):
            is_for_nothing = rule.update_cost >= 0 and (change <= 0).all()
            assert not is_for_nothing or not (change.any() or moved_breaks(result.schedule, rule, 0)[0])
        if request["model"]["kind"] == "global_service_level":
            assert (np.diff(staffing, axis=0) >= 0).all()
    return result


@each_model
@pytest.mark.parametrize("seed", [0, 2])
def test_the_search_by_prices_is_near_the_optimum_and_its_bound_below_it(
    as_if_large, monkeypatch, model, seed
):
    request = floor(seed, model)
    with monkeypatch.context() as patch:  # The last perturbations take long and gain little.
        patch.setattr("solver.engine.budget.time", minute_of_looks(600))
        best = solve(request | {"solver": {"relative_gap": 0.05}})
    as_if_large()
    by_prices = solve(request)
    assert by_prices.bound <= best.objective + 1e-6
    assert best.bound - 1e-6 <= by_prices.objective <= 1.05 * best.objective
    assert by_prices.objective <= solve(request | {"update": None}).objective + 1e-6


@each_model
def test_every_day_is_corrected(as_if_large, model):
    as_if_large()
    request = floor(10, model, days=2)
    request["forecast"]["persistence"] = 1
    result = solve(request)
    assert len(result.update_policies) == 2
    assert share_of_the_limit(request, result) > 0.85
    assert result.objective < solve(request | {"update": None}).objective


@pytest.mark.parametrize("seed", [3, 10])
def test_days_that_are_rounded_one_by_one_share_the_service_limit(as_if_large, seed):
    request = floor(seed, MODELS["service"], days=3) | {"update": None, "solver": {"relative_gap": 0.03}}
    at_once = solve(request)
    as_if_large()
    by_days = solve(request)
    assert at_once.bound - 1e-6 <= by_days.objective <= 1.04 * at_once.objective


@each_model
@pytest.mark.parametrize("large", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("field", ["schedule", "keep"])
def test_the_planners_own_shifts_stay(as_if_large, model, large, field):
    request = floor(5, model) | {"solver": {"relative_gap": 0.05}}
    request["update"] |= {"max_agents_added": None, "move_break_cost": 1}
    if large:
        as_if_large()
    own = solve(request).schedule
    own = own if field == "schedule" else own[:2]
    result = solve(request | {field: [entry.model_dump(mode="json") for entry in own]})
    agents = {(each.shift, each.start, each.minutes): each.agents for each in result.schedule}
    assert all(agents[each.shift, each.start, each.minutes] >= each.agents for each in own)
    assert field == "keep" or sum(agents.values()) == sum(each.agents for each in own)


@pytest.mark.parametrize(
    "model",
    [HOURS | {"max_shortfall_share": 0}, MODELS["service"] | {"max_expected_shortfall": 0}],
    ids=["hours", "service"],
)
def test_a_limit_of_zero_holds(as_if_large, model):
    as_if_large()
    request = floor(2, model)
    request["update"] |= {"signal": "perfect", "bands": None}
    request["forecast"]["persistence"] = 1
    result, unchanged = (solver.solve(Problem(**request | each)) for each in ({}, {"update": None}))
    figure = "shortfall_agent_hours" if model["kind"] == "shortfall_limit" else "service_level_shortfall"
    assert getattr(result.expected, figure) <= 1e-12
    assert result.bound <= result.objective < unchanged.objective


@each_model
@pytest.mark.slow
def test_more_time_never_gives_a_worse_plan(as_if_large, monkeypatch, model):
    """The clock here moves on only when it is looked at, so the machine's speed plays no part."""
    as_if_large()
    request, costs, reasons = floor(31, model), [], []
    for looks in (60, 300, 900, 100_000):
        with monkeypatch.context() as patch:
            patch.setattr("solver.engine.budget.time", minute_of_looks(looks))
            try:
                result = solve(request)
            except SolveError as error:
                assert (error.code, costs) == ("time_limit", [])  # noqa: PT017
                continue
        costs.append(result.objective)
        reasons.append(result.stop_reason)
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1]
    assert (reasons[0], reasons[-1]) == ("time_limit", "stalled")


@pytest.mark.parametrize("model", [*MODELS.values(), PRICED], ids=[*MODELS, "priced"])
@pytest.mark.slow
def test_progress_is_told_of_every_better_plan(as_if_large, monkeypatch, model):
    as_if_large()
    notes = []
    monkeypatch.setattr(Log, "note", lambda _, cost, bound: notes.append((cost, bound)))
    result = solver.solve(Problem(**floor(1, model)))
    costs = [round(cost, 4) for cost, _ in notes]
    assert costs == sorted(costs, reverse=True)
    assert notes[-1] == pytest.approx((result.objective, result.bound))
