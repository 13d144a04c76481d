"""Real timers, a real worker and a real receiver."""

import os
import signal
import time
from datetime import datetime

import pytest

from tests.support.api import TINY_RUN, fault
from tests.support.server import eventually

BUSY = [420, 570, 700]
QUIET = [220, 300, 360]
MINUTE = 60


def seconds(instant):
    return datetime.fromisoformat(instant).timestamp()


def test_one_update_arrives_on_time_during_a_long_solve_and_after_two_failures(centre, receiver):
    receiver.answers = [500, 503]
    solver_pid = centre.freeze_solver()
    try:
        run = centre.server.submit(TINY_RUN)
        day = centre.day(due_in=2, calls=[*BUSY, 1, 1], grace_seconds=1800)
        requests = receiver.wait_for(day.id, 3)
        assert centre.http.get(run).json()["status"] == "running"
    finally:
        os.kill(solver_pid, signal.SIGCONT)

    event = requests[2].verified(receiver.secret)
    expected = centre.decision(BUSY)
    assert expected["add"]
    assert event["type"] == "day.update"
    assert event["data"].items() >= (expected | {"day_id": day.id, "late": False, "sequence": 1}).items()
    assert day.due == seconds(event["data"]["actionable_from"]) <= requests[0].time
    assert requests[2].time - requests[1].time >= 3
    assert len({(each.headers["webhook-id"], each.body) for each in requests}) == 1
    eventually(lambda: day.deliveries()[0]["status"] == "succeeded")
    [delivery] = day.deliveries()
    assert [each["status_code"] for each in delivery["attempts"]] == [500, 503, 204]

    corrected = day.put(QUIET)
    assert (corrected["update"]["decision"], corrected["update"]["calls"]) == (expected, BUSY)
    assert corrected["update"]["event_id"] == delivery["event_id"]
    assert corrected["outlook"]["busyness"] < 1
    assert [each["agents"] for each in corrected["outlook"]["intervals"]] == expected["agents_per_interval"]


@pytest.mark.slow
def test_timers_and_retries_outlive_a_killed_server(centre, receiver):
    receiver.answers = ["silence"]
    cut_off = centre.day(due_in=0, calls=BUSY)
    receiver.wait_for(cut_off.id)
    coming = centre.day(due_in=3, calls=QUIET)
    centre.server.kill()
    centre.server.start()

    first, again = receiver.wait_for(cut_off.id, 2)
    assert (first.headers["webhook-id"], first.body) == (again.headers["webhook-id"], again.body)
    request = receiver.wait_for(coming.id)[0]
    assert request.verified(receiver.secret)["data"]["release"] == centre.decision(QUIET)["release"]
    assert request.time >= coming.due
    assert len(coming.deliveries()) == 1


@pytest.mark.slow
def test_only_an_update_that_fell_due_during_downtime_is_late(centre, receiver):
    after_restart = centre.day(due_in=30, calls=BUSY)
    while_down = centre.day(due_in=5, calls=QUIET)
    centre.server.kill()
    time.sleep(while_down.due + 10 - time.time())
    centre.server.start()

    late = receiver.wait_for(while_down.id)[0].event["data"]
    assert late["late"]
    assert seconds(late["actionable_from"]) >= while_down.due + 10
    assert not receiver.wait_for(after_restart.id)[0].event["data"]["late"]


def test_the_grace_period_ends_with_the_last_count_or_without_it(centre, receiver):
    completed = centre.day(due_in=0, calls=BUSY[:2], grace_seconds=1800)
    partial = centre.day(due_in=0, calls=[BUSY[0], None, BUSY[2]], grace_seconds=2)
    assert completed.reaches("waiting")["waiting_until"]
    completed.put(BUSY)
    assert receiver.wait_for(completed.id)[0].event["data"]["warnings"] == []
    [request] = receiver.wait_for(partial.id)
    assert request.time >= partial.due + 2
    assert request.event["data"].items() >= centre.decision([BUSY[0], None, BUSY[2]]).items()


def test_missing_counts_are_reported_and_can_still_bring_a_late_update(centre, receiver):
    day = centre.day(due_in=0, calls=[None, None], grace_seconds=0)
    [request] = receiver.wait_for(day.id)
    assert request.verified(receiver.secret)["type"] == "day.actuals_missing"
    assert day.reaches("actuals_missing")["decision"] is None
    day.put(BUSY)
    event = receiver.wait_for(day.id, 2)[1].event
    assert (event["type"], event["data"]["late"]) == ("day.update", True)


@pytest.mark.slow
def test_a_further_checkpoint_builds_on_the_update_and_leaves_the_past(centre, receiver):
    day = centre.day(due_in=-31 * MINUTE, calls=BUSY)
    update = receiver.wait_for(day.id)[0].event["data"]
    assert [each["code"] for each in update["warnings"]] == ["starts_late"]
    day.put([*BUSY, 1200])
    added = centre.http.post(f"{day.path}/checkpoints", json={"at": "10:00"})
    revision = receiver.wait_for(day.id, 2)[1].verified(receiver.secret)["data"]
    assert (revision["at"], revision["sequence"]) == ("10:00", 2)
    assert min(each["start"] for each in revision["add"]) == "10:00"
    assert revision["agents_per_interval"][:4] == update["agents_per_interval"][:4]
    for interval in range(4, 8):
        minute = 8 * 60 + 30 * interval
        change = sum(
            sign * each["agents"]
            for sign, verb in ((1, "add"), (-1, "release"))
            for each in revision[verb]
            if 0 <= minute - int(each["start"][:2]) * 60 - int(each["start"][3:]) < each["minutes"]
        )
        assert revision["agents_per_interval"][interval] == update["agents_per_interval"][interval] + change
    assert centre.http.get(added.headers["Location"]).json() == day.read()["checkpoints"][0]


@pytest.mark.slow
def test_what_can_no_longer_be_acted_on_is_missed(centre, receiver):
    over = centre.day(due_in=-200 * MINUTE, calls=BUSY)
    overtaken = centre.day(due_in=-61 * MINUTE, calls=[*BUSY, 730, 680], checkpoints=["10:30"])
    assert "nothing was left" in over.reaches("missed")["detail"]
    assert "10:30" in overtaken.reaches("missed")["detail"]
    update = receiver.wait_for(overtaken.id)[0].event["data"]
    assert (update["at"], update["sequence"], bool(update["add"])) == ("10:30", 1, True)
    assert over.deliveries() == []
    too_early = centre.http.post(f"{overtaken.path}/checkpoints", json={"at": "10:00"})
    assert "has passed" in fault(too_early)["detail"]


@pytest.mark.slow
def test_a_cancelled_or_deleted_day_sends_nothing_more(centre, receiver):
    receiver.answers = ["silence"]
    unanswered = centre.day(due_in=0, calls=BUSY)
    receiver.wait_for(unanswered.id)
    assert centre.http.post(f"{unanswered.path}/cancel").json()["update"]["status"] == "decided"
    assert unanswered.deliveries()[0]["status"] == "cancelled"

    cancelled = centre.day(due_in=0, calls=BUSY[:1], grace_seconds=3)
    centre.http.post(f"{cancelled.path}/cancel")
    deleted = centre.day(due_in=0, calls=BUSY[:1], grace_seconds=3)
    assert centre.http.delete(deleted.path).status_code == 204
    receiver.wait_for(centre.day(due_in=0, calls=BUSY[:1], grace_seconds=3).id)
    assert cancelled.read()["update"]["status"] == "cancelled"
    assert len(centre.http.get(f"{receiver.path}/deliveries").json()["items"]) == 2
