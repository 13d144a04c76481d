import os
import signal
import subprocess
from pathlib import Path

import pytest

from tests.support.api import TINY_RUN
from tests.support.server import eventually


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


@pytest.mark.slow
def test_runs_outlive_a_killed_server(start_server):
    server = start_server(worker_timeout_seconds=2)
    done = server.succeeded(TINY_RUN)
    solver_pid = server.freeze_solver()
    running, queued = server.submit(TINY_RUN), server.submit(TINY_RUN)
    server.wait_for_status(running, "running")

    server.kill()
    eventually(lambda: not is_alive(solver_pid))
    server.start()

    assert server.http.get(f"/v1/runs/{done['id']}").json() == done
    for location in (running, queued):
        assert server.ended(location)["result"]["schedule"] == done["result"]["schedule"]


@pytest.mark.slow
def test_a_stopping_worker_hands_its_run_to_the_next_at_once(start_server, start_worker):
    server = start_server(worker_timeout_seconds=3600)
    server.freeze_solver()
    location = server.submit(TINY_RUN)
    server.wait_for_status(location, "running")
    assert server.stop() == 0
    assert "Traceback" not in server.log

    api = start_server("--no-worker")
    assert api.http.get("/readyz").json() == {"status": "ok", "workers": 0}
    assert api.http.get(location).json()["status"] == "queued"
    worker = start_worker()
    assert api.ended(location)["status"] == "succeeded"
    assert api.http.get("/readyz").json()["workers"] == 1
    # Linux may give a signal to any thread, and prefers the one whose id it was sent to.
    pid = worker.process.pid
    threads = sorted(int(thread.name) for thread in Path(f"/proc/{pid}/task").glob("*"))
    os.kill(next((thread for thread in threads if thread != pid), pid), signal.SIGTERM)
    assert worker.process.wait(30) == 0
