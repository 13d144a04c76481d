"""Several APIs and workers on one PostgreSQL, and what goes wrong among them.

A frozen solver process stands for a long solve. The tests share the processes, and replace what they end.
"""

import os
import signal
from contextlib import contextmanager, suppress

import pytest

from tests.support.api import TINY_RUN, TINY_RUN_COST, metric, problem
from tests.support.server import Process, Server, eventually


class Cluster:
    def __init__(self, folder, database_url):
        self.folder = folder
        self.settings = {"database_url": database_url, "worker_timeout_seconds": 2}
        self.api, self.other_api = (Server(folder, "--no-worker", **self.settings) for _ in range(2))
        self.workers = []

    @property
    def processes(self):
        return [self.api, self.other_api, *self.workers]

    def running_workers(self, at_least):
        running = [worker for worker in self.workers if worker.process.poll() is None]
        while len(running) < at_least:
            running.append(Process(self.folder, "worker", **self.settings).start())
            self.workers.append(running[-1])
        for worker in running:
            worker.wait_for_log(" is running")
        return running

    @contextmanager
    def frozen_solvers(self):
        solvers = {worker: worker.freeze_solver() for worker in self.running_workers(at_least=2)}
        try:
            yield solvers
        finally:
            for pid in solvers.values():
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGCONT)

    def takers(self, location, attempt=1):
        fields = {"job_id": location.rpartition("/")[2], "message": f"Attempt {attempt} has started"}
        return [worker for worker in self.workers if worker.log_lines(**fields)]

    def start_job(self):
        """Submit a job, and return where to read it and the worker that has taken it up."""
        location = self.api.submit(TINY_RUN)
        [worker] = eventually(lambda: self.takers(location))
        return location, worker

    def ended_once(self, location):
        job = self.api.ended(location)
        message = f"{job['id']} {job['status']}"
        assert len(eventually(lambda: [w for w in self.workers for _ in w.log_lines(message=message)])) == 1
        return job

    def succeeded_once(self, location):
        job = self.ended_once(location)
        assert job["result"]["objective"] == pytest.approx(TINY_RUN_COST), job
        return job


@pytest.fixture(scope="module")
def cluster(postgresql, tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"), postgresql.new_database())
    try:
        for api in (cluster.api, cluster.other_api):
            Process.start(api)  # Without waiting, so that all five meet an empty database.
        cluster.running_workers(at_least=3)
        cluster.api.ready()
        cluster.other_api.ready()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()


def test_processes_that_start_together_migrate_once(cluster):
    assert sum(process.log.count("Migrated the database") for process in cluster.processes) == 1
    eventually(lambda: cluster.api.http.get("/readyz?min_workers=2").is_success)
    assert "of 9" in problem(cluster.api.http.get("/readyz?min_workers=9"), 503)["detail"]


def test_workers_share_the_work_of_every_api(cluster):
    with cluster.frozen_solvers() as solvers:
        locations = [api.submit(TINY_RUN) for api in (cluster.api, cluster.other_api) * 5]
        eventually(lambda: metric(cluster.api.http, "shiftcast_jobs_running") == len(solvers))
        assert metric(cluster.api.http, "shiftcast_queue_depth", kind="run") == 10 - len(solvers)
        assert metric(cluster.api.http, "shiftcast_queue_wait_seconds") > 0
    for location in locations:
        cluster.succeeded_once(location)
    assert {worker for location in locations for worker in cluster.takers(location)} == set(solvers)


def test_a_job_outlives_the_api_that_accepted_it(cluster):
    with cluster.frozen_solvers():
        location = cluster.other_api.submit(TINY_RUN)
        cluster.other_api.kill()
    cluster.succeeded_once(location)


def test_a_job_that_kills_its_solver_every_time_fails_alone(cluster):
    with cluster.frozen_solvers() as solvers:
        location, worker = cluster.start_job()
        os.kill(solvers[worker], signal.SIGSEGV)
        os.kill(solvers[worker], signal.SIGCONT)
        assert cluster.ended_once(location)["error"]["code"] == "solver_crashed"
    assert not cluster.takers(location, attempt=2)
    cluster.succeeded_once(cluster.api.submit(TINY_RUN))


@pytest.mark.slow
def test_a_solve_goes_on_while_the_database_is_away(cluster, postgresql):
    try:
        with cluster.frozen_solvers():
            location, worker = cluster.start_job()
            postgresql.stop()
            for path in ("/readyz", location):
                assert postgresql.password not in str(problem(cluster.api.http.get(path), 503))
            problem(cluster.api.http.post("/v1/runs", json=TINY_RUN), 503)
            assert cluster.api.http.get("/healthz").is_success
        # For longer than a lease, so that every worker comes back to find the others' run out.
        eventually(lambda: worker.log.count("Heartbeat.beat failed") > 6)
    finally:
        postgresql.start()
    cluster.succeeded_once(location)
    cluster.succeeded_once(cluster.api.submit(TINY_RUN))
    assert not any(postgresql.password in process.log for process in cluster.processes)


@pytest.mark.slow
def test_a_paused_worker_that_wakes_after_a_takeover_changes_nothing(cluster):
    with cluster.frozen_solvers():
        location, sleeper = cluster.start_job()
        sleeper.process.send_signal(signal.SIGSTOP)
    try:
        job = cluster.succeeded_once(location)
    finally:
        sleeper.process.send_signal(signal.SIGCONT)

    def sleeper_works_again():
        with cluster.frozen_solvers() as solvers:
            started = [cluster.api.submit(TINY_RUN) for _ in solvers]
            eventually(lambda: all(map(cluster.takers, started)))
        for each in started:
            cluster.succeeded_once(each)
        return any(sleeper in cluster.takers(each) for each in started)

    eventually(sleeper_works_again)
    assert cluster.succeeded_once(location) == job


def test_another_worker_finishes_the_job_of_one_that_is_killed(cluster):
    with cluster.frozen_solvers():
        location, worker = cluster.start_job()
        worker.kill()
    cluster.succeeded_once(location)
    assert cluster.takers(location, attempt=2)


def test_a_worker_that_is_asked_to_stop_hands_over_without_using_up_an_attempt(cluster):
    with cluster.frozen_solvers():
        location, worker = cluster.start_job()
        assert worker.stop() == 0
    cluster.succeeded_once(location)
    assert len(cluster.takers(location, attempt=1)) == 2
