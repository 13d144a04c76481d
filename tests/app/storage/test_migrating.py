"""Migrations, on both kinds of database."""

import json
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.storage.database import Base
from app.storage.migrating import alembic_config
from tests.support.api import holds
from tests.support.postgresql import connected
from tests.support.server import Process, run_command

# Written once by the release that began this format. It is never regenerated: later code must open it.
STORED = json.loads(Path(__file__).with_name("stored_format_1.json").read_text())
FORECAST_ID, RUN_ID = "forecast_" + "1" * 30, "run_" + "2" * 30


def build_first_revision(connection):
    config = alembic_config()
    config.attributes["connection"] = connection
    command.upgrade(config, "0001")
    tables = sa.MetaData()
    tables.reflect(connection)
    created = {"created_at": datetime(2026, 1, 2, tzinfo=UTC)}
    done = {"status": "succeeded", "attempts": 1, "progress_share": 1, "progress_stage": "done"}
    for table, row in [
        ("forecasts", {"id": FORECAST_ID, "document": json.dumps(STORED["forecast"])} | created),
        ("jobs", {"id": RUN_ID, "kind": "run"} | created | done),
        ("job_documents", {"job_id": RUN_ID, "role": "input", "document": json.dumps(STORED["input"])}),
        ("job_documents", {"job_id": RUN_ID, "role": "result", "document": json.dumps(STORED["result"])}),
    ]:
        connection.execute(tables.tables[table].insert().values(row))


def test_the_oldest_database_gets_the_declared_tables_and_keeps_its_data(database_url, start_server):
    with connected(database_url) as connection:
        build_first_revision(connection)
    http = start_server("--no-worker", database_url=database_url).http

    assert holds(http.get(f"/v1/forecasts/{FORECAST_ID}").json(), STORED["forecast"]["data"])
    assert holds(http.get(f"/v1/runs/{RUN_ID}/input").json(), STORED["input"]["data"])
    assert holds(http.get(f"/v1/runs/{RUN_ID}").json()["result"], STORED["result"]["data"])
    assert http.get(f"/v1/runs/{RUN_ID}").json()["created_at"] == "2026-01-02T00:00:00Z"

    import_module("app.server")  # It loads every table.
    ours = {"include_name": lambda name, kind, _: kind != "table" or name in Base.metadata.tables}
    with connected(database_url) as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts=ours), Base.metadata) == []


def test_a_database_from_a_newer_release_is_refused_untouched(database_url, tmp_path):
    def state():
        with connected(database_url) as connection:
            inspector = sa.inspect(connection)
            names = inspector.get_schema_names(), inspector.get_table_names()
            return names, [file.read_bytes() for file in tmp_path.iterdir()]

    with connected(database_url) as connection:
        connection.exec_driver_sql("CREATE TABLE alembic_version (version_num TEXT)")
        connection.exec_driver_sql("INSERT INTO alembic_version VALUES ('9999')")
    before = state()
    refused = run_command("migrate", cwd=tmp_path, database_url=database_url)
    assert refused.returncode == 1
    assert "newer release" in refused.stderr
    assert state() == before


def test_processes_that_start_together_on_sqlite_take_turns(tmp_path, own_processes):
    own_processes += [Process(tmp_path, "migrate").start() for _ in range(3)]
    assert [each.process.wait(90) for each in own_processes] == [0, 0, 0], [
        each.log for each in own_processes
    ]
    with connected(own_processes[0].settings["database_url"]) as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


@pytest.mark.parametrize("password", ["hunter2", "p@hunter2"])
def test_a_wrong_password_is_not_shown(postgresql, tmp_path, password):
    url = postgresql.new_database().replace(postgresql.password, password)
    refused = run_command("migrate", cwd=tmp_path, database_url=url)
    assert refused.returncode == 1
    assert "SHIFTCAST_DATABASE_URL" in refused.stderr
    assert "hunter2" not in refused.stdout + refused.stderr
