import datetime
import io
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sqlalchemy as sa

from app.resources.histories.tables import HistoryRecord
from tests.solver.reading.support import lines
from tests.support.api import fault, problem
from tests.support.postgresql import connected

PATH = "/v1/histories"


def report(*dates, calls=10, spelling="%Y-%m-%d"):
    rows = (f"{date:{spelling}} {time},{calls},300" for date in dates for time in ("09:00", "09:30"))
    return lines("Start,Calls,AHT", *rows)


def april(*days):
    return [datetime.date(2026, 4, day) for day in days]


def upload(http, content, **options):
    return http.post(PATH, content=content, params=options).headers["Location"]


def test_a_file_is_added_with_the_historys_options(http):
    file = "Start,Gelen,Sure\n{0} 07:00Z,8,1\n{0} 07:30Z,6,1\n"
    place = upload(
        http, file.format("02/04/2026"), date_order="dmy", timezone="Europe/Paris", calls_column="2"
    )
    answer = http.post(f"{place}/uploads", content=file.format("03/04/2026"))
    body = answer.json()
    assert (answer.status_code, answer.headers["Location"]) == (201, place)
    assert (body["total_calls"], body["last_date"]) == (28, "2026-04-03")
    assert (body.pop("added")["total_calls"], body) == (14, http.get(place).json())
    assert [day["start"] for day in http.get(f"{place}/counts").json()["days"]] == ["09:00", "09:00"]
    other = http.post(f"{place}/uploads", content=file.format("03/04/2026"), params={"calls_column": "Sure"})
    assert (other.json()["total_calls"], other.json()["added"]["replaced_calls"]) == (16, 14)


def test_a_file_that_does_not_fit_changes_nothing(http):
    place = upload(http, report(*april(1)))
    before = http.get(place).json()
    assert (
        "times such as 09:10"
        in fault(
            http.post(
                f"{place}/uploads", content=report(*april(2)).replace(":00,", ":10,").replace(":30,", ":40,")
            )
        )["detail"]
    )
    assert http.get(place).json() == before
    http.delete(place)
    problem(http.post(f"{place}/uploads", content=report(*april(2))), 404)


def test_repeats_and_simultaneous_uploads(start_server, database_url):
    http = start_server("--no-worker", database_url=database_url, history_concurrent_imports=8).http
    place = upload(http, report(*april(1)))

    def add(day, calls=10, key=None):
        headers = {"Idempotency-Key": key} if key else {}
        return http.post(f"{place}/uploads", content=report(*april(day), calls=calls), headers=headers)

    with ThreadPoolExecutor(8) as pool:
        assert {each.status_code for each in pool.map(add, [*range(2, 10)] * 2)} == {201}
        repeats = [each.json() for each in pool.map(lambda _: add(10, key="once"), range(4))]
    assert repeats == [repeats[0]] * 4
    assert (repeats[0]["days"], repeats[0]["total_calls"]) == (10, 200)
    add(10, calls=11)
    assert add(10, key="once").json() == repeats[0]
    assert http.get(place).json()["total_calls"] == 202
    assert fault(add(11, key="once"))["parameter"] == "Idempotency-Key"
    assert http.delete(place).status_code == 204


def test_a_history_stored_without_options_or_waits(server, http):
    file = "Start,Offered,Real\n{0} 07:00Z,8,5\n{0} 07:30Z,6,5\n"
    place = upload(http, file.format("04/13/2026"), timezone="Europe/Paris", calls_column="Real")
    is_this = HistoryRecord.id == place.rpartition("/")[2]
    with connected(server.settings["database_url"]) as connection:
        stored = sa.select(HistoryRecord.summary, HistoryRecord.counts).where(is_this)
        summary, packed = connection.execute(stored).one()
        document, counts = json.loads(summary), io.BytesIO()
        del document["data"]["patience_seconds"]
        arrays = np.load(io.BytesIO(packed))
        np.savez(counts, **{name: arrays[name] for name in set(arrays) - {"wait_seconds", "hang_ups"}})
        as_released = {"summary": json.dumps(document), "counts": counts.getvalue(), "first_reading": None}
        connection.execute(sa.update(HistoryRecord).where(is_this).values(as_released))
    for date in ("05/04/2026", "05/05/2026"):
        http.post(f"{place}/uploads", content=file.format(date))
    days = http.get(f"{place}/counts").json()["days"]
    assert [(day["date"][5:], day["start"], day["calls"]) for day in days] == [
        (date, "09:00", [5, 5]) for date in ("04-13", "05-04", "05-05")
    ]


def test_an_excluded_day_is_ignored_until_it_is_included_again(http):
    place = upload(http, report(*april(*range(1, 30))))

    def fitted():
        answer = http.post(f"{place}/forecasts", json={"date": "2026-04-30"})
        return answer.json()["calls"]

    http.post(f"{place}/uploads", content=report(*april(23), calls=16))
    with_the_day = fitted()
    day = f"{place}/excluded-dates/2026-04-23"
    assert http.put(day).json()["excluded_dates"] == http.put(day).json()["excluded_dates"] == ["2026-04-23"]
    without_it = fitted()
    assert without_it != with_the_day
    http.post(f"{place}/uploads", content=report(*april(23), calls=900))
    assert fitted() == without_it
    found = http.get(f"{place}/totals").json()
    assert [each["total_calls"] for each in found["days"] if each["excluded"]] == [1800]
    assert [week["total_calls"] for week in found["weeks"]] == [100, 140, 140, 120, 60]
    http.post(f"{place}/uploads", content=report(*april(23), calls=16))
    assert http.delete(day).json()["excluded_dates"] == []
    assert fitted() == with_the_day
    assert (
        "2026-04-01 to 2026-04-29" in problem(http.put(f"{place}/excluded-dates/2026-05-23"), 404)["detail"]
    )
    problem(http.put(f"{place}/excluded-dates/yesterday"), 422)


ADD_A_DAY = """
import sys
from app.resources.histories.store import add_day
from app.storage.database import writing
from solver.problem.history import HistoryDay

for date, commits in (("2026-04-02", True), ("2026-04-03", False)):
    with writing() as session:
        add_day(session, sys.argv[1], HistoryDay(date=date, start="09:00", calls=[1, 2, 3, 4]), 15)
        if not commits:
            session.rollback()
"""


@pytest.mark.slow
def test_a_day_is_added_in_the_callers_transaction(server, http, monkeypatch):
    place = upload(http, report(*april(1)))
    monkeypatch.setenv("SHIFTCAST_DATABASE_URL", server.settings["database_url"])
    subprocess.run([sys.executable, "-c", ADD_A_DAY, place.rpartition("/")[2]], check=True)
    assert [day["calls"] for day in http.get(f"{place}/counts").json()["days"]] == [[10, 10], [3, 7]]
    assert http.get(place).json()["total_calls"] == 30
