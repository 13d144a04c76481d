import pytest

from app.resources import samples
from tests.support.api import TINY_RUN, fault

WAIT = {"Prefer": "wait=60"}


@pytest.fixture(scope="module")
def run(http):
    return http.post("/v1/runs", json=samples.RUN, headers=WAIT).json()


def test_a_run_is_simulated_and_stored(http, run):
    answer = http.post("/v1/simulations", json={"run_id": run["id"]}, headers=WAIT)
    result = http.get(answer.headers["Location"]).json()["result"]
    assert result["days"] == 10_000
    assert result["total_cost"]["mean"] == pytest.approx(run["result"]["expected"]["total_cost"], rel=0.02)
    assert len(result["intervals"]) == 8


def test_a_stored_forecast_replaces_the_runs_and_calls_are_followed(http, run):
    quiet = http.post("/v1/forecasts", json=samples.FORECAST | {"calls": [100] * 8}).json()
    request = {"run_id": run["id"], "forecast_id": quiet["id"], "days": 20, "call_by_call": {}}
    result = http.post("/v1/simulations", json=request, headers=WAIT).json()["result"]
    assert result["update_cost"]["mean"] < 0
    assert result["call_by_call"]["calls"] == pytest.approx(16_000, rel=0.2)


def test_what_cannot_be_simulated_is_refused(http, run):
    without_calls = http.post("/v1/runs", json=TINY_RUN, headers=WAIT).json()
    for request, pointer in [
        ({}, "/forecast"),
        ({"run_id": "run_none"}, "/run_id"),
        ({"run_id": without_calls["id"]}, "/forecast"),
        ({"run_id": run["id"], "forecast": samples.FORECAST | {"calls": [1]}}, "/forecast"),
        ({"run_id": run["id"], "days": 200_000, "call_by_call": {}}, "/days"),
        ({"forecast": samples.FORECAST, "service": samples.SERVICE}, "/schedule"),
    ]:
        assert fault(http.post("/v1/simulations", json=request))["pointer"] == pointer
