"""Applies the migrations that a database lacks, all or nothing, while other processes wait."""

import time
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from pickwise.errors import InputError
from pickwise.runtime.deadline import Deadline
from pickwise_jobs.errors import StoreError
from pickwise_jobs.store.schema import MIGRATION

FOLDER = Path(__file__).parent
TURN_SECONDS = 600  # to wait for another process, which may be rebuilding a table of gigabytes
RETRY_SECONDS = 0.02  # about as long as SQLite takes to change its journal mode
_ADVISORY_LOCK = 0x7069636B  # any number, as long as every replica uses the same


def upgrade(engine: sa.Engine) -> None:
    with engine.begin() as connection:
        if is_sqlite := connection.dialect.name == "sqlite":
            _enable_write_ahead_log(connection)
        if _applied_migration(connection) != MIGRATION:
            (_upgrade_sqlite if is_sqlite else _upgrade_postgres)(connection)


def _upgrade_sqlite(connection: sa.Connection) -> None:
    """SQLite alters a table by copying it and dropping the old one, and a drop would cascade.

    So this follows SQLite's own procedure ("ALTER TABLE", section 7): foreign keys go off before
    the transaction, inside which the pragma does nothing, and are checked before the commit.
    """
    connection.detach()  # with its foreign keys off, it must not return to the pool
    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    connection.exec_driver_sql(f"PRAGMA busy_timeout = {TURN_SECONDS * 1000}")
    connection.exec_driver_sql("BEGIN IMMEDIATE")
    # Rows that someone orphaned by hand are no reason to lock their owner out.
    before = _orphan_count(connection)
    _run_alembic(connection)
    if _orphan_count(connection) > before:
        raise StoreError(
            "the upgrade would leave rows that refer to nothing, so the database is unchanged; "
            "go back to the earlier release of Pickwise and report this"
        )


def _upgrade_postgres(connection: sa.Connection) -> None:
    usual = connection.exec_driver_sql("SHOW lock_timeout").scalar()
    connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{TURN_SECONDS}s'")
    # Importing Alembic on a busy machine may look like a frozen writer.
    connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '60s'")
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
    # While a change waits for its table, every running replica queues behind it.
    connection.execute(sa.select(sa.func.set_config("lock_timeout", usual, True)))
    _run_alembic(connection)


def _orphan_count(connection: sa.Connection) -> int:
    return len(connection.exec_driver_sql("PRAGMA foreign_key_check").all())


def _enable_write_ahead_log(connection: sa.Connection) -> None:
    """Readers then never wait for a writer. SQLite does not queue for this one lock itself."""
    deadline = Deadline(TURN_SECONDS)
    while True:
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except DBAPIError as error:
            if "locked" not in str(error.orig) or deadline.has_passed:
                raise
            time.sleep(RETRY_SECONDS)


def _applied_migration(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.execute(sa.text("SELECT version_num FROM alembic_version")).scalar()


def _run_alembic(connection: sa.Connection) -> None:
    # Importing Alembic takes longer than the rest of a start, and is seldom needed.
    from alembic import command, config, script

    setup = config.Config(attributes={"connection": connection})
    setup.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    known = {step.revision for step in script.ScriptDirectory.from_config(setup).walk_revisions()}
    if _applied_migration(connection) not in {None, *known}:
        raise InputError(
            "the database belongs to a newer Pickwise or to another program; "
            "upgrade Pickwise or choose another database"
        )
    command.upgrade(setup, MIGRATION)
