"""Transactions on SQLite or PostgreSQL, and the migrations that run at the start."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError, IntegrityError, ProgrammingError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from pickwise.errors import InputError
from pickwise.runtime.deadline import Deadline
from pickwise_jobs.errors import NoSpaceError, StoreError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store.schema import MIGRATION, clock

log = logging.getLogger(__name__)

SQLITE_FILE = "pickwise.db"
MIGRATIONS = Path(__file__).with_name("migrations")
PATIENCE = 30  # seconds to wait for a lock
_MIGRATION_LOCK = 0x7069636B  # any number, as long as every replica uses the same
_POSTGRES_DISK_FULL = "53100"
_POSTGRES_DEFAULTS = {"connect_timeout": "5", "tcp_user_timeout": "15000", "keepalives_idle": "10"}


@dataclass
class Write:
    """A transaction that has the whole store to itself, so it may check first and then act."""

    connection: sa.Connection
    revision: int

    def execute(self, statement: sa.Executable, rows: Any = None) -> sa.CursorResult[Any]:
        return self.connection.execute(statement, rows)

    @cached_property
    def now(self) -> float:
        return current_time(self.connection)


def current_time(connection: sa.Connection) -> float:
    """The database's clock, since those of the workers may differ."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.scalar(sa.text("SELECT extract(epoch FROM clock_timestamp())")))


class Database:
    def __init__(self, settings: JobSettings) -> None:
        self._redact = settings.redact
        self.engine = _create_engine(settings)

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        with self._clear_errors(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Write]:
        """Writers queue at the clock's row, so their revisions become visible in order."""
        with self._clear_errors(), self.engine.begin() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # A writer whose machine vanished must not keep the others waiting for ever.
                limit = f"SET LOCAL idle_in_transaction_session_timeout = '{PATIENCE}s'"
                connection.exec_driver_sql(limit)
            connection.execute(clock.update().values(revision=clock.c.revision + 1))
            yield Write(connection, connection.execute(sa.select(clock.c.revision)).scalar_one())

    def migrate(self) -> None:
        """Bring the tables up to date, all or nothing, while other processes wait."""
        try:
            with self.engine.begin() as connection:
                if is_sqlite := connection.dialect.name == "sqlite":
                    _enable_write_ahead_log(connection)
                if _applied_migration(connection) == MIGRATION:
                    return
                if is_sqlite:
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                else:
                    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
                _upgrade(connection)
        except DBAPIError as error:
            place = self.engine.url.set(query={}).render_as_string(hide_password=True)
            raise StoreError(f"cannot open the database {place}: {self._cause(error)}") from None

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        """The cause names hosts and users, so it goes to the log and not to the caller."""
        try:
            yield
        except (IntegrityError, ProgrammingError):
            raise
        except (DBAPIError, PoolTimeoutError) as error:
            log.warning("the database failed", extra={"cause": self._cause(error)})
            if _is_disk_full(getattr(error, "orig", None)):
                raise NoSpaceError("the database has no space left; nothing was stored") from None
            raise StoreError("the database is not available; try again soon") from None

    def _cause(self, error: Exception) -> str:
        return self._redact(str(getattr(error, "orig", error)).partition("\n")[0])


def _is_disk_full(error: object) -> bool:
    if getattr(error, "sqlstate", None) == _POSTGRES_DISK_FULL:
        return True
    return getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL


def _create_engine(settings: JobSettings) -> sa.Engine:
    if settings.database_url is None:
        return _sqlite_engine(settings.data_dir / SQLITE_FILE)
    url = sa.make_url(settings.database_url.get_secret_value())
    if url.get_backend_name() == "sqlite":
        if url.database in (None, "", ":memory:"):
            raise InputError("PICKWISE_DATABASE_URL must name a file, which workers can share")
        return _sqlite_engine(Path(str(url.database)))
    url = url.set(drivername="postgresql+psycopg", query={**_POSTGRES_DEFAULTS, **url.query})
    try:
        return sa.create_engine(url, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise InputError("PostgreSQL needs the 'cluster' extra: pip install '.[cluster]'") from None


def _sqlite_engine(path: Path) -> sa.Engine:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the data folder {path.parent}: {error.strerror}; "
            "choose another with --data-dir"
        ) from None
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(path)),
        connect_args={"timeout": PATIENCE},
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def enforce_foreign_keys(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")

    return engine


def _enable_write_ahead_log(connection: sa.Connection) -> None:
    """Readers then never wait for a writer. SQLite does not queue for this one lock itself."""
    deadline = Deadline(PATIENCE)
    while True:
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except DBAPIError as error:
            if "locked" not in str(error.orig) or deadline.has_passed:
                raise
            time.sleep(0.02)


def _applied_migration(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.execute(sa.text("SELECT version_num FROM alembic_version")).scalar()


def _upgrade(connection: sa.Connection) -> None:
    # Importing Alembic takes longer than the rest of a start, and is seldom needed.
    from alembic import command, config, script

    setup = config.Config(attributes={"connection": connection})
    setup.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    known = {step.revision for step in script.ScriptDirectory.from_config(setup).walk_revisions()}
    if _applied_migration(connection) not in {None, *known}:
        raise InputError(
            "the database belongs to a newer Pickwise or to another program; "
            "upgrade Pickwise or choose another database"
        )
    command.upgrade(setup, "head")
