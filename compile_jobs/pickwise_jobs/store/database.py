"""Transactions on SQLite or PostgreSQL, whose failures become clear errors."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError, IntegrityError, ProgrammingError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from pickwise.errors import InputError, PickwiseError
from pickwise_jobs.errors import NoSpaceError, StoreError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store.engines import create_engine, postgres_time_limits
from pickwise_jobs.store.migrations.upgrade import upgrade
from pickwise_jobs.store.schema import clock

log = logging.getLogger(__name__)

# From "PostgreSQL Error Codes", appendix A of its manual.
_DISK_FULL = "53100"
_LOCK_NOT_AVAILABLE = "55P03"
_UNTRANSLATABLE_CHARACTER = "22P05"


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
    """Hands out the transactions that the parts of the store work in."""

    def __init__(self, settings: JobSettings) -> None:
        self._redact = settings.redact
        self._time_limits = postgres_time_limits(settings.lock_time_limit, "LOCAL")
        self.engine = create_engine(settings)

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        with self._clear_errors(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Write]:
        """A transaction that may write. Writers queue at the clock's row, and commit in order."""
        with self._clear_errors(), self.engine.begin() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # A pooler such as PgBouncer may have swapped the session that these were set for.
                connection.exec_driver_sql(self._time_limits)
            connection.execute(clock.update().values(revision=clock.c.revision + 1))
            yield Write(connection, connection.execute(sa.select(clock.c.revision)).scalar_one())

    def migrate(self) -> None:
        try:
            upgrade(self.engine)
        except DBAPIError as error:
            place = self.engine.url.set(query={}).render_as_string(hide_password=True)
            raise StoreError(f"cannot open the database {place}: {self._cause(error)}") from None

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        """Turn a driver's errors into ours. Their text names hosts, so it is only logged."""
        try:
            yield
        except (IntegrityError, ProgrammingError):
            raise
        except (DBAPIError, PoolTimeoutError) as error:
            log.warning("the database failed", extra={"cause": self._cause(error)})
            raise _explain(getattr(error, "orig", None)) from None

    def _cause(self, error: Exception) -> str:
        return self._redact(str(getattr(error, "orig", error)).partition("\n")[0])


def _explain(error: object) -> PickwiseError:
    code = getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorcode", None)
    if code in (_DISK_FULL, sqlite3.SQLITE_FULL):
        return NoSpaceError("the database has no space left; nothing was stored")
    if code in (_LOCK_NOT_AVAILABLE, sqlite3.SQLITE_BUSY):
        return StoreError("the database is locked by another user; try again soon")
    if code == _UNTRANSLATABLE_CHARACTER:
        return InputError(
            "the database's encoding lacks a character of this name or title; "
            "use other characters, or move to a database with the encoding UTF8"
        )
    return StoreError("the database is not available; try again soon")
