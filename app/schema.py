"""Brings the database up to this release."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from dbos import DBOS

from app.database import database_url, engine, writing
from app.failures import SetupError

MIGRATION_LOCK = 0x5348494654  # Any number that all Shiftcast processes agree on.


def alembic_config() -> Config:
    package = Path(__file__).parent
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
    except sa.exc.DatabaseError as error:
        shown = engine().url.set(query={})  # Printing hides the password, but not one in the query.
        raise SetupError(f"Cannot use {shown}: {error.orig}. Check SHIFTCAST_DATABASE_URL.") from error
    DBOS.migrate(database_url())


def _upgrade(connection: sa.Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(MIGRATION_LOCK)))
    config = alembic_config()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and current not in known:
        raise SetupError(f"The database is at revision {current}, from a newer release. Upgrade Shiftcast.")
    config.attributes["connection"] = connection
    command.upgrade(config, "head")
