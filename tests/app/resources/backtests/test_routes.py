import pytest

from app.resources import samples
from app.resources.backtests.routes import SAMPLE
from tests.support.api import fault
from tests.support.histories import Centre, day, upload

WAIT = {"Prefer": "wait=80"}
EXAMPLE = SAMPLE | {"history": None, "first_date": None}


@pytest.fixture(scope="module")
def body(http):
    return EXAMPLE | {"history_id": upload(http, Centre(calls=300, day_sd=0.1, hours=(8, 12)).history(42))}


@pytest.mark.slow
def test_a_backtest_reports_every_way_to_plan(http, body):
    catalog = http.post("/v1/shift-catalogs", json=samples.SHIFT_CATALOG).json()["id"]
    request = body | {"first_date": str(day(38)), "shift_catalog": None, "shift_catalog_id": catalog}
    job = http.post("/v1/backtests", json=request | {"buffers": [0, 0.1]}, headers=WAIT).json()
    result = job["result"]
    assert [each["date"] for each in result["days"]] == [str(day(38)), str(day(39))]
    assert [(each["forecast"], each["buffer"]) for each in result["erlang_c"]] == [
        (forecast, buffer) for forecast in ("weekday_average", "fitted") for buffer in (0, 0.1)
    ]
    assert result["model"]["total_cost"] > result["perfect_information"]["total_cost"] > 0
    copy = http.get(f"/v1/backtests/{job['id']}/input").json()
    assert len(copy["history"]["days"]) == 30
    assert http.post("/v1/backtests", json=copy, headers=WAIT).json()["result"]["model"] == result["model"]


def test_a_backtest_shows_its_progress_and_can_be_cancelled(http, body):
    long = {"history_id": upload(http, Centre(day_sd=0.1).history(280)), "first_date": str(day(7))}
    path = http.post("/v1/backtests", json=body | long).headers["Location"]
    try:
        for _ in range(60):
            if "replaying" in (
                stage := http.get(path, headers={"Prefer": "wait=1"}).json()["progress"]["stage"]
            ):
                break
    finally:
        cancelled = http.post(f"{path}/cancel").json()
    assert stage.endswith("of 195")
    assert cancelled["status"] == "cancelled"


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"history_id": "none"}, "/history_id"),
        ({"history_id": None}, "/history_id"),
        ({"history": samples.HISTORY}, "/history"),
        (
            {"history_id": None, "history": samples.HISTORY, "groups": [{"name": "a", "queues": ["b"]}]},
            "/groups",
        ),
        ({"first_date": "2030-01-01"}, "/first_date"),
        ({"last_date": "2020-01-01"}, "/last_date"),
        ({"shift_catalog": None}, "/shift_catalog"),
        ({"update": EXAMPLE["update"] | {"at": "15:00"}}, "/update/at"),
        ({"interval_minutes": 20}, "/interval_minutes"),
    ],
)
def test_what_can_be_refused_is_refused_at_submission(http, body, change, pointer):
    assert fault(http.post("/v1/backtests", json=body | change))["pointer"] == pointer


def test_too_short_a_history_is_refused(http):
    refused = fault(
        http.post("/v1/backtests", json=EXAMPLE | {"history_id": upload(http, Centre().history(3))})
    )
    assert refused["pointer"] == "/history_id"
    assert "too short" in refused["detail"]


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"date": "9999-12-31"}, ""),
        ({"start": "08:20"}, "/19/start"),
        ({"start": "21:00"}, "/19/calls"),
        ({"calls": [1, 1e308, 1, 1]}, "/19/calls/1"),
        ({"handle_time_seconds": [1, 1, 1, 1e308]}, "/19/handle_time_seconds/3"),
    ],
)
def test_a_history_in_the_body_is_held_to_the_rules_of_a_file(http, change, pointer):
    *days, last = samples.HISTORY["days"]
    request = SAMPLE | {"history": samples.HISTORY | {"days": [*days, last | change]}}
    assert fault(http.post("/v1/backtests", json=request))["pointer"] == f"/history/days{pointer}"
