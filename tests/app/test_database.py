import json
import sqlite3
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.database import Base
from app.discovery import modules_named
from app.documents import UnreadableDocumentError, pack, unpack
from solver.problem import Counts
from tests.support.api import TINY_RUN
from tests.support.server import run_command


def test_the_migrations_build_the_declared_tables(server):
    modules_named("tables")
    engine = sa.create_engine(server.settings["database_url"], poolclass=sa.NullPool)
    ours = {"include_name": lambda name, kind, _: kind != "table" or name in Base.metadata.tables}
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts=ours), Base.metadata) == []


def test_reads_go_on_while_a_writer_holds_the_lock(server, http):
    run = server.succeeded(TINY_RUN)
    with closing(sqlite3.connect(server.folder / "shiftcast.db", timeout=30)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        for path in (f"/v1/runs/{run['id']}", "/v1/runs", "/v1/forecasts", "/readyz"):
            assert http.get(path, timeout=10).is_success


def test_a_database_from_a_newer_release_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "shiftcast.db")) as database:
        database.executescript(
            "CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES ('9999')"
        )
    refused = run_command("migrate", cwd=tmp_path)
    assert refused.returncode == 1
    assert "newer release" in refused.stderr


def test_documents_carry_their_format_version():
    packed = pack(Counts(calls=[1.5]))
    assert unpack(Counts, packed) == Counts(calls=[1.5])
    document = json.loads(packed)
    with pytest.raises(UnreadableDocumentError, match="newer"):
        unpack(Counts, json.dumps(document | {"format_version": document["format_version"] + 1}))
