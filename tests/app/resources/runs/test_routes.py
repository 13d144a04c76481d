import pytest

from app.resources import samples
from tests.support.api import TINY_RUN, TINY_RUN_COST, fault, problem


@pytest.fixture(scope="module")
def run_with_policy(server):
    return server.succeeded(samples.RUN)


def without(body, *fields):
    return {name: value for name, value in body.items() if name not in fields}


def test_a_run_is_accepted_solved_and_stored(server, http):
    accepted = http.post("/v1/runs", json=TINY_RUN | {"name": "Måndag ☎"})
    assert accepted.status_code == 202
    assert accepted.headers["Location"] == f"/v1/runs/{accepted.json()['id']}"
    run = server.ended(accepted.headers["Location"])
    assert (run["status"], run["name"], run["error"]) == ("succeeded", "Måndag ☎", None)
    assert run["progress"] == {"share": 1, "stage": "done"}
    assert run["created_at"] <= run["started_at"] <= run["finished_at"]
    assert run["created_at"].endswith("Z")
    assert run["result"]["objective"] == pytest.approx(TINY_RUN_COST)


def test_waiting_gives_the_result_in_the_same_answer(http):
    response = http.post("/v1/runs", json=TINY_RUN, headers={"Prefer": "respond-async, wait=80"})
    assert response.status_code == 200
    assert response.json()["result"]["agents_per_interval"] == [3, 3]


def test_a_run_keeps_its_own_copy_of_stored_inputs(server, http):
    forecast = http.post("/v1/forecasts", json=TINY_RUN["forecast"])
    catalog = http.post("/v1/shift-catalogs", json=TINY_RUN["shift_catalog"])
    ids = {"forecast_id": forecast.json()["id"], "shift_catalog_id": catalog.json()["id"]}
    location = server.submit({"model": TINY_RUN["model"]} | ids)
    for stored in (forecast, catalog):
        assert http.delete(stored.headers["Location"]).status_code == 204
    assert server.ended(location)["result"]["objective"] == pytest.approx(TINY_RUN_COST)
    copy = http.get(f"{location}/input").json()
    assert copy["forecast"]["required_agents"] == [2, 3]
    assert server.succeeded(copy)["result"]["objective"] == pytest.approx(TINY_RUN_COST)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (without(TINY_RUN, "forecast"), "/forecast"),
        (without(TINY_RUN, "shift_catalog"), "/shift_catalog"),
        (without(TINY_RUN, "forecast") | {"forecast_id": "gone"}, "/forecast_id"),
        (without(TINY_RUN, "shift_catalog") | {"shift_catalog_id": "gone"}, "/shift_catalog_id"),
        (TINY_RUN | {"forecast_id": "both"}, "/forecast_id"),
        (TINY_RUN | {"shift_catalog_id": "both"}, "/shift_catalog_id"),
        (TINY_RUN | {"modle": {}}, "/modle"),
        (samples.RUN | {"forecast": samples.FORECAST | {"calls": [1, -1]}}, "/forecast/calls/1"),
        (samples.RUN | {"model": {"kind": "expected_cost"}}, "/model/understaffing_cost_per_hour"),
        (samples.RUN | {"update": samples.RUN["update"] | {"at": "09:31"}}, "/update/at"),
    ],
)
def test_bad_input_is_pointed_at_and_nothing_is_stored(http, body, pointer):
    before = [run["id"] for run in http.get("/v1/runs").json()["items"]]
    assert fault(http.post("/v1/runs", json=body))["pointer"] == pointer
    assert [run["id"] for run in http.get("/v1/runs").json()["items"]] == before


def test_an_impossible_run_fails_as_infeasible(server):
    shift = TINY_RUN["shift_catalog"]["shifts"][0] | {"max_agents": 1}
    impossible = without(samples.RUN, "update") | {
        "shift_catalog": {"shifts": [shift]},
        "model": {"kind": "shortfall_limit", "max_shortfall_agent_hours": 1},
    }
    run = server.ended(server.submit(impossible))
    assert (run["status"], run["error"]["code"], run["result"]) == ("failed", "infeasible", None)


def test_lists_leave_out_results_and_filter_by_status(http, run_with_policy):
    succeeded = http.get("/v1/runs", params={"status": "succeeded", "limit": 200}).json()["items"]
    assert without(run_with_policy, "result") in succeeded
    assert {run["status"] for run in succeeded} == {"succeeded"}
    assert fault(http.get("/v1/runs?status=done"))["parameter"] == "status"


def test_an_ended_run_can_be_deleted_but_not_cancelled(server, http):
    location = f"/v1/runs/{server.succeeded(TINY_RUN)['id']}"
    assert "already succeeded" in problem(http.post(f"{location}/cancel"), 409)["detail"]
    assert http.get(location).json()["status"] == "succeeded"
    assert http.delete(location).status_code == 204
    for response in (http.get(location), http.get(f"{location}/input"), http.delete(location)):
        problem(response, 404)


def test_a_busy_morning_gets_more_agents_than_a_quiet_one(http, run_with_policy):
    path = f"/v1/runs/{run_with_policy['id']}/decisions"
    quiet = http.post(path, json={"calls": [200, 270, 330]}).json()
    busy = http.post(path, json={"calls": [450, 600, 750]}).json()
    assert quiet["busyness"] < 1 < busy["busyness"]
    assert quiet["agents_per_interval"][-1] < busy["agents_per_interval"][-1]
    assert fault(http.post(path, json={"calls": [1, -1, 1]}))["pointer"] == "/calls/1"


def test_a_run_without_a_policy_decides_nothing(server, http):
    run = server.succeeded(TINY_RUN)
    assert "update" in fault(http.post(f"/v1/runs/{run['id']}/decisions", json={"calls": [1]}))["detail"]
