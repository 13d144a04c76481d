"""Checkpoints that come by themselves, and what is sent when a day goes wrong."""

import os
import signal
from contextlib import suppress

import pytest

from app.resources import samples
from tests.support.api import TINY_RUN, fault
from tests.support.server import eventually

BUSY = [420, 570, 700]
MINUTE = 60


@pytest.fixture(scope="module")
def paced(centre):
    update = samples.RUN["update"] | {"every_minutes": 60, "bands": 3}
    return centre.server.succeeded(samples.RUN | {"update": update})["id"]


def events(receiver, day, count):
    return {
        each.event["type"]: each.verified(receiver.secret)["data"]
        for each in receiver.wait_for(day.id, count)
    }


@pytest.mark.slow
def test_checkpoints_come_by_themselves_and_wait_for_no_run(centre, paced, receiver_of_all):
    frozen = centre.freeze_solver()
    try:
        run = centre.server.submit(TINY_RUN)
        day = centre.day(due_in=2 - 60 * MINUTE, run_id=paced, checkpoints=["10:30"], grace_seconds=1800)
        day.put([*BUSY, 730, 680], handle_time_seconds=[400] * 5)
        eventually(lambda: day.read()["checkpoints"][0]["status"] == "decided")
        assert centre.http.get(run).json()["status"] == "running"
    finally:
        os.kill(frozen, signal.SIGCONT)
    found = day.read()
    assert [each["at"] for each in found["checkpoints"]] == ["10:30", "11:30"]
    assert found["checkpoints"][0]["decision"]["agents_per_interval"][5] > 430 * 1.35 * 360 / 1800
    eventually(lambda: any(each.event["data"]["at"] == "10:30" for each in receiver_of_all.about(day.id)))


def test_a_missed_checkpoint_sends_an_event(centre, receiver_of_all):
    day = centre.day(due_in=-200 * MINUTE, calls=BUSY)
    missed = events(receiver_of_all, day, 1)["day.checkpoint_missed"]
    assert (missed["at"], missed["detail"]) == ("09:30", day.reaches("missed")["detail"])


@pytest.mark.slow
def test_a_checkpoint_whose_process_dies_sends_an_event_and_the_next_goes_ahead(
    centre, paced, receiver_of_all
):
    jobs_process = centre.jobs_process()
    day = centre.day(due_in=-31 * MINUTE, calls=[*BUSY, 730], run_id=paced)

    def has_failed():
        for pid in set(centre.server.solver_pids()) - {jobs_process}:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        return receiver_of_all.about(day.id)

    eventually(has_failed)
    assert "ended twice" in events(receiver_of_all, day, 1)["day.checkpoint_failed"]["detail"]
    centre.http.post(f"{day.path}/checkpoints", json={"at": "10:00"})
    assert events(receiver_of_all, day, 2)["day.update"]["add"]


@pytest.mark.slow
def test_a_wild_count_is_reported_once_and_decides_nothing_until_it_is_confirmed(centre, receiver_of_all):
    wild = [None, None, 5200]
    day = centre.day(due_in=0, calls=wild, grace_seconds=1)
    sent = events(receiver_of_all, day, 2)
    assert sent.keys() == {"day.counts_held_back", "day.actuals_missing"}
    [held] = sent["day.counts_held_back"]["held_back"]
    assert (held["position"], held["start"], held["value"]) == (2, "09:00", 5200)
    assert day.put(wild)["held_back"] == [held]

    assert day.put(wild, confirmed=[2], handle_time_seconds=[None, None, 310])["held_back"] == []
    assert events(receiver_of_all, day, 3)["day.update"]["add"]
    assert len(day.deliveries()) == 3
    later = day.put([*wild, None])
    assert (later["confirmed"], later["handle_time_seconds"]) == ([2], [None, None, 310, None])
    other = day.put([None, None, 52_000])
    assert (other["confirmed"], other["handle_time_seconds"], len(other["held_back"])) == ([], None, 1)


def test_a_checkpoint_waits_for_a_wild_count_to_be_corrected(centre, receiver_of_all):
    day = centre.day(due_in=0, calls=[420, 1_019_998, 700], grace_seconds=1800)
    day.reaches("waiting")
    day.put(BUSY)
    assert events(receiver_of_all, day, 2)["day.update"].items() >= centre.decision(BUSY).items()
    other_date = centre.http.put(f"{day.path}/actuals", json={"calls": BUSY, "date": "2020-01-01"})
    assert fault(other_date)["pointer"] == "/date"
