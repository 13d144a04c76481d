"""Any mix of extreme but valid inputs gives a sound plan, a clear refusal or a named failure."""

import json
import random

import pytest
from pydantic import ValidationError

import solver
from solver.problem import Counts, Problem, Revision, Simulation, Situation, SolveError
from tests.support.plans import assert_consistent, discrete

BUSYNESS = [
    None,
    discrete([0], [1]),
    discrete([0, 1, 1, 3], [0.2, 0.3, 0.5, 0]),
    {"kind": "normal", "mean": 0, "sd": 1, "scenarios": 7},
    {"kind": "gamma", "mean": 1, "sd": 0},
    {"kind": "gamma", "mean": 1, "sd": 3, "scenarios": 9},
    {"kind": "lognormal", "mean": 1, "sd": 0.2, "scenarios": 12},
]


def odd_request(seed):
    pick = random.Random(seed).choice
    step, count = pick([1, 7, 60, 240]), pick([1, 3, 5, 8])
    calls = [pick([0, 0.001, 3, 40, 40]) * pick([1, step / 10]) for _ in range(count)]
    forecast = {
        "start": pick(["00:00", "23:00"]),
        "interval_minutes": step,
        "calls": calls,
        "handle_time_seconds": pick([1, 300, [pick([20, 900]) for _ in calls]]),
        "busyness": pick(BUSYNESS),
        "interval_noise": pick([None, None, None, discrete([0, 2], [0.5, 0.5])]),
        "error_factors": pick([None] * 5 + [[[0.2] * count]]),
        "cyclic": pick([False, False, True]),
    }
    forecast["persistence"] = pick([1, 1, 0, 0.7]) if forecast["busyness"] else 1
    service = {"target": pick([0, 0.8, 0.999]), "within_seconds": pick([0, 20])} | pick(
        [
            {},
            {},
            {"patience_seconds": 30},
            {"shrinkage": 0.9},
            {"min_agents": 2},
            {"concurrency": 3},
            {"absence": discrete([0, 0.5], [0.5, 0.5])},
        ]
    )
    price = {"understaffing_cost_per_hour": pick([0, 5, 1e6])}
    team = {
        "wage_per_hour": pick([0, 9]),
        "overtime_per_hour": pick([0, 12]),
        "back_office_hours": pick(BUSYNESS[1:]),
    }
    method = {
        "method": pick(["deterministic", "stochastic", "cvar", "robust"]),
        "overflow": pick([None, "exact", "iterated"]),
    }
    ambiguity = pick([None, {"kind": pick(["dispersion", "relative"]), "radius": pick([0, 0.5, 100])}])
    model = pick(
        [
            {"kind": "cover"},
            {"kind": "expected_cost"} | price,
            {"kind": "worst_case", "busyness_min": 0, "busyness_max": pick([0, 2]), "pieces": 2} | price,
            {"kind": "shortfall_limit", "max_shortfall_share": pick([0, 0.05, 1]), "ambiguity": ambiguity},
            {
                "kind": "global_service_level",
                "max_expected_shortfall": pick([0, 0.1, 1]),
                "guardrails": pick([True, False]),
                "curve": pick(["exact", "linear"]),
            },
            {"kind": "single_shift"} | team | method | pick([price, {"max_share_of_intervals_short": 0.1}]),
        ]
    )
    request = {
        "forecast": forecast,
        "service": service,
        "model": model,
        "solver": {"time_limit_seconds": 2, "relative_gap": 0.02},
    }
    if model["kind"] == "single_shift":
        return request
    template = {
        "name": "t",
        "min_minutes": step * min(count, pick([1, 3])),
        "max_minutes": step * 4,
        "wage_per_hour": pick([0, 10]),
    }
    if template["min_minutes"] == 3 * step:
        template["breaks"] = pick([[], [{"minutes": step, "after_minutes": 0, "latest_after_minutes": step}]])
    request["shift_catalog"] = {
        "templates": [template],
        "limits": pick([{}, {}, {"seats": pick([0, 3])}, {"max_agents": 4}]),
    }
    if count > 1 and pick([True, False]):
        minute = int(forecast["start"][:2]) * 60 + step
        request["update"] = {
            "at": f"{minute // 60 % 24:02}:{minute % 60:02}",
            "day": minute // 1440,
            "add_cost_per_hour": pick([0, 12]),
            "release_refund_per_hour": 0,
            "signal": pick(["calls", "perfect"]),
            "estimator": pick(["ratio", "square_root"]),
            "bands": None if model["kind"] == "worst_case" else pick([None, 1, 3]),
        }
    return request


def assert_finite(answer):
    json.dumps(answer.model_dump(), allow_nan=False)
    assert type(answer).model_validate_json(answer.model_dump_json()) == answer


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_an_odd_request(seed):
    request = odd_request(seed)
    try:
        solver.check(problem := Problem(**request))
    except ValidationError as refusal:
        assert {each["type"] for each in refusal.errors()} == {"refused"}  # noqa: PT017
        return
    try:
        result = solver.solve(problem)
    except SolveError as failure:
        assert failure.code in ("infeasible", "time_limit")  # noqa: PT017
        return
    assert_consistent(request, result)
    assert_finite(result)
    assert_finite(solver.simulate(Simulation.of_run(problem, result, days=3, call_by_call={})))
    if problem.update:
        decision = solver.decide(problem, result, Counts(calls=[7]))
        situation = Situation(calls=[7, 0], changes=[decision])
        assert_finite(decision)
        assert_finite(solver.outlook(problem, result, situation))
        at = problem.forecast.timeline.clock(2)
        assert_finite(solver.revise(Revision(problem=problem, result=result, situation=situation, at=at)))
