import pytest

from app.resources import samples
from tests.support.api import fault, problem
from tests.support.histories import Centre, day, upload

HISTORY = Centre(calls=600, day_sd=0.1, wander_sd=0.1).history(42)
DATE = str(day(42))


@pytest.fixture(scope="module")
def path(http):
    return f"/v1/histories/{upload(http, HISTORY)}/forecasts"


def test_a_date_is_enough_and_the_fit_can_be_read_again(http, path):
    response = http.post(path, json={"date": DATE})
    forecast = response.json()
    assert response.status_code == 201
    assert (forecast["start"], forecast["interval_minutes"], len(forecast["calls"])) == ("08:00", 30, 20)
    assert sum(forecast["calls"]) == pytest.approx(720, rel=0.15)
    assert (forecast["fit"]["days_used"], forecast["warnings"]) == (30, [])
    assert response.headers["Location"] == f"/v1/forecasts/{forecast['id']}"
    assert http.get(response.headers["Location"]).json() == forecast
    assert forecast in http.get("/v1/forecasts").json()["items"]


def test_a_run_can_name_a_fitted_forecast(http, path):
    forecast = http.post(path, json={"date": DATE, "end": "12:00"}).json()
    request = {name: part for name, part in samples.RUN.items() if name != "forecast"}
    run = http.post("/v1/runs", json=request | {"forecast_id": forecast["id"]}, headers={"Prefer": "wait=80"})
    intervals = run.json()["result"]["intervals"]
    assert [each["calls"] for each in intervals] == pytest.approx(forecast["calls"], rel=0.01)


def test_a_forecast_that_was_not_fitted_has_no_explanation(http):
    assert not http.post("/v1/forecasts", json=samples.FORECAST).json().keys() & {"fit", "warnings"}


def test_a_repeated_request_stores_one_forecast(http, path):
    first, second = (http.post(path, json={"date": DATE}, headers={"Idempotency-Key": "fit"}) for _ in "12")
    assert first.json() == second.json()


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({}, "/date"),
        ({"date": 1771200000}, "/date"),
        ({"date": "2026-02-30"}, "/date"),
        ({"date": "0001-01-01"}, "/date"),
        ({"date": DATE, "holidays": ["Easter"]}, "/holidays/0"),
        ({"date": DATE, "interval_minutes": 45}, "/interval_minutes"),
        ({"date": DATE, "days": 43}, "/days"),
        ({"date": DATE, "country": "Atlantis"}, "/country"),
        ({"date": DATE, "events": [{"name": "sale", "dates": []}]}, "/events/0/dates"),
        ({"date": DATE, "overrides": [{"date": DATE, "total_calls": 5, "change": 1}]}, "/overrides/0/change"),
        ({"date": DATE, "queues": ["Sales"]}, "/queues"),
    ],
)
def test_a_refusal_names_the_field(http, path, body, pointer):
    assert fault(http.post(path, json=body))["pointer"] == pointer


def test_a_history_without_handle_times_needs_one(http):
    path = f"/v1/histories/{upload(http, HISTORY, handle_times=False)}/forecasts"
    assert fault(http.post(path, json={"date": DATE}))["pointer"] == "/handle_time_seconds"
    assert (
        http.post(path, json={"date": DATE, "handle_time_seconds": 240}).json()["handle_time_seconds"] == 240
    )


def test_an_unknown_history_is_not_found(http):
    problem(http.post("/v1/histories/none/forecasts", json={"date": DATE}), 404)


def test_six_weeks_of_quarter_hours_can_be_sent_back(http, path):
    request = {"date": DATE, "days": 42, "interval_minutes": 15, "plan_for_counts": True}
    forecast = http.post(path, json=request).json()
    assert (forecast["first_date"], len(forecast["fit"]["by_day"])) == (DATE, 42)
    own = {
        name: value for name, value in forecast.items() if name not in ("id", "created_at", "fit", "warnings")
    }
    assert http.post("/v1/forecasts", json=own).json()["calls"] == forecast["calls"]
