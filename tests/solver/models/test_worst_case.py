import numpy as np
import pytest

from benchmarks import instances, printed
from tests.support.plans import RandomDay, plain_requirement, solve

MODEL = {
    "kind": "worst_case",
    "understaffing_cost_per_hour": 40,
    "busyness_min": 0.6,
    "busyness_max": 1.5,
    "pieces": 3,
}


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("add", [None, 8, 14])
def test_agrees_with_the_min_max_over_all_pieces(seed, add):
    day = RandomDay(seed)
    result = solve(day.request(MODEL, **{"add_cost_per_hour": add} if add else {}))
    required = plain_requirement(np.outer([0.9, 1.2, 1.5], day.calls))
    recourse = printed.Recourse(day.first, add, 5) if add else printed.Recourse(day.intervals, 0, 0)
    best = printed.optimum(printed.worst_of(day.cover, day.costs, required, 40, recourse))
    assert (result.outcome, result.objective) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("estimator", ["ratio", "square_root"])
def test_quiet_days_release_agents_and_the_lines_meet_the_rules(estimator):
    request = instances.example("hospital-worst-case")
    request["update"]["estimator"] = estimator
    result = solve(request)
    policy = result.update_policy
    assert result.objective == pytest.approx(33_337.4)
    assert result.expected.update_cost < -3000
    costs = [rule.update_cost for rule in policy.rules]
    assert costs == sorted(costs)
    assert policy.rules[0].busyness_to == pytest.approx(0.39)
    for rule, line in zip(policy.rules, policy.linear_rules, strict=True):
        change = np.array(line.intercept) + np.array(line.slope) * line.busyness_to
        assert change + result.agents_per_interval == pytest.approx(rule.agents_per_interval)
        assert rule.agents_per_interval[8] >= plain_requirement(6564 * 2 * line.busyness_to)


@pytest.mark.parametrize("changes", [{"busyness_min": 1.5}, {"estimate_error": 1.0}, {"estimate_error": 5}])
def test_a_single_point_or_a_large_error_leaves_fewer_rules(changes):
    day = RandomDay(0)
    result = solve(day.request(MODEL | changes, signal="calls"))
    assert len(result.update_policy.rules) == (2 if changes.get("estimate_error") == 1 else 1)
    assert result.objective == pytest.approx(solve(day.request(MODEL, signal="calls")).objective)
