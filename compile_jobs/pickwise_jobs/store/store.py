"""The parts of the store under one roof, and the feed of changes that replicas poll."""

from typing import Self

import sqlalchemy as sa

from pickwise_jobs.settings import JobSettings
from pickwise_jobs.store import schema
from pickwise_jobs.store.content import Content
from pickwise_jobs.store.database import Database
from pickwise_jobs.store.jobs import Jobs
from pickwise_jobs.store.leases import Leases
from pickwise_jobs.store.models import Models
from pickwise_jobs.store.records import Changes, job_from
from pickwise_jobs.store.saved import SavedConfigurations


class Store:
    """The open database. Any thread may call any method, and each may raise StoreError."""

    def __init__(self, settings: JobSettings) -> None:
        self.settings = settings
        self.database = database = Database(settings)
        try:
            database.migrate()
        except BaseException:
            self.close()
            raise
        self.models = Models(database)
        self.content = Content(database)
        self.jobs = Jobs(database, settings)
        self.leases = Leases(database, settings)
        self.saved = SavedConfigurations(database, settings)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.database.engine.dispose()

    def ping(self) -> None:
        self.changes(None)

    def changes(self, since: int | None) -> Changes:
        """What changed after revision `since`. A change may be told twice, but is never missed."""
        with self.database.read() as connection:
            revision = connection.execute(sa.select(schema.clock.c.revision)).scalar_one()
            if since is None or since == revision:
                return Changes(revision, [], [])
            if since > revision:  # a backup was restored
                since = 0
            names = sa.select(schema.models.c.name).where(schema.models.c.revision > since)
            jobs = schema.jobs.select().where(schema.jobs.c.revision > since)
            return Changes(
                revision,
                list(connection.scalars(names)),
                [job_from(row) for row in connection.execute(jobs).mappings()],
            )
