"""Saved configurations. One never changes, and its id is all that protects it."""

import secrets
from dataclasses import dataclass, fields
from typing import Any

import sqlalchemy as sa

from pickwise.errors import InputError
from pickwise_jobs.errors import FullError, NotFoundError
from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store.database import Database, Write, current_time
from pickwise_jobs.store.keys import text_key
from pickwise_jobs.store.models import delete_configurations, find_version, require_on_offer
from pickwise_jobs.store.records import SavedConfiguration
from pickwise_jobs.store.schema import clock, configurations, versions

DAY = 24 * 3600
# Addresses change hands and are personal data, so one is kept and counted only for so long.
ADDRESS_DAYS = 30
SHARES = 100  # unless set, an address gets one of so many shares, and takes years to fill them all
LEAST_SHARE = 100  # an office behind one address still gets by under a small limit
BATCH = 2000  # rows in one transaction: milliseconds, for which all other writers wait

_UNKNOWN = "there is no saved configuration with that id"
_column = configurations.c
_STORED = [each.name for each in fields(SavedConfiguration) if each.name in _column]
_RECORDS = sa.select(
    *(_column[name].label(name) for name in _STORED),
    versions.c.withdrawn.is_not(None).label("withdrawn"),
).join_from(configurations, versions)


@dataclass(frozen=True)
class Selection:
    """The saved configurations that meet all of these conditions; None sets no condition."""

    model: str | None = None
    address: str | None = None
    since: float | None = None
    before: float | None = None
    other_than: int | None = None  # a version

    def condition(self) -> sa.ColumnElement[bool]:
        return sa.and_(
            sa.true() if self.model is None else _column.model == text_key(self.model),
            sa.true() if self.address is None else _column.address == text_key(self.address),
            sa.true() if self.since is None else _column.created >= self.since,
            sa.true() if self.before is None else _column.created < self.before,
            sa.true() if self.other_than is None else _column.version != self.other_than,
        )


class SavedConfigurations:
    """Saves, finds, lists and deletes them."""

    def __init__(self, database: Database, settings: JobSettings) -> None:
        self._database = database
        self._limit = settings.max_saved_configurations
        self._share = settings.max_saved_per_address or max(LEAST_SHARE, self._limit // SHARES)
        self._expiry_days = settings.saved_expiry_days

    def add(
        self,
        model: str,
        version: int,
        state: dict[str, Any],
        quote: dict[str, Any],
        title: str = "",
        address: str | None = None,
    ) -> SavedConfiguration:
        """Save a configuration. With an `address`, it counts towards that address's share."""
        if "\0" in title or title.encode(errors="replace").decode() != title:
            raise InputError("the title holds a character that is not text")
        with self._database.write() as write:
            require_on_offer(find_version(write.connection, model, version))
            self._require_room(write, address)
            saved = SavedConfiguration(
                secrets.token_urlsafe(18), model, version, state, quote, title, write.now, address
            )
            write.execute(configurations.insert(), {name: getattr(saved, name) for name in _STORED})
            write.execute(clock.update().values(saved=clock.c.saved + 1))
        return saved

    def get(self, saved_id: str) -> SavedConfiguration:
        if found := self._find(_RECORDS.where(_column.id == text_key(saved_id))):
            return found[0]
        raise NotFoundError(_UNKNOWN)

    def page(
        self, selection: Selection, limit: int, after: tuple[float, str] | None = None
    ) -> list[SavedConfiguration]:
        """List some, newest first. `after` is the `created` and `id` of the last one listed."""
        query = _RECORDS.where(selection.condition())
        if after:
            last = sa.tuple_(sa.literal(after[0], sa.Double), sa.literal(text_key(after[1])))
            query = query.where(sa.tuple_(_column.created, _column.id) < last)
        return self._find(query.order_by(_column.created.desc(), _column.id.desc()).limit(limit))

    def count(self, selection: Selection) -> int:
        with self._database.read() as connection:
            return _count(connection, selection.condition() & ~self._is_expired(connection))

    def delete(self, saved_id: str) -> None:
        with self._database.write() as write:
            if not delete_configurations(write, _column.id == text_key(saved_id)):
                raise NotFoundError(_UNKNOWN)

    def prune(self, selection: Selection) -> int:
        """Delete these, a batch to a transaction, and tell how many they were."""
        return self._delete_all(selection.condition())

    def tidy(self) -> None:
        """Delete what has expired, and forget the addresses that no longer count."""
        with self._database.read() as connection:
            is_expired = self._is_expired(connection)
            is_old = _column.created < current_time(connection) - ADDRESS_DAYS * DAY
        self._delete_all(is_expired)
        has_old_address = is_old & _column.address.is_not(None)
        forget = configurations.update().where(_batch(has_old_address))
        while self._has(has_old_address):
            with self._database.write() as write:
                write.execute(forget.values(address=None))

    def _require_room(self, write: Write, address: str | None) -> None:
        if self._expiry_days:
            delete_configurations(write, _batch(self._is_expired(write.connection)))
        if write.execute(sa.select(clock.c.saved)).scalar_one() >= self._limit:
            raise FullError(f"the server keeps at most {self._limit:,} saved configurations")
        recent = Selection(address=address, since=write.now - ADDRESS_DAYS * DAY)
        if address is not None and _count(write.connection, recent.condition()) >= self._share:
            raise FullError(
                f"one address may save at most {self._share:,} configurations "
                f"in {ADDRESS_DAYS} days; download this one, or keep its link"
            )

    def _is_expired(self, connection: sa.Connection) -> sa.ColumnElement[bool]:
        if self._expiry_days is None:
            return sa.false()
        return _column.created < current_time(connection) - self._expiry_days * DAY

    def _find(self, query: sa.Select[Any]) -> list[SavedConfiguration]:
        with self._database.read() as connection:
            rows = connection.execute(query.where(~self._is_expired(connection)))
            return [SavedConfiguration(**row._asdict()) for row in rows]

    def _delete_all(self, which: sa.ColumnElement[bool]) -> int:
        deleted = 0
        while self._has(which):  # looking first also lets other writers in between two batches
            with self._database.write() as write:
                deleted += delete_configurations(write, _batch(which))
        return deleted

    def _has(self, which: sa.ColumnElement[bool]) -> bool:
        with self._database.read() as connection:
            return connection.scalar(sa.select(_column.id).where(which).limit(1)) is not None


def _batch(which: sa.ColumnElement[bool]) -> sa.ColumnElement[bool]:
    return _column.id.in_(sa.select(_column.id).where(which).limit(BATCH).correlate(None))


def _count(connection: sa.Connection, which: sa.ColumnElement[bool]) -> int:
    query = sa.select(sa.func.count()).select_from(configurations).where(which)
    return int(connection.execute(query).scalar_one())
