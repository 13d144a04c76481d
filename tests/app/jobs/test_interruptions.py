"""A frozen solver process stands for a long solve: like native code, it heeds nothing but a kill."""

import os
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from app.resources.simulations.routes import SAMPLE as SIMULATION
from tests.support.api import TINY_RUN, problem
from tests.support.server import eventually


def test_cancel_stops_a_long_solve_and_frees_the_worker(server, http):
    server.succeeded(TINY_RUN)
    frozen = server.freeze_solver()
    running = server.submit(TINY_RUN)
    server.wait_for_status(running, "running")
    queued, deleted, last = (server.submit(TINY_RUN) for _ in range(3))
    assert "running" in problem(http.post(f"{running}/decisions", json={"calls": [1]}), 409)["detail"]
    assert http.post("/v1/runs", json=TINY_RUN, headers={"Prefer": "wait=0.2"}).status_code == 202

    assert http.delete(deleted).status_code == 204
    for location in (queued, running, running):
        assert http.post(f"{location}/cancel").json()["status"] == "cancelled"

    assert server.ended(last)["status"] == "succeeded"
    assert frozen not in server.solver_pids()
    assert http.get(queued).json()["started_at"] is None
    assert http.get(running).json()["result"] is None


@pytest.mark.slow
def test_a_crashed_solver_fails_one_run_while_many_wait_for_it(server, http):
    server.succeeded(TINY_RUN)
    frozen = server.freeze_solver()
    doomed, following = server.submit(TINY_RUN), server.submit(TINY_RUN)
    server.wait_for_status(doomed, "running")
    with ThreadPoolExecutor(60) as clients:  # More than the server has threads.
        waiters = [clients.submit(server.ended, doomed) for _ in range(60)]
        for _ in range(10):
            assert http.get("/v1/runs", timeout=20).is_success
        assert not any(waiter.done() for waiter in waiters)
        os.kill(frozen, signal.SIGKILL)
    assert {waiter.result()["error"]["code"] for waiter in waiters} == {"solver_crashed"}
    assert "signal 9" in http.get(doomed).json()["error"]["detail"]
    assert server.ended(following)["status"] == "succeeded"


def test_a_job_that_has_lost_three_workers_is_given_up(server, http):
    server.succeeded(TINY_RUN)
    frozen = server.freeze_solver()
    server.wait_for_status(server.submit(TINY_RUN), "running")
    location = server.submit(TINY_RUN)
    with closing(sqlite3.connect(server.folder / "shiftcast.db", timeout=30)) as database, database:
        database.execute("UPDATE jobs SET attempts = 3 WHERE status = 'queued'")
    os.kill(frozen, signal.SIGCONT)
    assert server.ended(location)["error"]["code"] == "worker_lost"


def test_progress_shows_while_a_job_runs(server, http):
    # Following 300 million calls one by one takes a while on any machine.
    location = server.submit(SIMULATION | {"days": 90_000, "call_by_call": {}}, "/v1/simulations")
    try:
        eventually(lambda: http.get(location).json()["progress"]["stage"] not in ("queued", "starting"))
        job = http.get(location).json()
        assert job["status"] == "running"
        assert 0 <= job["progress"]["share"] < 1
    finally:
        http.post(f"{location}/cancel")
