"""A roster in service. Its first date is today, where it is 09:30 and the update is due."""

import sqlite3
import time
import zlib

import pytest

from app.resources import samples
from tests.support import centres
from tests.support.api import fault, problem
from tests.support.morning_roster import BUSY, CREW, MORNING, ONE_DAY, SPARE, roster_from
from tests.support.server import eventually


def put_in_service(centre, roster, zone):
    response = centre.http.post(
        f"/v1/rosters/{roster['id']}/days", json={"timezone": zone, "grace_seconds": 1800}
    )
    assert response.status_code == 201, response.text
    return response.json()


@pytest.mark.slow
def test_days_name_agents_remember_each_other_and_pass_to_an_edited_roster(centre, receiver):
    http = centre.http
    zone, today = centre.clock(int(time.time()))
    tomorrow, roster = str(today + ONE_DAY), roster_from(centre.server, today)
    days = put_in_service(centre, roster, zone)["items"]
    assert {(each["run_id"], each["roster_id"]) for each in days} == {(roster["id"], roster["id"])}
    assert len(http.get("/v1/days", params={"run_id": roster["id"]}).json()["items"]) == 3

    http.put(f"/v1/days/{days[0]['id']}/actuals", json={"calls": BUSY})
    [change] = receiver.wait_for(days[0]["id"])[0].verified(receiver.secret)["data"]["agent_changes"]
    asked = change["agent"]
    assert (change["action"], change["start"], change["before"]) == ("come_in", "09:30", None)
    assert sorted([asked, *change["alternatives"]]) == SPARE

    def tomorrows(roster):
        decision = http.post(f"/v1/rosters/{roster['id']}/decisions", json={"calls": BUSY, "date": tomorrow})
        [change] = decision.json()["agent_changes"]
        return {change["agent"], *change["alternatives"]}

    assert tomorrows(roster) == set(SPARE) - {asked}

    http.put(f"/v1/days/{days[1]['id']}/actuals", json={"calls": [0, 0]})
    one_more = {"agent": asked, "date": tomorrow, "shift": "day"}
    edit = {"assignments": [*roster["result"]["assignments"], one_more]}
    edited = centre.server.succeeded(edit, f"/v1/rosters/{roster['id']}/edits")
    rival = http.post("/v1/days", json={"roster_id": edited["id"], "date": tomorrow, "timezone": zone})
    assert "Take it over" in problem(rival, 409)["detail"]
    twin = http.post("/v1/days", json={"roster_id": roster["id"], "date": tomorrow, "timezone": zone})
    assert "Use that day" in problem(twin, 409)["detail"]
    assert http.delete(f"/v1/rosters/{roster['id']}").status_code == 204
    http.post(f"/v1/days/{days[2]['id']}/cancel")
    taken = put_in_service(centre, edited, zone)
    assert [each["run_id"] for each in taken["items"]] == [edited["id"]] * 2
    assert [each["id"] == day["id"] for each, day in zip(taken["items"], days[1:], strict=True)] == [
        True,
        False,
    ]
    assert [(each["date"], each["reason"]) for each in taken["skipped"]] == [(str(today), "begun")]
    assert [(each["agent"], each["rule"]) for each in taken["broken_rules"]] == [(asked, "max_days_per_week")]
    assert put_in_service(centre, edited, zone) == taken
    second = http.get(f"/v1/days/{days[1]['id']}").json()
    assert (second["actuals"], second["planned_agents_per_interval"][16]) == ([0, 0], 5)
    assert tomorrows(edited) <= set(SPARE) - {asked}

    assert http.delete(f"/v1/rosters/{edited['id']}").status_code == 204
    assert "Invented Person" not in centre.server.log
    with sqlite3.connect(centre.server.folder / "shiftcast.db") as database:
        assert not any("Invented Person" in line for line in database.iterdump())
        copies = [zlib.decompress(each) for (each,) in database.execute("SELECT roster FROM days") if each]
    assert copies
    assert not any(b"Invented Person" in each for each in copies)


@pytest.mark.slow
def test_a_later_checkpoint_builds_on_the_agents_asked_before(centre):
    zone, today = centre.clock(int(time.time()))
    update = samples.RUN["update"] | {"at": "08:30", "bands": 3, "every_minutes": 60}
    roster = roster_from(centre.server, today, update=update)
    body = {"roster_id": roster["id"], "date": str(today), "timezone": zone, "grace_seconds": 1800}
    path = f"/v1/days/{centre.http.post('/v1/days', json=body).json()['id']}"
    centre.http.put(f"{path}/actuals", json={"calls": [3 * each for each in MORNING[:19]]})
    eventually(lambda: centre.http.get(path).json()["checkpoints"][0]["status"] == "decided")
    decision = centre.http.get(path).json()["checkpoints"][0]["decision"]
    assert sorted(each["agent"] for each in decision["agent_changes"]) == SPARE
    assert sum(each["agents"] for each in decision["add"]) == 3


@pytest.mark.parametrize(
    ("body", "pointer"),
    [({}, "/run_id"), ({"run_id": "a", "roster_id": "b"}, "/roster_id"), ({"roster_id": "b"}, "/roster_id")],
)
def test_a_day_has_one_plan(centre, body, pointer):
    response = centre.http.post("/v1/days", json=body | {"date": "2030-03-04", "timezone": "UTC"})
    assert fault(response)["pointer"] == pointer


@pytest.mark.slow
def test_counts_by_queue_call_in_an_agent_of_the_group_that_is_short(centre):
    zone, today = centre.clock(int(time.time()))
    hours = {"first_date": str(today), "interval_minutes": 30, "busyness": centres.gamma(0.3)}
    groups = {"A1": "sales", "A2": "sales", "A3": "support", "A4": "support", "S1": "sales", "S2": "support"}
    request = centres.two_queues() | {
        "queues": [centres.queue(name, [4] * 6, **hours) for name in ("sales", "support")],
        "team": {
            "contracts": [{"name": "A", "min_minutes": 180}, {"name": "S"}],
            "agents": [{"id": each, "contract": each[0], "group": group} for each, group in groups.items()],
        },
        "update": centres.UPDATE | {"at": "09:30"},
        "assignments": [{"agent": each, "date": str(today), "shift": "day", "minutes": 180} for each in CREW],
    }
    roster = centre.server.succeeded(request, "/v1/rosters")
    path = f"/v1/days/{put_in_service(centre, roster, zone)['items'][0]['id']}"
    counts = [{"name": "sales", "calls": [10, 9, 11]}, {"name": "support", "calls": [3, 2, 3]}]
    assert fault(centre.http.put(f"{path}/actuals", json={"queues": counts[:1]}))["pointer"] == "/queues"
    day = centre.http.put(f"{path}/actuals", json={"queues": counts}).json()
    assert day["actuals"] == [13, 11, 14]
    assert [each["calls"] for each in day["actuals_by_queue"]] == [each["calls"] for each in counts]
    eventually(lambda: centre.http.get(path).json()["update"]["status"] not in ("scheduled", "waiting"))
    decision = centre.http.get(path).json()["update"]["decision"]
    assert [(each["agent"], each["action"]) for each in decision["agent_changes"]] == [("S1", "come_in")]
    assert [each["group"] for each in decision["add"]] == ["sales"]
    assert decision["agent_changes"][0]["alternatives"] == []
