"""Connecting to SQLite or PostgreSQL, with every setting that the store relies on made explicit."""

import sqlite3
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import sqlalchemy as sa

from pickwise.errors import InputError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.urls import split_hosts

SQLITE_FILE = "pickwise.db"
# Left to itself, libpq waits for a silent host as long as the kernel does: minutes to hours.
_POSTGRES_DEFAULTS = {"connect_timeout": "5", "tcp_user_timeout": "15000", "keepalives_idle": "10"}


def create_engine(settings: JobSettings) -> sa.Engine:
    if settings.database_url is None:
        return _sqlite_engine(settings.data_dir / SQLITE_FILE, settings.lock_time_limit)
    text = settings.database_url.get_secret_value()
    if not text.startswith("sqlite"):
        return _postgres_engine(_postgres_url(text), settings.lock_time_limit)
    file = sa.make_url(text).database
    if not file or file == ":memory:":
        raise InputError("PICKWISE_DATABASE_URL must name a file, which workers can share")
    return _sqlite_engine(Path(file), settings.lock_time_limit)


def postgres_time_limits(lock_seconds: float, scope: str) -> str:
    """The SQL that bounds waiting, for a SESSION or the LOCAL transaction."""
    lock = max(3, round(lock_seconds * 1000))  # in milliseconds, of which 0 would mean no limit
    # A frozen writer is thrown out before those who queue behind it give up.
    idle = lock * 2 // 3
    return (
        f"SET {scope} lock_timeout = {lock}; "
        f"SET {scope} idle_in_transaction_session_timeout = {idle}"
    )


def _postgres_url(text: str) -> sa.URL:
    """libpq takes several hosts before the path, and SQLAlchemy takes them only in the query."""
    hosts, without_hosts = split_hosts(text)
    url = sa.make_url(without_hosts if len(hosts) > 1 else text)
    query: dict[str, Any] = {**_POSTGRES_DEFAULTS, **url.query, "client_encoding": "utf8"}
    if len(hosts) > 1:
        query["host"] = ",".join(unquote(name) for name, _ in hosts)
        query["port"] = ",".join(str(port or url.query.get("port", 5432)) for _, port in hosts)
    if "," in str(query.get("host")):
        query.setdefault("target_session_attrs", "read-write")  # pass over a standby
    return url.set(drivername="postgresql+psycopg", query=query)


def _postgres_engine(url: sa.URL, lock_seconds: float) -> sa.Engine:
    try:
        # A writer must see what was committed while it queued; a stricter level would fail it.
        engine = sa.create_engine(
            url, isolation_level="READ COMMITTED", pool_pre_ping=True, hide_parameters=True
        )
    except ImportError:
        raise InputError("PostgreSQL needs the 'cluster' extra: pip install '.[cluster]'") from None
    except sa.exc.ArgumentError:
        raise InputError("PICKWISE_DATABASE_URL must give one port for each host") from None

    @sa.event.listens_for(engine, "connect")
    def limit_waiting(connection: Any, _: object) -> None:
        connection.execute(postgres_time_limits(lock_seconds, "SESSION"))
        connection.commit()

    return engine


def _sqlite_engine(path: Path, lock_seconds: float) -> sa.Engine:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the data folder {path.parent}: {error.strerror}; "
            "choose another with --data-dir"
        ) from None
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(path)),
        connect_args={"timeout": lock_seconds},
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def enforce_foreign_keys(connection: sqlite3.Connection, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")

    return engine
