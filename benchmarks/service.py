"""The service under load, with real processes on loopback: `python -m benchmarks.service`.

Each figure is compared with another from the same run. The exit status is 1 if a goal is missed.
"""

import itertools
import statistics
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import sqlalchemy as sa

from app.jobs.tables import Job
from app.storage.records import new_id
from benchmarks.instances import hospital_update
from tests.support.api import TINY_RUN
from tests.support.postgresql import PostgreSQL, connected, find_binaries
from tests.support.server import Process, Server, eventually

SMALL_RUNS, CLIENTS = 1000, 16
SOLVER_BOUND_RUNS = 12
READS = 500
STORED_RUNS = (1000, 100_000)


@contextmanager
def running(process):
    try:
        yield process.start()
    finally:
        process.stop()


def small_runs(server):
    """Each run has its own cost, so that a result given to the wrong run would show."""

    def submit(number):
        forecast = TINY_RUN["forecast"] | {"required_agents": [1, number]}
        return server.submit(TINY_RUN | {"forecast": forecast})

    server.http.delete(f"/v1/runs/{server.succeeded(TINY_RUN)['id']}")
    numbers = range(1, SMALL_RUNS + 1)
    began = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        locations = list(clients.map(submit, numbers))
    accepted = time.perf_counter() - began
    for status in ("queued", "running"):
        while server.http.get(f"/v1/runs?status={status}&limit=1").json()["items"]:
            assert time.perf_counter() - began < 900, "The queue has stalled."
            time.sleep(0.25)
    seconds = time.perf_counter() - began

    runs = [server.ended(location) for location in locations]
    lost = sum((run["result"] or {}).get("objective") != 10 * n for n, run in zip(numbers, runs, strict=True))
    starts = Counter(line["job_id"] for line in server.log_lines() if "has started" in line["message"])
    doubled = count_runs(server) - SMALL_RUNS + sum(starts[run["id"]] > 1 for run in runs)
    rates = f"{SMALL_RUNS / accepted:.0f} accepted and {SMALL_RUNS / seconds:.0f} finished a second"
    return f"{lost} lost, {doubled} doubled; {rates}", lost == doubled == 0


def count_runs(server):
    with connected(server.settings["database_url"]) as connection:
        return connection.scalar(sa.select(sa.func.count(Job.id)))


def solver_bound_run():
    """With enough bands that solving takes far longer than submitting, queueing and reading."""
    request = hospital_update(scenarios=300)
    request["update"]["band_edges"] = [round(0.55 + 0.03 * step, 2) for step in range(40)]
    return request


def throughput(server, runs):
    body = solver_bound_run()
    began = time.perf_counter()
    for location in [server.submit(body) for _ in range(runs)]:
        assert server.ended(location)["status"] == "succeeded"
    return runs / (time.perf_counter() - began)


def second_worker(server):
    throughput(server, 1)
    alone = throughput(server, SOLVER_BOUND_RUNS)
    with running(Process(server.folder, "worker", **server.settings)) as worker:
        eventually(lambda: throughput(server, 2) and " succeeded" in worker.log)
        together = throughput(server, SOLVER_BOUND_RUNS)
    ratio = together / alone
    return f"{ratio:.2f} times one worker's {alone:.2f} runs a second (goal: 1.6 or more)", ratio >= 1.6


def milliseconds(server, path):
    times = []
    for _ in range(READS):
        began = time.perf_counter()
        server.http.get(path).raise_for_status()
        times.append(1000 * (time.perf_counter() - began))
    return times


def reading_during_solves(server):
    path = f"/v1/runs/{server.succeeded(solver_bound_run())['id']}"
    idle = statistics.quantiles(milliseconds(server, path), n=20)[-1]
    locations = [server.submit(solver_bound_run()) for _ in range(50)]
    busy = statistics.quantiles(milliseconds(server, path), n=20)[-1]
    assert server.http.get(locations[-1]).json()["status"] == "queued", "The solves ended before the reads."
    for location in reversed(locations):
        server.http.delete(location)
    ratio = busy / idle
    return f"95th percentile {ratio:.2f} times the idle {idle:.1f} ms (goal: 5 or less)", ratio <= 5


def listing(server):
    """The slowest median of three pages: the first, one from the middle, and one of a rare status."""
    medians = []
    for stored in STORED_RUNS:
        statuses = itertools.chain(["failed"] * 50, itertools.repeat("succeeded"))
        rows = [{"id": new_id("run"), "status": next(statuses)} for _ in range(stored - count_runs(server))]
        with connected(server.settings["database_url"]) as connection:
            connection.execute(sa.insert(Job).values(kind="run", finished_at=sa.func.now()), rows)
        pages = ("", f"?cursor={rows[len(rows) // 2]['id']}", "?status=failed")
        medians.append(max(statistics.median(milliseconds(server, f"/v1/runs{page}")) for page in pages))
    ratio = medians[1] / medians[0]
    return f"{ratio:.2f} times the {medians[0]:.1f} ms of 1,000 runs (goal: 1.5 or less)", ratio <= 1.5


MEASUREMENTS = {
    "1,000 small runs from 16 clients": small_runs,
    "Two workers on solver-bound runs": second_worker,
    "Reading a run during solves": reading_during_solves,
    "Listing 100,000 stored runs": listing,
}


def main():
    verdicts = []
    with ExitStack() as stack:
        databases = {"SQLite": dict}
        if find_binaries():
            postgresql = stack.enter_context(PostgreSQL(durable=True))
            databases["PostgreSQL"] = lambda: {"database_url": postgresql.new_database()}
        else:
            print("PostgreSQL is left out: `initdb` was not found.")
        for (title, measure), (name, settings) in itertools.product(MEASUREMENTS.items(), databases.items()):
            with tempfile.TemporaryDirectory() as folder, running(Server(folder, **settings())) as server:
                figures, is_met = measure(server)
            print(f"{'met   ' if is_met else 'MISSED'} {title}, {name}: {figures}", flush=True)
            verdicts.append(is_met)
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
