"""Saved configurations. One never changes, and its id is all that protects it."""

import secrets
from typing import Any

import sqlalchemy as sa

from pickwise.errors import InputError
from pickwise_jobs.errors import FullError, NotFoundError
from pickwise_jobs.store.database import Database
from pickwise_jobs.store.keys import text_key
from pickwise_jobs.store.models import delete_configurations, find_version
from pickwise_jobs.store.records import SavedConfiguration
from pickwise_jobs.store.schema import clock, configurations

_UNKNOWN = "there is no saved configuration with that id"


class Saved:
    def __init__(self, database: Database, limit: int) -> None:
        self._database = database
        self._limit = limit

    def add(
        self,
        model: str,
        version: int,
        state: dict[str, Any],
        quote: dict[str, Any],
        label: str = "",
    ) -> SavedConfiguration:
        if "\0" in label or label.encode(errors="replace").decode() != label:
            raise InputError("the title holds a character that is not text")
        with self._database.write() as write:
            find_version(write.connection, model, version)
            if write.execute(sa.select(clock.c.saved)).scalar_one() >= self._limit:
                raise FullError(f"the server keeps at most {self._limit:,} saved configurations")
            saved = SavedConfiguration(
                secrets.token_urlsafe(18), model, version, state, quote, label, write.now
            )
            write.execute(configurations.insert(), vars(saved))
            write.execute(clock.update().values(saved=clock.c.saved + 1))
        return saved

    def get(self, saved_id: str) -> SavedConfiguration:
        query = configurations.select().filter_by(id=text_key(saved_id))
        with self._database.read() as connection:
            row = connection.execute(query).first()
        if row is None:
            raise NotFoundError(_UNKNOWN)
        return SavedConfiguration(**row._asdict())

    def delete(self, saved_id: str) -> None:
        with self._database.write() as write:
            if not delete_configurations(write, id=text_key(saved_id)):
                raise NotFoundError(_UNKNOWN)
