import os

import pytest

pytest.register_assert_rewrite("tests.support")

from app.jobs.compiling import compile_all, is_compiled  # noqa: E402
from tests.support.postgresql import PostgreSQL, find_binaries  # noqa: E402
from tests.support.server import Process, Server  # noqa: E402


def pytest_sessionstart():
    """Or each of the first servers would compile it, in a process that tests of processes do not expect."""
    if not is_compiled():
        compile_all()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One server with a worker, shared by all tests. Leave it running, with no long job in its queue."""
    shared = Server(tmp_path_factory.mktemp("server")).start()
    yield shared
    shared.stop()


@pytest.fixture(scope="session")
def http(server):
    return server.http


@pytest.fixture(scope="session")
def postgresql():
    """One PostgreSQL server, shared by all tests. Each takes a database of its own: `new_database()`."""
    if find_binaries() is None:
        reason = "PostgreSQL's server is not installed (`initdb` was not found)."
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with PostgreSQL() as running:
        yield running


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'shiftcast.db'}"
    return request.getfixturevalue("postgresql").new_database()


@pytest.fixture
def own_processes():
    started = []
    yield started
    for process in started:
        process.kill()


@pytest.fixture
def start_server(tmp_path, own_processes):
    """Starts a server of the test's own: `start_server("--no-worker", worker_timeout_seconds=1)`."""

    def start(*flags, **settings):
        own_processes.append(Server(tmp_path, *flags, **settings).start())
        return own_processes[-1]

    return start


@pytest.fixture
def start_worker(tmp_path, own_processes):
    """Starts `shiftcast worker` on the database of `start_server`."""

    def start(**settings):
        own_processes.append(Process(tmp_path, "worker", **settings).start())
        return own_processes[-1]

    return start
