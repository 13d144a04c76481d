import csv
import io

import pytest
from python_calamine import CalamineWorkbook

from tests.support.api import fault
from tests.support.centres import history_file, two_queues

WAIT = {"Prefer": "wait=60"}


@pytest.fixture(scope="module")
def history_id(http):
    return http.post("/v1/histories", content=history_file(20)).json()["id"]


@pytest.mark.slow
def test_from_a_history_to_a_run_its_files_and_a_simulation(http, history_id):
    fit, same_key = f"/v1/histories/{history_id}/queue-forecasts", {"Idempotency-Key": "queues"}
    fitted, again = (http.post(fit, json={"date": "2026-02-02"}, headers=same_key).json() for _ in range(2))
    assert fitted == again
    assert [each["name"] for each in fitted["queues"]] == ["sales", "support"]
    assert (
        http.get(f"/v1/forecasts/{fitted['queues'][1]['forecast_id']}").json()
        == fitted["queues"][1]["forecast"]
    )

    request = two_queues()
    for queue, stored in zip(request["queues"], fitted["queues"], strict=True):
        queue |= {"forecast": None, "forecast_id": stored["forecast_id"]}
    entry = {"shift": "day", "minutes": 180, "agents": 7}
    schedule = [entry | {"start": "08:00", "group": "sales"}, entry | {"start": "09:00", "group": "both"}]
    run = http.post("/v1/runs", json=request | {"schedule": schedule}, headers=WAIT).json()
    assert [each["agents_per_interval"] for each in run["result"]["groups"]] == [
        [7, 7, 7, 0],
        [0] * 4,
        [0, 7, 7, 7],
    ]
    stored = http.get(f"/v1/runs/{run['id']}/input").json()
    assert stored["queues"][0]["forecast"]["correlation_with"].keys() == {"support"}

    rows = csv.DictReader(io.StringIO(http.get(f"/v1/runs/{run['id']}/schedule.csv").text))
    assert [(row["group"], row["cost_per_agent"]) for row in rows] == [("sales", "60.0"), ("both", "66.0")]
    workbook = CalamineWorkbook.from_filelike(
        io.BytesIO(http.get(f"/v1/runs/{run['id']}/schedule.xlsx").content)
    )
    assert len(workbook.get_sheet_by_name("Queue intervals").to_python()) == 1 + 2 * 4

    simulated = http.post("/v1/simulations", json={"run_id": run["id"], "days": 500}, headers=WAIT).json()
    for ours, theirs in zip(run["result"]["queues"], simulated["result"]["queues"], strict=True):
        assert theirs["service_level"] == pytest.approx(ours["service_level"], abs=0.02)


def test_a_queue_with_an_unknown_forecast_is_refused_by_its_place(http):
    request = two_queues()
    request["queues"][1] |= {"forecast": None, "forecast_id": "forecast_1"}
    assert fault(http.post("/v1/runs", json=request))["pointer"] == "/queues/1/forecast_id"


def test_a_backtest_needs_a_group_for_each_queue_of_the_history(http, history_id):
    request = two_queues() | {
        "history_id": history_id,
        "queues": None,
        "groups": [{"name": "a", "queues": ["sales"]}],
    }
    assert 'No group serves "support"' in fault(http.post("/v1/backtests", json=request))["detail"]
