"""A dated week in service. The clock cannot be set by days, so Wednesday is today, whatever its weekday."""

import datetime as dt
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.resources import samples
from solver.problem import History
from tests.support.api import fault, problem
from tests.support.histories import Centre, as_csv, upload
from tests.support.server import eventually

CATALOG = {"templates": [{"name": "day", "min_minutes": 120, "max_minutes": 120, "wage_per_hour": 20}]}
UPDATE = samples.RUN["update"] | {"every_day": True, "bands": 3}
ONE_DAY = dt.timedelta(1)


def history_until(date, days=35):
    """Mornings from 08:00 to 12:00, on every day of the week before this date."""
    first = Centre(calls=1500, day_sd=0.1, weekdays=(1,) * 5, hours=(8, 12)).history(2 * days).days[:days]
    dated = [each.model_copy(update={"date": date - (days - n) * ONE_DAY}) for n, each in enumerate(first)]
    return History(interval_minutes=30, days=dated)


def week_from(centre, first, closed=(), **update):
    hours = [0] * 16 + samples.FORECAST["calls"] + [0] * 24
    calls = [count * (day not in closed) for day in range(4) for count in hours]
    forecast = samples.FORECAST | {"first_date": str(first), "start": "00:00", "calls": calls}
    request = samples.RUN | {"forecast": forecast, "shift_catalog": CATALOG, "update": UPDATE | update}
    return centre.server.succeeded(request)["id"]


@pytest.fixture(scope="module")
def week(centre):
    """From yesterday on, with tomorrow closed."""
    zone, today = centre.clock(int(time.time()) + 3600)
    return week_from(centre, today - ONE_DAY, closed=[2]), zone, today


def test_from_an_export_to_wednesdays_signed_webhook(centre, receiver):
    http = centre.http
    zone, wednesday = centre.clock(int(time.time()))
    monday = wednesday - 2 * ONE_DAY
    past = history_until(monday)
    history_id = upload(http, past.model_copy(update={"days": past.days[:-5]}))
    last_week = as_csv(past.model_copy(update={"days": past.days[-7:]}))
    added = http.post(
        f"/v1/histories/{history_id}/uploads", content=last_week, headers={"Content-Type": "text/csv"}
    )
    assert added.json()["last_date"] == str(monday - ONE_DAY)

    asked = {"date": str(monday), "days": 7, "overrides": [{"date": str(wednesday), "total_calls": 2000}]}
    forecast = http.post(f"/v1/histories/{history_id}/forecasts", json=asked).json()
    request = samples.RUN | {"forecast": None, "forecast_id": forecast["id"], "shift_catalog": CATALOG}
    request["update"] = UPDATE | {"every_minutes": 60}
    planned = centre.server.succeeded(request)["result"]
    schedule = planned["schedule"]
    edited = next(each for each in schedule if (each["date"], each["start"]) == (str(wednesday), "08:00"))
    edited["agents"] += 2
    run = centre.server.succeeded(request | {"schedule": schedule})

    options = {"timezone": zone, "history_id": history_id, "grace_seconds": 1800}
    week = http.post(f"/v1/runs/{run['id']}/days", json=options).json()
    assert [each["reason"] for each in week["skipped"]] == ["past", "past"]
    assert [each["date"] for each in week["items"]] == [str(wednesday + n * ONE_DAY) for n in range(5)]
    path = f"/v1/days/{week['items'][0]['id']}"
    busy = [round(1.4 * each) for each in forecast["calls"][96 : 96 + 19]]
    day = http.put(f"{path}/actuals", json={"calls": busy, "date": str(wednesday)}).json()
    assert day["planned_agents_per_interval"][16] == planned["agents_per_interval"][96 + 16] + 2

    event = receiver.wait_for(day["id"])[0].verified(receiver.secret)
    update = event["data"]
    assert (event["type"], update["date"], update["at"]) == ("day.update", str(wednesday), "09:30")
    assert {(each["day"], each["date"]) for each in update["add"]} == {(2, str(wednesday))}
    assert update["agents_per_interval"][96 + 19] > run["result"]["agents_per_interval"][96 + 19]
    refit = http.get(path).json()["history"]
    assert refit["refit_status"] == "done"
    assert "The refit expects 2,000 calls" in refit["refit_detail"]


def test_a_week_is_put_in_service_once_however_often_that_is_asked(centre, week):
    run_id, zone, today = week
    path = f"/v1/runs/{run_id}/days"
    assert fault(centre.http.post(path, json={"timezone": zone, "checkpoints": ["09:00"]}))
    assert centre.http.get("/v1/days", params={"run_id": run_id}).json()["items"] == []
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda _: centre.http.post(path, json={"timezone": zone}), range(3)))
    first = answers[0].json()
    assert [(each.status_code, each.json()) for each in answers] == [(201, first)] * 3
    assert [(each["date"], each["day"]) for each in first["items"]] == [
        (str(today), 1),
        (str(today + 2 * ONE_DAY), 3),
    ]
    assert [each["reason"] for each in first["skipped"]] == ["past", "closed"]
    assert len(centre.http.get(answers[0].headers["Location"]).json()["items"]) == 2
    assert (
        "Cancel it first"
        in problem(centre.http.post(path, json={"timezone": centre.clock(0)[0]}), 409)["detail"]
    )


def test_days_without_a_policy_are_skipped_and_runs_without_dates_refused(centre, week):
    run_id = week_from(centre, week[2] + ONE_DAY, every_day=False, day=1)
    found = centre.http.post(f"/v1/runs/{run_id}/days", json={"timezone": week[1]}).json()
    assert ([each["day"] for each in found["items"]], found["skipped"][0]["reason"]) == ([1], "no_policy")
    undated = centre.http.post(f"/v1/runs/{centre.run_id}/days", json={"timezone": week[1]})
    assert "first_date" in fault(undated)["detail"]


@pytest.mark.parametrize(("days", "words"), [(7, "not among the 4 days"), (1, "no update policy")])
def test_a_dated_plan_is_refused_on_another_date(centre, week, days, words):
    run_id, zone, today = week
    body = {"run_id": run_id, "timezone": zone, "date": str(today + days * ONE_DAY)}
    found = fault(centre.http.post("/v1/days", json=body))
    assert found["pointer"] == "/date"
    assert words in found["detail"]


@pytest.mark.slow
def test_a_day_refits_as_it_opens_and_feeds_its_history_as_it_closes(centre):
    http, today = centre.http, centre.clock(int(time.time()))[1]
    history_id = upload(http, history_until(today), handle_times=False)
    later = centre.day(due_in=150 * 60, history_id=history_id)
    opening = centre.day(due_in=90 * 60 + 2, history_id=history_id)
    eventually(lambda: opening.read()["history"]["refit_status"] == "done")
    assert later.read()["history"]["refit_status"] == "scheduled"
    http.delete(later.path)
    refitted = sum(each["forecast_calls"] for each in opening.read()["outlook"]["intervals"])
    assert refitted == pytest.approx(1500, rel=0.15)

    calls = [100, 1_019_998, 300, 310, 320, 330, 340, 150]
    closing = centre.day(due_in=2 - 150 * 60, calls=calls, history_id=history_id, grace_seconds=0)

    def added(count):
        days = http.get(f"/v1/histories/{history_id}/counts").json()["days"]
        return {each["date"]: each["calls"] for each in days}.get(closing.read()["date"]) == [
            100,
            count,
            *calls[2:],
        ]

    eventually(lambda: closing.read()["history"]["counts_status"] == "done")
    assert added(None)
    closing.put([100, 200, *calls[2:]])
    eventually(lambda: added(200))
    http.delete(f"/v1/histories/{history_id}")
    closing.put(calls)
    eventually(lambda: closing.read()["history"]["counts_status"] == "failed")
