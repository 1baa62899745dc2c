"""Drives the store as an intake and a worker do. It never looks inside sources or diagrams."""

import sqlalchemy as sa

from pickwise.compiler.options import CompileOptions
from pickwise.errors import LimitError
from pickwise_jobs.store.content import NewDiagram, NewSource

DIAGRAM = NewDiagram({"count": "3"}, {"strategy": "auto"}, b"diagram")


def upload(
    store,
    text,
    name="car",
    publish=True,
    compile=True,
    job_id=None,
    edit=None,
    checks=(),
    **options,
):
    listing = {"main": "m", "files": {"m": len(text)}}
    source = NewSource(
        text, listing, {"m": text.encode()}, {"checks": checks}, False, text.encode()
    )
    asked = CompileOptions(**options) if compile else None
    return store.jobs.accept(name, source, asked, publish, job_id, edit)


def succeed(store, version, validation=None):
    assert store.leases.finish(store.leases.claim(version.job.id), DIAGRAM, validation)
    return version


def fail(store, version, error=None):
    store.leases.fail(store.leases.claim(version.job.id), error or LimitError("too slow"))
    return version


def served(store, name="car"):
    return store.models.version(name).number


def fill_disk(store):
    """Leave SQLite a few pages; past them it fails exactly as on a full disk."""
    with store.database.read() as connection:
        pages = connection.exec_driver_sql("PRAGMA page_count").scalar()

    @sa.event.listens_for(store.database.engine, "checkout")
    def limit(connection, *_):
        connection.execute(f"PRAGMA max_page_count = {pages + 8}")
