"""Brings the database up to this release."""

import logging
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from dbos import DBOS

from app.exceptions import SetupError
from app.storage.database import SQLITE_BUSY_SECONDS, database_url, engine, writing

MIGRATION_LOCK = 0x5348494654  # Any number that all Shiftcast processes agree on.

logger = logging.getLogger(__name__)


def alembic_config() -> Config:
    package = Path(__file__).parents[1]
    in_wheel = package / "_migrations"
    location = in_wheel if in_wheel.is_dir() else package.parent / "migrations"
    config = Config()
    config.set_main_option("script_location", str(location).replace("%", "%%"))
    return config


def migrate() -> None:
    """Create or upgrade our tables and the queue's. Processes that start together take turns."""
    try:
        with writing() as session:
            _upgrade(session.connection())
        if engine().name == "sqlite":
            _use_write_ahead_log()
    except (sa.exc.DatabaseError, sqlite3.Error) as error:
        shown = engine().url.set(query={})  # Printing hides the password, but not one in the query.
        cause = str(getattr(error, "orig", error)).strip()
        raise SetupError(f"Cannot use {shown}: {cause}. Check SHIFTCAST_DATABASE_URL.") from error
    DBOS.migrate(database_url())


def _upgrade(connection: sa.Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(MIGRATION_LOCK)))
    config = alembic_config()
    scripts = ScriptDirectory.from_config(config)
    known = {script.revision for script in scripts.walk_revisions()}
    current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and current not in known:
        raise SetupError(f"The database is at revision {current}, from a newer release. Upgrade Shiftcast.")
    if current != scripts.get_current_head():
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        logger.info("Migrated the database from revision %s to %s", current or 0, scripts.get_current_head())


def _use_write_ahead_log() -> None:
    """Lets readers work beside a writer. It changes the file, so it follows the check of the revision."""
    deadline = time.monotonic() + SQLITE_BUSY_SECONDS
    with closing(engine().raw_connection()) as connection:
        while True:
            try:
                connection.cursor().execute("PRAGMA journal_mode=WAL")
                return
            except sqlite3.OperationalError as error:
                # For this change SQLite does not itself wait for other processes.
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.05)
