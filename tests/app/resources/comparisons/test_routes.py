from app.resources.comparisons.routes import SAMPLE
from tests.support.api import fault


def test_a_comparison_ranks_the_approaches(http):
    answer = http.post("/v1/comparisons", json=SAMPLE | {"days": 300}, headers={"Prefer": "wait=60"})
    result = answer.json()["result"]
    approaches = [result["perfect_information"], *result["candidates"], result["mean_day"]]
    costs = [each["total_cost"]["mean"] for each in approaches]
    assert costs == sorted(costs)
    assert result["candidates"][0]["value_of_updating"]["ci_low"] > 0


def test_a_candidate_that_cannot_be_solved_is_refused(http):
    request = SAMPLE | {"shift_catalog": None}
    assert fault(http.post("/v1/comparisons", json=request))["pointer"] == "/shift_catalog"
